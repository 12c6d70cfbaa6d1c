package published

import (
	"math"
	"testing"
	"time"

	"github.com/go-chi/httprate"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props"
)

// limiter adds to the local counter as the middleware does, and asks the limiter for its rate.
type limiter struct {
	l      *httprate.RateLimiter
	start  time.Time
	window time.Duration
}

func newLimiter(cfg impl.Config) (limiter, error) {
	window := time.Duration(cfg.Window) * time.Millisecond
	return limiter{httprate.NewRateLimiter(math.MaxInt, window), time.Now().UTC(), window}, nil
}

func (l limiter) Add(n uint64) {
	current := l.start.Add(time.Since(l.start).Truncate(l.window))
	_ = l.l.Counter().IncrementBy("key", current, int(n)) // documented never to fail
}

// Estimate rounds the rate, as the middleware does before it decides.
func (l limiter) Estimate() float64 {
	_, rate, _ := l.l.Status("key")
	return math.Round(rate)
}

// Its docs name the sliding window counter: two fixed windows, the older one weighted.
func TestHTTPRate(t *testing.T) {
	props.TestClocked(t, time.Millisecond, newLimiter, props.Terms{Promise: props.Edge, Ks: []int{1}})
}

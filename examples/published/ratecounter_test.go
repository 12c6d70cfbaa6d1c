package published

import (
	"testing"
	"time"

	"github.com/paulbellamy/ratecounter"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props"
)

type rate struct{ c *ratecounter.RateCounter }

func newRate(cfg impl.Config) (rate, error) {
	if cfg.Window%cfg.K != 0 {
		return rate{}, errUneven
	}
	return rate{ratecounter.NewRateCounter(time.Duration(cfg.Window) * time.Millisecond).WithResolution(cfg.K)}, nil
}

func (r rate) Add(n uint64)      { r.c.Incr(int64(n)) }
func (r rate) Estimate() float64 { return float64(r.c.Rate()) }

// Its docs promise the events "in the last interval", to a resolution of k parts.
func TestRateCounter(t *testing.T) {
	props.TestClocked(t, time.Millisecond, newRate, props.Terms{Promise: props.Slots})
}

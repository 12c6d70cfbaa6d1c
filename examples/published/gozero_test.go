package published

import (
	"errors"
	"testing"
	"time"

	"github.com/zeromicro/go-zero/core/collection"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props"
)

var errUneven = errors.New("k does not divide the window")

type bucket = collection.Bucket[int64]

type rollingWindow struct {
	w *collection.RollingWindow[int64, *bucket]
}

func newRollingWindow(cfg impl.Config) (rollingWindow, error) {
	if cfg.Window%cfg.K != 0 {
		return rollingWindow{}, errUneven
	}
	slot := time.Duration(cfg.Window/cfg.K) * time.Millisecond
	return rollingWindow{collection.NewRollingWindow(func() *bucket { return new(bucket) }, cfg.K, slot)}, nil
}

func (r rollingWindow) Add(n uint64) { r.w.Add(int64(n)) }

func (r rollingWindow) Estimate() (sum float64) {
	r.w.Reduce(func(b *bucket) { sum += float64(b.Sum) })
	return sum
}

// Its docs describe a window of "size buckets and time interval".
func TestGoZero(t *testing.T) {
	props.TestClocked(t, time.Millisecond, newRollingWindow, props.Terms{Promise: props.Slots})
}

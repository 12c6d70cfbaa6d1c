// Package pace finds out, in steps that grow, whether a timed counter in this
// process takes time in proportion to a weight or a silence. A call that hangs there
// cannot be stopped, and one that stores each event would take all memory.
package pace

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// hang is the time after which a run gives up on a call.
const hang = 5 * time.Second

// climb times cases of growing size up to limit. It returns the first size that
// takes longer than slow twice in a row, and at least twice as long as a sixteenth
// of it. If there is none, or a case fails, the size is 0.
func climb(ctx context.Context, s check.Subject, limit uint64, slow time.Duration, calls func(size uint64) corpus.Calls) (size uint64, took time.Duration) {
	s.References = nil
	for _, cfg := range []impl.Config{{Window: 60, K: 2}, {Window: 1000, K: 10}, {Window: 1, K: 1}, {Window: 1 << 10, K: 4}} {
		var res check.Result
		measure := func(size uint64) time.Duration {
			start := time.Now()
			res = check.Run(ctx, []check.Subject{s}, corpus.Case{Config: s.Scope.Pin(cfg), Calls: calls(size)}, check.Options{AsWritten: true})
			return time.Since(start)
		}
		for size := uint64(1 << 8); size <= limit; size *= 4 {
			if took = measure(size); res.Tally.Steps == 0 || res.Tally.Violated[invariant.NoCrash] > 0 {
				break
			}
			if took > slow && measure(size) > slow && 2*measure(size/16) < took {
				return size, took
			}
		}
		if res.Tally.Cases > 0 {
			break
		}
	}
	return 0, 0
}

// Weights returns an error if the heaviest add in the counter's scope would hang.
func Weights(ctx context.Context, s check.Subject) error {
	if !s.Timed() {
		return nil
	}
	_, most := s.Scope.Limits()
	n, took := climb(ctx, s, most/64, 100*time.Millisecond, func(n uint64) corpus.Calls { return corpus.Calls{{Events: n, Count: 1}, {Count: 1}} })
	if n == 0 || float64(took)*float64(most/n) < float64(hang) {
		return nil
	}
	return fmt.Errorf("FAIL no-crash: an add takes time in proportion to its weight\n"+
		"  calls     t=0 add %d took %v, so an add of %d would hang\n  hint      %s", n, took.Round(time.Millisecond), most, failure.EventsHint)
}

// Silence returns a time, up to the scope's limit, that the counter can wait out quickly.
func Silence(ctx context.Context, s check.Subject) uint64 {
	latest, _ := s.Scope.Limits()
	n, _ := climb(ctx, s, latest, 5*time.Millisecond, func(n uint64) corpus.Calls { return corpus.Calls{{Events: 1, Count: 1}, {Wait: n, Count: 1}} })
	if n == 0 {
		return latest
	}
	// The windows that the user chose must still slide.
	return min(latest, max(n/64, 4*uint64(slices.Max(append([]int{0}, s.Scope.Windows...)))))
}

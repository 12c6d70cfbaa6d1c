package props

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

const (
	// defaultPatience is how long a counter in this process may take over one call.
	defaultPatience = 5 * time.Second
	tick            = 50 * time.Millisecond
	// A heartbeat holds the number of calls so far, above the id of the lane that
	// is in one. It is 0 while no counter in this process is being waited for.
	laneBits = 16
)

// supervise lines the subjects up and calls body, on a goroutine that it gives
// up on if a counter stops returning. It counts ticks and not time, so that a
// machine's sleep is not taken for a hang.
func (r *run) supervise(subjects []Subject, body func()) Result {
	done := make(chan struct{})
	go func() {
		defer close(done)
		if r.lineUp(subjects); !r.stopped {
			body()
		}
		r.heartbeat.Store(0)
		for _, l := range r.lanes {
			l.release()
		}
	}()

	patience := cmp.Or(r.opts.Patience, defaultPatience)
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	var last uint64
	for stuck := time.Duration(0); stuck < patience; {
		select {
		case <-done:
			return Result{Violations: r.violations, Tally: r.tally(), Err: r.err}
		case <-ticker.C:
		}
		stuck += tick
		if beat := r.heartbeat.Load(); beat == 0 || beat != last {
			last, stuck = beat, 0
		}
	}
	hang := Violation{
		Key:  Key{invariants[noCrash].name, Hang, r.lanes[last%(1<<laneBits)-1].name},
		Step: max(1, r.position), Count: r.count,
		Detail: fmt.Sprintf("a call did not return within %v", patience),
	}
	return Result{Violations: append(slices.Clone(r.violations), hang), Tally: r.tally(), Hung: true}
}

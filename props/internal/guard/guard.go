// Package guard lets a run survive the counters that it calls: it describes
// their panics, and gives up on a call that does not return.
package guard

import (
	"sync/atomic"
	"time"
)

const (
	tick = 50 * time.Millisecond
	// A heartbeat holds the number of calls so far, above the id of the counter that
	// is in one. It is 0 while no counter is being waited for.
	idBits = 16
)

// Guard watches the calls of one goroutine.
type Guard struct {
	calls     uint64
	heartbeat atomic.Uint64
}

// Enter starts the clock on a call into the counter with this id, counted from 1.
func (g *Guard) Enter(id int) {
	g.calls += 1 << idBits
	g.heartbeat.Store(g.calls | uint64(id))
}

// Rest stops the clock, for a wait that is no counter's or has a limit of its own.
func (g *Guard) Rest() { g.heartbeat.Store(0) }

// Supervise calls body on a goroutine that it gives up on if one call outlasts
// patience. It returns that counter's id, or 0. It counts ticks and not time, so
// that a machine's sleep is not taken for a hang.
func (g *Guard) Supervise(patience time.Duration, body func()) (hung int) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		body()
	}()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	var last uint64
	for stuck := time.Duration(0); stuck < patience; {
		select {
		case <-done:
			return 0
		case <-ticker.C:
		}
		stuck += tick
		if beat := g.heartbeat.Load(); beat == 0 || beat != last {
			last, stuck = beat, 0
		}
	}
	return int(last % (1 << idBits))
}

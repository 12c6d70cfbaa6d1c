// Package guard lets a run survive the counters that it calls: it describes
// their panics, and gives up on a call that does not return.
package guard

import (
	"sync/atomic"
	"time"
)

const tick = 50 * time.Millisecond

// Guard watches the calls of one goroutine.
type Guard struct {
	// heartbeat holds the number of beats so far, or 0 while no counter is being waited for.
	beats     uint64
	heartbeat atomic.Uint64
}

// Beat starts the clock anew, before a call or a few.
func (g *Guard) Beat() {
	g.beats++
	g.heartbeat.Store(g.beats)
}

// Rest stops the clock, for a wait that is no counter's or has a limit of its own.
func (g *Guard) Rest() { g.heartbeat.Store(0) }

// Supervise calls body on a goroutine that it gives up on if one call outlasts
// patience. It reports whether it did. It counts ticks and not time, so
// that a machine's sleep is not taken for a hang.
func (g *Guard) Supervise(patience time.Duration, body func()) (hung bool) {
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
			return false
		case <-ticker.C:
		}
		stuck += tick
		if beat := g.heartbeat.Load(); beat == 0 || beat != last {
			last, stuck = beat, 0
		}
	}
	return true
}

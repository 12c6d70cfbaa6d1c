package oracle

import "sort"

// Timed sums the events of a window exactly. It keeps one entry for each tick of
// the window that has any, so its cost follows the calls, and not the ticks or
// the events. It is not safe for concurrent use.
type Timed struct {
	window, now uint64
	ticks       []tick
	// sum counts all events. It may wrap: its differences are exact.
	sum uint64
}

// tick is a time with events, and the sum of those that came before it.
type tick struct{ time, before uint64 }

// NewTimed returns an empty counter at time 0, for windows up to the given one.
func NewTimed(window uint64) *Timed { return &Timed{window: window} }

// Advance moves the time on to t, unless it is there already.
func (c *Timed) Advance(t uint64) {
	c.now = max(c.now, t)
	for len(c.ticks) > 0 && c.now-c.ticks[0].time >= c.window {
		c.ticks = c.ticks[1:]
	}
}

// Add adds n events at the current time.
func (c *Timed) Add(n uint64) {
	if last := len(c.ticks) - 1; last < 0 || c.ticks[last].time != c.now {
		c.ticks = append(c.ticks, tick{c.now, c.sum})
	}
	c.sum += n
}

// Count returns the sum of the events in the last w ticks, which must be no more
// than the window.
func (c *Timed) Count(w uint64) uint64 {
	first := sort.Search(len(c.ticks), func(i int) bool { return c.now-c.ticks[i].time < w })
	if first == len(c.ticks) {
		return 0
	}
	return c.sum - c.ticks[first].before
}

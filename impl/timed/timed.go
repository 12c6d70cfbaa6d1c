// Package timed is the flattened exponential histogram for timestamps and
// weights: it estimates, within 1/K, the sum of the events in the last Window
// ticks.
//
// Times are whole ticks of any length. A time that falls counts as the latest
// one seen. A counter does not allocate after [New] while the sum in the window
// keeps to MaxOnes.
package timed

import (
	"errors"
	"slices"
	"unsafe"

	"github.com/fehcheck/fehcheck/impl"
)

// ErrSum is the error of an add that would take the window's sum past [impl.MaxSum].
var ErrSum = errors.New("timed: the sum in the window would pass its limit")

// fewEvents is the most events that are quicker to push one by one.
const fewEvents = 16

// levels counts the buckets of each size 2^i. The total is below 4·MaxSum.
type levels [54]int32

// Counter is a timed FEH. It is not safe for concurrent use.
type Counter struct {
	window       uint64
	width, slots int
	// now is the latest time seen, and since that of the first event after the
	// counter was last empty.
	now, since uint64
	total      int
	// times[head:] holds the time of each bucket's newest event, oldest first.
	times []uint64
	head  int
	held  levels
	// top is the level of the oldest bucket, or 0 if there is none.
	top int
}

// New returns an empty counter at time 0, or an error if cfg is out of range.
// MaxOnes is the most events expected in a window, and may be above Window.
func New(cfg impl.Config) (*Counter, error) {
	if err := cfg.ValidateTimed(); err != nil {
		return nil, err
	}
	// The spare row keeps it rare that the times must move back to the start.
	return &Counter{window: uint64(cfg.Window), width: cfg.Width(), slots: cfg.Slots(), times: make([]uint64, 0, cfg.Slots()+cfg.Width())}, nil
}

// Add adds n events at time t, in time that grows with log n. It returns
// [ErrSum], and adds none, if even the lower bound would pass [impl.MaxSum].
func (c *Counter) Add(t, n uint64) error {
	c.advance(t)
	if lo, _ := c.Bounds(); n > uint64(impl.MaxSum-lo) {
		return ErrSum
	}
	if c.total == 0 {
		c.since = c.now
	}
	if n > fewEvents {
		c.pushMany(int(n))
		return nil
	}
	for range n {
		c.push()
	}
	return nil
}

// advance drops every bucket whose time has left the window.
func (c *Counter) advance(t uint64) {
	c.now = max(c.now, t)
	for c.total > 0 && c.now-c.times[c.head] >= c.window {
		c.head++
		c.total -= 1 << c.top
		if c.held[c.top]--; c.held[c.top] == 0 && c.top > 0 {
			c.top--
		}
	}
}

// Estimate returns the sum of the events in (t−Window, t], within 1/K. It is the
// middle of the bounds.
func (c *Counter) Estimate(t uint64) float64 {
	c.advance(t)
	lo, hi := c.Bounds()
	return float64(lo) + float64(hi-lo)/2
}

// Bounds returns a range that holds the true sum at the latest time seen. It is
// exact until the first event since the counter was last empty expires.
func (c *Counter) Bounds() (lo, hi int) {
	if c.total == 0 || c.now-c.since < c.window {
		return c.total, c.total
	}
	return c.total - 1<<c.top + 1, c.total
}

// AppendBuckets appends the buckets at the latest time seen to dst, oldest
// first. An age is in ticks, and several buckets can share one.
func (c *Counter) AppendBuckets(dst []impl.Bucket) []impl.Bucket {
	times := c.times[c.head:]
	for level, n := range slices.Backward(c.held[:c.top+1]) {
		for _, time := range times[:n] {
			dst = append(dst, impl.Bucket{Size: 1 << level, Age: int(c.now - time)})
		}
		times = times[n:]
	}
	return dst
}

// Bytes returns the memory that the counter holds.
func (c *Counter) Bytes() int { return int(unsafe.Sizeof(*c)) + 8*cap(c.times) }

// Reset empties the counter, sets its time back to 0 and keeps its memory.
func (c *Counter) Reset() {
	*c = Counter{window: c.window, width: c.width, slots: c.slots, times: c.times[:0]}
}

// Package faulty holds counters with faults seen in published ones, for the
// suite's own tests. Each is exact but for its fault.
package faulty

import (
	"github.com/fehcheck/fehcheck/impl"
)

// Fault is a set of faults.
type Fault int

// The faults.
const (
	// TooLong keeps each 1 a step too long, and TooShort drops it a step early.
	TooLong Fault = 1 << iota
	TooShort
	// NegativeWhenEmpty answers −0.5 for an empty window.
	NegativeWhenEmpty
	// PanicsAfterDrain panics on the first 1 after the window has drained.
	PanicsAfterDrain
	// Clock16 keeps the clock in 16 bits, and Window16 the window.
	Clock16
	Window16

	// Published is the three faults of one published exponential histogram.
	Published = TooLong | NegativeWhenEmpty | PanicsAfterDrain
)

// Counter keeps the time of every 1 in the window.
type Counter struct {
	fault       Fault
	window, now int
	times       []int
	drained     bool
}

// New is the constructor of a counter with these faults.
func (f Fault) New(cfg impl.Config) (*Counter, error) {
	c := &Counter{fault: f, window: cfg.Window}
	if f&TooLong != 0 {
		c.window++
	}
	if f&TooShort != 0 {
		c.window--
	}
	if f&Window16 != 0 {
		c.window = int(uint16(c.window))
	}
	return c, nil
}

// Add appends one bit.
func (c *Counter) Add(bit bool) {
	if c.now++; c.fault&Clock16 != 0 {
		c.now = int(uint16(c.now))
	}
	if bit {
		if c.drained && c.fault&PanicsAfterDrain != 0 {
			panic("no oldest bucket")
		}
		c.times = append(c.times, c.now)
	}
	for len(c.times) > 0 && c.times[0] <= c.now-c.window {
		c.times = c.times[1:]
		c.drained = len(c.times) == 0
	}
}

// Estimate returns the count.
func (c *Counter) Estimate() float64 {
	if len(c.times) == 0 && c.fault&NegativeWhenEmpty != 0 {
		return -0.5
	}
	return float64(len(c.times))
}

// Package impl holds what the sliding-window counters share: their
// configuration, their buckets and the interfaces that the suite checks. The
// counters themselves are in the packages eh, feh, pfeh and timed.
package impl

import (
	"cmp"
	"fmt"
	"math"
)

// The largest Window and K that a counter accepts.
const (
	MaxWindow = 1 << 30
	MaxK      = 1 << 16
)

// MaxSum is the largest sum of events in a timed counter's window: 2^52 − 1, or
// 2^29 − 1 where an int has 32 bits.
const MaxSum = min(1<<52-1, math.MaxInt>>2)

// Config sets up a counter.
type Config struct {
	// Window is N: the counter covers the last N bits, or ticks.
	Window int `json:"window"`
	// K bounds the relative error at 1/K.
	K int `json:"k"`
	// MaxOnes is the most 1s, or events, expected in a window, and sizes the memory.
	// Zero means Window. A stream that exceeds it costs memory, never the 1/K bound.
	MaxOnes int `json:"maxOnes,omitempty"`
}

// Validate reports the first field that is out of range.
func (c Config) Validate() error { return c.validate(c.Window, "the window, ") }

// ValidateTimed is Validate for a [Timed] counter, whose MaxOnes may be above its window.
func (c Config) ValidateTimed() error { return c.validate(max(c.Window, MaxSum), "") }

func (c Config) validate(mostOnes int, name string) error {
	if c.Window < 1 || c.Window > MaxWindow {
		return fmt.Errorf("window is %d, but must be from 1 to %d", c.Window, MaxWindow)
	}
	if c.K < 1 || c.K > MaxK {
		return fmt.Errorf("k is %d, but must be from 1 to %d", c.K, MaxK)
	}
	if c.MaxOnes < 0 || c.MaxOnes > mostOnes {
		return fmt.Errorf("maxOnes is %d, but must be from 1 to %s%d", c.MaxOnes, name, mostOnes)
	}
	return nil
}

// Ones returns MaxOnes, or Window if MaxOnes is not set.
func (c Config) Ones() int { return cmp.Or(c.MaxOnes, c.Window) }

// Width returns w = ⌈k/2⌉ + 1, the number of slots in a row.
func (c Config) Width() int { return (c.K+1)/2 + 1 }

// Slots returns the slot budget m = w·(r+2), where r is the smallest number
// with k·2^r ≥ 2·MaxOnes. The configuration must be valid.
func (c Config) Slots() int {
	r := 0
	for int64(c.K)<<r < 2*int64(c.Ones()) {
		r++
	}
	return c.Width() * (r + 2)
}

// String returns, for instance, "window 64, k 2".
func (c Config) String() string {
	if c.Ones() != c.Window {
		return fmt.Sprintf("window %d, k %d, maxOnes %d", c.Window, c.K, c.MaxOnes)
	}
	return fmt.Sprintf("window %d, k %d", c.Window, c.K)
}

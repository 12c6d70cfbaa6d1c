package props_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/props"
)

// ring is a counter under test: an exact ring of bits.
type ring struct {
	bits       []bool
	next, ones int
}

func newRing(cfg impl.Config) (*ring, error) {
	if cfg.Window > 1<<20 {
		return nil, errors.New("too large") // which skips the case
	}
	return &ring{bits: make([]bool, cfg.Window)}, nil
}

func (r *ring) Add(bit bool) {
	if r.bits[r.next] {
		r.ones--
	}
	if r.bits[r.next], r.next = bit, (r.next+1)%len(r.bits); bit {
		r.ones++
	}
}

func (r *ring) Estimate() float64 { return float64(r.ones) }

// t stands for a test's *testing.T. It prints how each failure begins.
var t printer

type printer struct{ testing.TB }

func (printer) Helper()                  {}
func (printer) Logf(string, ...any)      {}
func (printer) Context() context.Context { return context.Background() }
func (printer) Error(args ...any) {
	fmt.Println(strings.Join(strings.Split(fmt.Sprint(args...), "\n")[1:6], "\n"))
}

// This ring is one bit too long.
func ExampleTestCounter() {
	props.TestCounter(t, func(cfg impl.Config) (*ring, error) {
		cfg.Window++
		return newRing(cfg)
	})
	// Output:
	// FAIL relative-error at step 2 (window 1, k 1)
	//   counter   counter: too high
	//   stream    1 0   (no shorter stream fails this way)
	//   count     0
	//   estimate  1, allowed 0 to 0
}

// A ring of bits is exact, and this one is only ever made for one size.
func ExampleTestBits() {
	props.TestBits(t, newRing, props.Terms{Promise: props.Exact, Windows: []int{500}})
	// Output:
}

// fixedWindow is a rate limiter's count that starts anew every window.
type fixedWindow struct{ window, current, sum uint64 }

func (f *fixedWindow) Add(t, n uint64) error {
	f.Estimate(t)
	f.sum += n
	return nil
}

func (f *fixedWindow) Estimate(t uint64) float64 {
	if t/f.window != f.current {
		f.current, f.sum = t/f.window, 0
	}
	return float64(f.sum)
}

// A fixed window is no sliding one: it forgets an event that is one tick old.
func ExampleTestTimed() {
	props.TestTimed(t, func(cfg impl.Config) (*fixedWindow, error) {
		return &fixedWindow{window: uint64(cfg.Window)}, nil
	}, props.Terms{Promise: props.Exact})
	// Output:
	// FAIL exact at step 2 (window 2, k 1)
	//   counter   counter: too low
	//   calls     t=1 add 1; t=2 ask: 0, allowed 1
	//   count     1
	//   estimate  0, allowed 1 to 1
}

// With a reference, a histogram must match it bucket for bucket. P-FEH does, so
// nothing is reported.
func ExampleFEH() {
	props.TestBits(t, pfeh.New, props.Terms{References: []props.Subject{props.FEH()}, Windows: []int{100}, Ks: []int{4}})
	// Output:
}

// Package fuzz makes native Go fuzz targets of counters, and reads the inputs
// that Go's fuzzer stores. The project's own targets are in its test files.
package fuzz

import (
	"testing"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/pace"
	"github.com/fehcheck/fehcheck/props"
	"github.com/fehcheck/fehcheck/props/check"
)

// Counter makes f a fuzz target for any counter, seeded with the stored cases:
//
//	func FuzzWindow(f *testing.F) {
//		fuzz.Counter(f, func(cfg impl.Config) (*Window, error) {
//			return NewWindow(cfg.Window, cfg.K), nil
//		})
//	}
//
// The arguments are those of [props.TestCounter]. Unless -fuzzminimizetime is
// given, Go's own minimizing is cut to 20 tries.
func Counter[C impl.Counter](f *testing.F, newCounter func(impl.Config) (C, error), references ...check.Subject) {
	f.Helper()
	Bits(f, newCounter, props.Terms{References: references})
}

// Bits is [Counter] for another promise, or for the sizes that the counter is built for.
func Bits[C impl.Counter](f *testing.F, newCounter func(impl.Config) (C, error), terms props.Terms) {
	f.Helper()
	held(f, terms, check.NewSubject("counter", newCounter)).fuzz(f)
}

// Timed is [Bits] for a counter that is told the time:
//
//	func FuzzLimiter(f *testing.F) { fuzz.Timed(f, newLimiter, props.Terms{Promise: props.Slots}) }
func Timed[C impl.Timed](f *testing.F, newCounter func(impl.Config) (C, error), terms props.Terms) {
	f.Helper()
	held(f, terms, check.NewTimedSubject("counter", newCounter)).fuzz(f)
}

func held(f *testing.F, terms props.Terms, s check.Subject) *harness {
	f.Helper()
	s, err := terms.Apply(s)
	if err == nil && !isWorker() {
		err = pace.Weights(f.Context(), s)
	}
	if err != nil {
		f.Fatal(err)
	}
	return &harness{subjects: []check.Subject{s}}
}

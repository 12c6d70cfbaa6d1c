package check

import (
	"fmt"
	"math"

	"github.com/fehcheck/fehcheck/props/internal/step"
)

// Hang is the kind of no-crash violation in which a counter does not answer in time.
const Hang = "hang"

// Key tells one failure from another.
type Key struct {
	Invariant string `json:"invariant"`
	// Kind is the way the invariant fails, such as "too high".
	Kind    string `json:"kind"`
	Counter string `json:"counter"`
}

// String returns, for instance, "relative-error (too high) in pfeh".
func (k Key) String() string { return fmt.Sprintf("%s (%s) in %s", k.Invariant, k.Kind, k.Counter) }

// Violation is the first step of a case at which a counter fails in some way.
type Violation struct {
	Key
	// Step counts the case's bits, or calls, up to and including the one that failed.
	Step uint64 `json:"step"`
	// Count is the true count at that step.
	Count  int    `json:"count"`
	Detail string `json:"detail"`
	// Output is an excerpt of a program's standard error, or the place of a panic.
	Output string `json:"output,omitempty"`
	// Answer is set if an estimate broke the promise.
	Answer Answer `json:"answer,omitzero"`
	// Unread is set if the counter that failed was not the one read after every step.
	Unread bool `json:"unread,omitempty"`
}

// Answer is an estimate beside the range that was allowed.
type Answer = step.Answer

// Miss is an estimate that broke the promise, beside the true count.
type Miss struct {
	Estimate Number `json:"estimate"`
	Count    int    `json:"count"`
}

// Off returns the error as a share of the count, or of 1 if that is 0.
func (m Miss) Off() float64 {
	return math.Abs(float64(m.Estimate)-float64(m.Count)) / float64(max(m.Count, 1))
}

// Crash is what a counter that stands for another process panics with when
// that process fails.
type Crash struct {
	Kind, Detail, Output string
	// Ahead is how many steps beyond the current one the failed request held.
	Ahead uint64
}

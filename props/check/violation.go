package check

import (
	"fmt"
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
	// Step counts the case's bits up to and including the one that failed.
	Step uint64 `json:"step"`
	// Count is the true count at that step.
	Count  int    `json:"count"`
	Detail string `json:"detail"`
	// Output is an excerpt of a program's standard error, or the place of a panic.
	Output string `json:"output,omitempty"`
}

// Crash is what a counter that stands for another process panics with when
// that process fails.
type Crash struct {
	Kind, Detail, Output string
	// Ahead is how many bits beyond the current one the failed request held.
	Ahead uint64
}

package step

import "fmt"

// Invariant is a claim about one counter at one step.
type Invariant struct {
	Name string
	// Needs says what a counter must offer, for the certificate of one that does not.
	Needs string
	When  Moment
	// Applies is asked when the counters change, and Check at each moment. Check is
	// nil if only the run can see the claim fail.
	Applies func(*Answers) bool
	Check   func(*Truth, *Answers) Verdict
}

// Moment says at which steps an invariant is asked.
type Moment int

// The moments.
const (
	EveryStep Moment = iota
	EndOfWord
	Moments
)

// Verdict is an invariant's answer. The zero value says that the claim holds.
type Verdict struct {
	// Silent is set if the claim says nothing about this step.
	Silent bool
	// Fault is the first way in which the claim fails, or nil.
	Fault *Fault
}

// Fault is one way in which a claim fails.
type Fault struct {
	// Kind tells it from the other ways, as "too high" does.
	Kind string
	// Detail is worded on demand, since a wrong counter is wrong at most steps.
	Detail func() string
	Next   *Fault
}

// Fail adds a fault.
func (v *Verdict) Fail(kind, format string, args ...any) {
	end := &v.Fault
	for *end != nil {
		end = &(*end).Next
	}
	*end = &Fault{Kind: kind, Detail: func() string { return fmt.Sprintf(format, args...) }}
}

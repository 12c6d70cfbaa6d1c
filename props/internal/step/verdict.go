package step

import "fmt"

// Invariant is a claim about one counter at one step.
type Invariant struct {
	Name string
	// Needs says what a counter must offer, for the certificate of one that does not.
	Needs string
	// Method and Request say how a Go counter and a program offer that, if they can.
	// BitsOnly is set if a timed one cannot.
	Method, Request string
	BitsOnly        bool
	// Shared is set if the verdict is the same for two counters of a family with the same answers.
	// OfBuckets is set if, having held, it holds when a step has only aged the buckets.
	Shared, OfBuckets bool
	When              Moment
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
	// EndOfWord is also each ask of a timed case.
	EndOfWord
	// EndOfRepeat is the end of a word, or of a repeated call, in which memory was measured.
	EndOfRepeat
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
	// Answer is set if the fault is a broken promise.
	Answer Answer
	Next   *Fault
}

// Fail adds a fault.
func (v *Verdict) Fail(kind, format string, args ...any) {
	v.add(&Fault{Kind: kind, Detail: func() string { return fmt.Sprintf(format, args...) }})
}

// Miss adds the fault of an estimate that breaks the promise. which says what kind of estimate it is.
func (v *Verdict) Miss(kind, which string, a Answer) {
	v.add(&Fault{Kind: kind, Answer: a, Detail: func() string {
		return fmt.Sprintf("%sestimate %s, allowed %s to %s", which, a.Estimate, a.Least, a.Most)
	}})
}

func (v *Verdict) add(f *Fault) {
	end := &v.Fault
	for *end != nil {
		end = &(*end).Next
	}
	*end = f
}

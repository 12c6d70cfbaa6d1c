package check

import (
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// Subject is an implementation to check.
type Subject struct {
	// Name tells the subject from the others in a run.
	Name string
	// New returns an empty counter. An error skips the case.
	New func(impl.Config) (impl.Counter, error)
	// References are implementations that this one must match, in buckets,
	// bounds and estimates, as far as both offer them.
	References []Subject
	// Remote is set if the counters live in another process, which keeps its own time limit.
	Remote bool

	// NewTimed is set in place of New for a timed counter.
	NewTimed func(impl.Config) (impl.Timed, error)
	// Promise is what the estimates must satisfy, on the cases in Scope.
	Promise invariant.Promise
	Scope   corpus.Scope

	family     step.Family
	searchable bool
}

// NewSubject makes a subject of any counter's constructor.
func NewSubject[C impl.Counter](name string, newCounter func(impl.Config) (C, error), references ...Subject) Subject {
	return Subject{
		Name:       name,
		New:        func(cfg impl.Config) (impl.Counter, error) { return newCounter(cfg) },
		References: references,
	}
}

// NewTimedSubject makes a subject of a timed counter's constructor.
func NewTimedSubject[C impl.Timed](name string, newCounter func(impl.Config) (C, error), references ...Subject) Subject {
	return Subject{
		Name:       name,
		NewTimed:   func(cfg impl.Config) (impl.Timed, error) { return newCounter(cfg) },
		References: references,
	}
}

func (s Subject) of(f step.Family) Subject {
	s.family, s.searchable = f, true
	return s
}

// Timed reports whether s takes calls, and not bits.
func (s Subject) Timed() bool { return s.NewTimed != nil }

// Searchable reports whether the exhaustive search can tell the states of s apart.
func (s Subject) Searchable() bool { return s.searchable }

// Those returns the subjects for which is returns want.
func Those(subjects []Subject, is func(Subject) bool, want bool) []Subject {
	return slices.DeleteFunc(slices.Clone(subjects), func(s Subject) bool { return is(s) != want })
}

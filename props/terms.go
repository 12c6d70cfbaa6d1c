package props

import (
	"errors"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// Promise names what a counter's answers must satisfy. Below, count(W) is the true
// count in the last W ticks, and g is ⌈N/k⌉.
type Promise = invariant.Promise

// The promises.
const (
	Relative = invariant.Relative // within count(N)/k of count(N): histograms
	Exact    = invariant.Exact    // count(N): a log of events, a ring of bits
	Slots    = invariant.Slots    // from count(N−g+1) to count(N): a ring of k slots
	Edge     = invariant.Edge     // from count(N−g+1) to count(N+g): a ring of k+1 slots
)

// Terms says what a counter is held to. The zero value is [Relative], for any size.
type Terms struct {
	Promise Promise
	// Windows and Ks list the only sizes to use, if they are not empty.
	Windows, Ks []int
	// MaxTime is the latest time, and MaxEvents the most events in one call, that a
	// timed counter is meant for. Zero means 2^42 − 1 and 2^40.
	MaxTime, MaxEvents uint64
	// References are counters, such as [FEH], that it must match bucket for bucket.
	References []Subject
}

// Apply returns s held to the terms, or an error if they are out of range.
func (t Terms) Apply(s Subject) (Subject, error) {
	s.Promise, s.References = t.Promise, t.References
	s.Scope = corpus.Scope{Windows: t.Windows, Ks: t.Ks, MaxTime: t.MaxTime, MaxEvents: t.MaxEvents}
	_, err := t.Promise.Rule()
	if len(check.Those(t.References, Subject.Timed, !s.Timed())) > 0 {
		err = errors.New("only one of the counter and its reference is timed")
	}
	return s, errors.Join(err, s.Scope.Validate())
}

package check

import (
	"slices"

	"github.com/fehcheck/fehcheck/props/internal/step"
	"github.com/fehcheck/fehcheck/props/invariant"
)

var invariants = invariant.All()

// A judge asks the invariants, and keeps the first violation of each key.
type judge struct {
	until Key
	// agenda holds, for each moment, the invariants that apply to a counter.
	agenda     [step.Moments][]item
	checked    []uint64
	violations []Violation
	// done is set by a violation with the key until.
	done bool
}

// item is one invariant with the counters that it applies to.
type item struct {
	invariant int
	check     func(*step.Truth, *step.Answers) step.Verdict
	counters  []*step.Answers
}

func newJudge(until Key) judge { return judge{until: until, checked: make([]uint64, len(invariants))} }

// plan lists what to check on the subjects that are alive.
func (j *judge) plan(subjects []*lane) {
	j.agenda = [step.Moments][]item{}
	pool := make([]*step.Answers, 0, len(invariants)*len(subjects))
	for i, inv := range invariants {
		first := len(pool)
		for _, l := range subjects {
			if !l.Gone && inv.Applies(&l.Answers) {
				pool = append(pool, &l.Answers)
			}
		}
		if len(pool) > first {
			j.agenda[inv.When] = append(j.agenda[inv.When], item{i, inv.Check, pool[first:]})
		}
	}
}

func (j *judge) ask(moment step.Moment, t *step.Truth, position uint64) {
	for i := range j.agenda[moment] {
		it, silent := &j.agenda[moment][i], true
		for _, a := range it.counters {
			verdict := it.check(t, a)
			silent = silent && verdict.Silent
			for _, fault := range verdict.Faults {
				a.Failed = true
				if key := (Key{invariants[it.invariant].Name, fault.Kind, a.Name}); !j.knows(key) {
					j.record(Violation{Key: key, Step: position, Count: t.Count, Detail: fault.Detail()})
				}
			}
		}
		if !silent {
			j.checked[it.invariant]++
		}
	}
}

func (j *judge) knows(key Key) bool {
	return slices.ContainsFunc(j.violations, func(v Violation) bool { return v.Key == key })
}

func (j *judge) record(v Violation) {
	if !j.knows(v.Key) {
		j.violations = append(j.violations, v)
		j.done = j.done || v.Key == j.until
	}
}

package check

import (
	"cmp"
	"slices"

	"github.com/fehcheck/fehcheck/props/internal/step"
	"github.com/fehcheck/fehcheck/props/invariant"
)

var invariants = invariant.All()

// A judge asks the invariants, and keeps the first violation of each key.
type judge struct {
	until Key
	only  string
	// agenda holds, for each moment, the invariants that apply to a counter.
	agenda     [step.Moments][]item
	checked    []uint64
	violations []Violation
	// worst is the broken promise that was furthest from the count.
	worst Miss
	// done is set by a violation with the key until.
	done bool
}

// item is one invariant with the counters that it applies to.
type item struct {
	invariant         int
	shared, ofBuckets bool
	check             func(*step.Truth, *step.Answers) step.Verdict
	counters          []*step.Answers
}

func newJudge(until Key, only string) judge {
	return judge{until: until, only: only, checked: make([]uint64, len(invariants))}
}

// plan lists what to check on the subjects that are alive.
func (j *judge) plan(subjects []*lane) {
	j.agenda = [step.Moments][]item{}
	pool := make([]*step.Answers, 0, len(invariants)*len(subjects))
	for i, inv := range invariants {
		first := len(pool)
		for _, l := range subjects {
			if !l.Gone && inv.Applies(&l.Answers) && cmp.Or(j.only, inv.Name) == inv.Name {
				pool = append(pool, &l.Answers)
			}
		}
		if len(pool) > first {
			j.agenda[inv.When] = append(j.agenda[inv.When], item{i, inv.Shared, inv.OfBuckets, inv.Check, pool[first:]})
		}
	}
}

// ask counts each step once, however many counters it is checked on, and each
// counter's word by itself.
func (j *judge) ask(moment step.Moment, t *step.Truth, position uint64) {
	agenda := j.agenda[moment]
	for i := range agenda {
		it, spoke := &agenda[i], uint64(0)
		if it.check == nil {
			j.checked[it.invariant]++
			continue
		}
		for _, a := range it.counters {
			// While nothing has failed, a claim holds where it has just held on the same answers.
			if (it.shared && a.Same || it.ofBuckets && a.Aged) && len(j.violations) == 0 {
				spoke++
				continue
			}
			verdict := it.check(t, a)
			if !verdict.Silent {
				spoke++
			}
			if verdict.Fault != nil {
				j.blame(&invariants[it.invariant], a, verdict.Fault, position, t.Count)
			}
		}
		if moment == step.EveryStep {
			spoke = min(spoke, 1)
		}
		j.checked[it.invariant] += spoke
	}
}

func (j *judge) blame(inv *step.Invariant, a *step.Answers, fault *step.Fault, position uint64, count int) {
	// What a second counter does wrong says nothing about the first one's buckets.
	for a.Failed = a.Failed || inv.When == step.EveryStep; fault != nil; fault = fault.Next {
		if miss := (Miss{fault.Answer.Estimate, count}); fault.Answer != (step.Answer{}) && miss.Off() > j.worst.Off() {
			j.worst = miss
		}
		if key := (Key{inv.Name, fault.Kind, a.Name}); !j.knows(key) {
			j.record(Violation{Key: key, Step: position, Count: count, Detail: fault.Detail(), Answer: fault.Answer, Unread: inv.Name == invariant.Unread})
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

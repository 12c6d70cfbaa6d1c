package failure

import (
	"context"
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/invariant"
	"github.com/fehcheck/fehcheck/props/shrink"
)

const (
	// shrinkTime stops a shrink of a slow program, which would take far longer over its steps.
	shrinkTime = 30 * time.Second
	// shrinkPatience gives up sooner on a counter that is known to hang.
	shrinkPatience = time.Second
	// examineTime is what a report still gets once the shrinking has been cut short.
	examineTime = 2 * time.Second
)

// Shrink returns the smallest case it can find that fails as c does at v, and
// another with an ordinary window. If ctx ends, it returns the best so far.
func Shrink(ctx context.Context, subjects []check.Subject, c corpus.Case, v check.Violation) Failure {
	limited, cancel := context.WithTimeout(ctx, shrinkTime)
	defer cancel()
	p := proof{involved(subjects, v.Counter), v.Key}
	f := Failure{Violation: v, FoundBits: c.Len()}
	start := p.start(limited, c, &f.Violation)
	f.Case, f.Shortest = p.smallest(limited, start, &f.Violation, shrink.Problem{})
	f.Case.Why = "Fails " + v.String() + "."

	// An interrupt has cut the shrinking short, and should not cost the report too.
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shrinkTime/3)
	defer cancel()
	defer context.AfterFunc(limited, func() { time.AfterFunc(examineTime, cancel) })()
	if f.Examine(grace, subjects); f.Case.Window < OrdinaryWindow && !f.Flaky {
		f.Ordinary = p.ordinary(limited, f, start)
	}
	return f
}

// A proof looks for cases on which some subjects fail in one way.
type proof struct {
	subjects []check.Subject
	key      check.Key
}

func (p proof) run(ctx context.Context, c corpus.Case, maxSteps uint64) (check.Result, check.Violation) {
	res := check.Run(ctx, p.subjects, c, check.Options{Until: p.key, MaxSteps: maxSteps, Patience: shrinkPatience, Brief: p.brief()})
	v, _ := res.Find(p.key)
	return res, v
}

// brief reports whether the failure is sure not to lie in a program's bounds.
func (p proof) brief() bool {
	return invariant.IsPromise(p.key.Invariant) || p.key.Invariant == invariant.Unread || p.key.Invariant == invariant.Space
}

// start returns the case to shrink, cut at its violation. A timed counter's is made
// of calls, and one that hangs it has the heaviest weights, so that it hangs every time.
func (p proof) start(ctx context.Context, c corpus.Case, v *check.Violation) corpus.Case {
	c = shape.Through(c, v.Step)
	other := c
	if _, most := p.subjects[0].Scope.Limits(); c.Timed() && p.key.Kind == check.Hang && p.subjects[0].Remote {
		other.Calls = slices.Clone(c.Calls)
		for i, call := range other.Calls {
			if call.Events > 1<<10 {
				other.Calls[i].Events = most
			}
		}
	} else if c.Timed() || !p.subjects[0].Timed() {
		return c
	}
	if res, again := p.run(ctx, other, 0); again.Step > 0 {
		*v = again
		return shape.Through(res.Case, again.Step)
	}
	return c
}

// smallest shrinks c, and keeps v as the violation of the best case.
func (p proof) smallest(ctx context.Context, c corpus.Case, v *check.Violation, problem shrink.Problem) (corpus.Case, bool) {
	s := p.subjects[0]
	problem.ByWord = v.Unread || v.Invariant == invariant.BatchEqualsSteps || v.Invariant == invariant.Space
	problem.Ring, problem.Slow, problem.Scope = s.Timed() || s.Promise == invariant.Slots || s.Promise == invariant.Edge, v.Kind == check.Hang, s.Scope
	if v.Invariant == invariant.Space {
		problem.Budget = ordinaryBudget // no case can be shorter than a lap
	}
	problem.Fails = func(c corpus.Case, maxSteps uint64) shrink.Trial {
		res, again := p.run(ctx, c, maxSteps)
		return shrink.Trial{FailsAt: again.Step, Steps: res.Tally.Steps + res.Tally.Unread/32, Hung: res.Hung, Kept: func() { *v = again }}
	}
	return shrink.Smallest(ctx, c, v.Step, problem)
}

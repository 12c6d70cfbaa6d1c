package failure

import (
	"context"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/invariant"
	"github.com/fehcheck/fehcheck/props/shrink"
)

const (
	// shrinkTime stops a shrink of a slow program, which would take far longer over its steps.
	shrinkTime = 30 * time.Second
	// shrinkPatience gives up sooner on a counter that is known to hang.
	shrinkPatience = time.Second
)

// Shrink returns the smallest case it can find that fails as c does at v. If ctx
// ends, it returns the best so far.
func Shrink(ctx context.Context, subjects []check.Subject, c corpus.Case, v check.Violation) Failure {
	limited, cancel := context.WithTimeout(ctx, shrinkTime)
	defer cancel()
	f := Failure{Violation: v, FoundBits: c.Stream.Len()}
	c.Stream = c.Stream.Slice(0, v.Step)
	f.Case, f.Shortest = shrink.Smallest(limited, c, shrink.Problem{
		ByWord: v.Invariant == invariant.BatchEqualsSteps,
		Fails: func(c corpus.Case, maxSteps uint64) shrink.Trial {
			res := check.Run(limited, subjects, c, check.Options{Until: v.Key, MaxSteps: maxSteps, Patience: shrinkPatience})
			again, _ := res.Find(v.Key)
			return shrink.Trial{FailsAt: again.Step, Steps: res.Tally.Steps, Hung: res.Hung, Kept: func() { f.Violation = again }}
		},
	})
	f.Case.Why = "Fails " + v.String() + "."
	// An interrupt has cut the shrinking short, and should not cost the report too.
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shrinkTime/3)
	defer cancel()
	f.Examine(grace, subjects)
	return f
}

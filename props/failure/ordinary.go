package failure

import (
	"context"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/shrink"
)

// OrdinaryWindow is the least window that does not look like a corner case.
const OrdinaryWindow = 100

const (
	// ordinaryCases are generated in the search for an ordinary case, and
	// ordinaryBudget steps go to that search and to the shrinking, each.
	ordinaryCases  = 200
	ordinaryBudget = 1 << 18
)

// ordinary looks for f's failure at an ordinary size. found is the case that it was found in.
// It returns nil if it cannot look: each hang in this process costs a core for good.
func (p proof) ordinary(ctx context.Context, f Failure, found corpus.Case) *Example {
	scope := p.subjects[0].Scope
	if f.Kind == check.Hang && !p.subjects[0].Remote {
		return nil
	}
	if len(scope.Windows) == 0 {
		scope.Windows = []int{OrdinaryWindow, 120, 128}
	}
	scope.Windows = slices.DeleteFunc(slices.Clone(scope.Windows), func(n int) bool { return n < OrdinaryWindow })
	if len(scope.Windows) == 0 {
		return nil
	}

	var cases []corpus.Case
	for _, window := range scope.Windows {
		same := f.Case
		same.Window = window
		cases = append(cases, same, shape.Rescale(f.Case, same.Config, 0), shape.Rescale(found, impl.Config{Window: window, K: found.K}, 2))
	}
	if found.Window >= OrdinaryWindow {
		cases = append(cases, found)
	}
	source := generate.New(scope, found.Timed())
	for i, left := 0, int64(ordinaryBudget+found.Steps()); i < len(cases)+ordinaryCases && left > 0 && ctx.Err() == nil; i++ {
		var c corpus.Case
		if i < len(cases) {
			c = cases[i]
		} else {
			c, _ = source.Case(1, uint64(i))
			c = c.Shorten(check.Period(c, 0))
		}
		res, v := p.run(ctx, c, uint64(left))
		if left -= int64(res.Tally.Steps); v.Step > 0 {
			best := shape.Through(c, v.Step)
			if f.Kind != check.Hang { // which would cost many more timeouts
				best, _ = p.smallest(ctx, c, &v, shrink.Problem{MinWindow: OrdinaryWindow, Budget: ordinaryBudget})
			}
			v.Output = ""
			return &Example{Case: &best, Violation: v}
		}
	}
	return &Example{Cut: ctx.Err() != nil}
}

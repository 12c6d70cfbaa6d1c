package corpora

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/fehcheck/fehcheck/internal/progress"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/shrink"
)

// patience is how many inputs in a row may shrink to no smaller case before the
// others that fail alike count as duplicates.
const patience = 3

// Minimized is one distinct failure.
type Minimized struct {
	failure.Failure
	// Inputs holds all that fail this way, the smallest first.
	Inputs []Input
}

// Minimize returns the smallest case for each way in which the inputs fail. If
// ctx ends, each is the best so far.
func Minimize(ctx context.Context, subjects []check.Subject, inputs []Input) (found []Minimized) {
	inputs = slices.DeleteFunc(slices.Clone(inputs), func(in Input) bool { return len(in.Violations) == 0 })
	slices.SortStableFunc(inputs, func(a, b Input) int { return shrink.Compare(a.Case, b.Case) })
	for _, in := range inputs {
		for _, v := range in.Violations {
			i := slices.IndexFunc(found, func(m Minimized) bool { return m.Key == v.Key })
			if i < 0 {
				i, found = len(found), append(found, Minimized{Failure: failure.Failure{Violation: v}})
			}
			found[i].Inputs = append(found[i].Inputs, in)
		}
	}

	var done atomic.Int64
	defer progress.Show(func() string { return fmt.Sprintf("shrunk %d of %d failures", done.Load(), len(found)) })()
	for i := range found {
		found[i].shrink(ctx, subjects)
		done.Add(1)
	}
	slices.SortFunc(found, func(a, b Minimized) int { return failure.Compare(a.Failure, b.Failure) })
	return found
}

func (m *Minimized) shrink(ctx context.Context, subjects []check.Subject) {
	misses := 0
	for i, in := range m.Inputs {
		v, _ := in.Find(m.Key)
		f := failure.Shrink(ctx, subjects, in.Case, v)
		if misses++; i == 0 || shrink.Compare(f.Case, m.Case) < 0 {
			m.Failure, misses = f, 0
		}
		// Each hang of a counter in this process costs a core for good.
		if misses == patience || ctx.Err() != nil || in.Hung {
			return
		}
	}
}

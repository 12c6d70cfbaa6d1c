package generate

import (
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
)

// The budgets of a generated case, in units. A wide one can fill a window above
// 2^16 and see it slide.
const (
	smallBudget = 1 << 17
	wideBudget  = 1 << 23
	wideAbove   = 1 << 13
)

// Fit cuts c's stream where checking it would cost more than budget units. A
// step costs one unit for each bucket there may be, and 12 more.
func Fit(c corpus.Case, budget uint64) corpus.Case {
	most := uint64(min(c.Window, c.Slots()+c.Width()*8)) // with room for a stream beyond MaxOnes
	return cut(c, budget, func(ones uint64) uint64 { return shape.StepCost + min(ones, most) })
}

// cut ends c's stream where its steps would cost more than budget. A step's cost follows from the 1s so far.
func cut(c corpus.Case, budget uint64, costAfter func(ones uint64) uint64) corpus.Case {
	var ones, sinceOne, position uint64
	for _, w := range c.Stream {
		steps := w.Len()
		if w.Silent() {
			steps = min(steps, uint64(c.Window)-min(sinceOne, uint64(c.Window))+corpus.IdleSteps)
			sinceOne += w.Len()
		} else {
			sinceOne = 0
		}
		if ones == 0 && w.Silent() {
			steps = min(steps, corpus.IdleSteps)
		}
		ones += uint64(strings.Count(w.Bits, "1")) * w.Count
		cost := costAfter(ones)
		if steps > budget/cost {
			c.Stream = c.Stream.Slice(0, max(1, position+budget/cost))
			break
		}
		budget -= steps * cost
		position += w.Len()
	}
	return c
}

// fitGenerated gives a generated case the budget for its window, and a bit if it has none.
func fitGenerated(c corpus.Case, scope corpus.Scope) corpus.Case {
	n := uint64(c.Window)
	switch {
	case c.Timed():
		return c
	case c.Stream.Len() == 0:
		c.Stream = corpus.Stream{corpus.Zeros(1)}
		return c
	case len(scope.Windows) == 0 && c.Window > wideAbove:
		return Fit(c, wideBudget)
	case len(scope.Windows) == 0:
		return Fit(c, smallBudget)
	}
	// A window that the user chose must slide, whatever that costs. In a wide one most
	// cases go unread up to the end of each word.
	if c.Window > wideAbove && (c.Window > 1<<17 || c.Stream.Len()%4 > 0 && len(c.Stream) > 4) {
		c.ReadLast = 2 * corpus.IdleSteps
		return cut(c, min(8*n, UsualReach/4), func(uint64) uint64 { return 1 })
	}
	return cut(c, max(5*n, 2048), func(uint64) uint64 { return 1 })
}

// wraps are the clock values at which narrow integers overflow.
var wraps = [...]uint64{1 << 16, 1 << 31, 1 << 32}

// untilWrap returns the zeros that drain the window and then take the clock from
// now to short steps before a multiple of wrap.
func untilWrap(now uint64, window int, wrap, short uint64) corpus.Word {
	earliest := now + uint64(window) + short
	return corpus.Zeros((earliest+wrap-1)/wrap*wrap - short - now)
}

package search

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
)

// ShortBits is the usual length of [Short].
const ShortBits = 8

// Tried says that every short case of one configuration was run. It proves
// nothing about longer ones.
type Tried struct {
	impl.Config
	Timed bool `json:"timed,omitempty"`
	// Length is the most bits, or calls. A call comes 0, 1 or 2 ticks after the one
	// before, and adds one event or asks.
	Length int `json:"length"`
}

// ShortConfigs returns the smallest configurations of a scope.
func ShortConfigs(scope corpus.Scope) (configs []impl.Config) {
	smallest := func(pinned []int, usual ...int) []int {
		if len(pinned) == 0 {
			return usual
		}
		return slices.Compact(slices.Sorted(slices.Values(pinned)))[:1]
	}
	for _, window := range smallest(scope.Windows, 1, 2, 3, 4) {
		for _, k := range smallest(scope.Ks, 1, 2) {
			configs = append(configs, impl.Config{Window: window, K: k})
		}
	}
	return configs
}

// Short runs every stream of up to longest bits, or every series of half as many
// calls, on subjects of one kind and from the shortest. It needs nothing of their
// state. It ends at the first violation, or when ctx does,
// and says up to which length it came. The result counts as one case.
func Short(ctx context.Context, subjects []check.Subject, cfg impl.Config, longest int) (Tried, check.Result) {
	tried := Tried{Config: cfg, Timed: subjects[0].Timed()}
	if tried.Timed {
		longest /= 2
	}
	var sum check.Tally
	var res check.Result
lengths:
	for n := 1; n <= longest; n++ {
		for c := range every(cfg, tried.Timed, n) {
			if !subjects[0].Scope.Holds(c) {
				break lengths
			}
			res = check.Run(ctx, subjects, c, check.Options{})
			if sum.Add(res.Tally); len(res.Violations) > 0 || res.Tally.Steps == 0 || ctx.Err() != nil {
				break lengths
			}
		}
		tried.Length = n
	}
	sum.Cases = min(sum.Cases, 1)
	res.Tally = sum
	return tried, res
}

// every yields each case of n steps. A stream is one word, so that the second
// counter goes unread to its end, and the last call is an ask.
func every(cfg impl.Config, timed bool, n int) iter.Seq[corpus.Case] {
	return func(yield func(corpus.Case) bool) {
		for i := 0; !timed && i < 1<<n; i++ {
			if !yield(corpus.Case{Config: cfg, Stream: corpus.Stream{{Bits: fmt.Sprintf("%0*b", n, i), Count: 1}}}) {
				return
			}
		}
		const waits, choices = 3, 6
		for i := 0; timed && i < int(math.Pow(choices, float64(n)))/2; i++ {
			c := corpus.Case{Config: cfg}
			for rest := uint64(i); len(c.Calls) < n; rest /= choices {
				c.Calls = append(c.Calls, corpus.Call{Wait: rest % waits, Events: rest % choices / waits, Count: 1})
			}
			if !yield(c) {
				return
			}
		}
	}
}

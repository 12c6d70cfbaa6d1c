package generate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// Far cases go unread to a point of interest, and check the steps around it.
const (
	farReadLast = 32
	// UsualReach is the steps of the longest far case in a default run.
	UsualReach = 1 << 26
)

// Steady returns cases that show whether memory grows with the stream, of up to reach steps.
func Steady(scope corpus.Scope, timed bool, reach uint64) (cases []corpus.Case) {
	for i, cfg := range distinct(scope, []impl.Config{{Window: 8, K: 2}, {Window: 1000, K: 10}, {Window: 60, K: 1}}, true) {
		n := step.Laps*step.Lap(cfg.Window) + 2*farReadLast
		c := corpus.Case{Why: "a steady stream", Config: cfg, ReadLast: farReadLast}
		if timed {
			c.Calls = corpus.Calls{{Wait: uint64(1 + i%3), Events: uint64(1 + i%2), Count: n}, {Count: 1}}
		} else {
			bits := [...]string{"1", "0001", "1"}[i%3]
			c.Stream = corpus.Stream{{Bits: bits, Count: n / uint64(len(bits))}}
		}
		if n <= reach || i == 0 && n <= 1<<19 {
			cases = append(cases, scope.Clamp(c))
		}
	}
	return cases
}

// distinct pins the configurations to the scope, and then adds the scope's own.
// If few is set it adds none.
func distinct(scope corpus.Scope, wanted []impl.Config, few bool) (configs []impl.Config) {
	for i := 0; !few && i < max(len(scope.Windows), len(scope.Ks)) && len(scope.Windows) > 0; i++ {
		cfg := impl.Config{Window: scope.Windows[i%len(scope.Windows)], K: 2}
		if len(scope.Ks) > 0 {
			cfg.K = scope.Ks[i%len(scope.Ks)]
		}
		wanted = append(wanted, cfg)
	}
	for _, cfg := range wanted {
		if len(scope.Ks) == 1 || len(scope.Ks) > 0 && cfg.K == 2 && len(scope.Windows) == 0 {
			cfg.K = scope.Ks[0] // one k for all windows, so that their bytes compare
		}
		if cfg = scope.Pin(cfg); !slices.Contains(configs, cfg) {
			configs = append(configs, cfg)
		}
	}
	return configs
}

// Far returns cases that fill and slide ever larger windows, each of up to reach steps.
func Far(scope corpus.Scope, timed bool, reach uint64) (cases []corpus.Case) {
	wanted := []impl.Config{{Window: 1 << 4, K: 2}, {Window: 1 << 8, K: 2}, {Window: 1 << 12, K: 2}, {Window: 1 << 16, K: 2}, {Window: 1 << 18, K: 2}, {Window: 1 << 20, K: 2}}
	if !timed {
		// The last count is past 2^24 by more than 1/k, so that a count which sticks there is out of bounds.
		wanted = append(wanted, impl.Config{Window: 1 << 22, K: 2}, impl.Config{Window: 1<<24 + 1<<20, K: 20})
	}
	for _, cfg := range distinct(scope, wanted, false) {
		switch {
		case uint64(cfg.Window) > reach && len(scope.Windows) == 0:
		case timed:
			cases = append(cases, scope.Clamp(fillTimed(cfg)))
		default:
			c := Fill(cfg)
			c.Stream = c.Stream.Slice(0, reach)
			cases = append(cases, c)
		}
	}
	if cfg := scope.Pin(impl.Config{Window: impl.MaxWindow, K: 4096}); !timed && reach >= 1<<22 && cfg.K == 4096 {
		cases = append(cases, FillSlots(cfg, 2))
	}
	if c := widest(); !timed && reach >= UsualReach && scope.Holds(c) {
		cases = append(cases, c)
	}
	slices.SortStableFunc(cases, func(a, b corpus.Case) int { return cmp.Compare(a.Len(), b.Len()) })
	return cases
}

// Fill fills a window with 1s, slides it over a thinner stream and lets it drain.
func Fill(cfg impl.Config) corpus.Case {
	// A gap after the first 1 leaves the oldest bucket in doubt when it starts to expire.
	n, gap := uint64(cfg.Window), uint64(cfg.Window>>10)
	c := corpus.Case{Why: "a window fills, slides and drains", Config: cfg, ReadLast: farReadLast, Stream: corpus.Stream{}.Append(corpus.Ones(1), corpus.Zeros(gap))}
	c.Stream = append(c.Stream, onesThrough(cfg, 1, farReadLast, n-gap, n+1)...)
	for _, part := range []uint64{n / 64, n / 16, n / 4} {
		c.Stream = c.Stream.Append(corpus.Word{Bits: "0110100", Count: part/7 + 1})
	}
	c.Stream = c.Stream.Append(corpus.Zeros(n/2), corpus.Zeros(n/4), corpus.Zeros(n-n/2-n/4+farReadLast/2), corpus.Ones(farReadLast))
	return c
}

// FillSlots fills the slots of a large k, and goes on until the given level is the top.
func FillSlots(cfg impl.Config, level int) corpus.Case {
	const readLast = 8 // a step costs as much as its buckets
	return corpus.Case{Why: "the slots of a large k fill", Config: cfg, ReadLast: readLast, Stream: onesThrough(cfg, 0, readLast, newFlatTop(cfg, level))}
}

// widest takes the largest k, with so few slots that it soon merges, to a doubtful oldest bucket.
func widest() corpus.Case {
	const readLast, gap = 2, 9
	cfg := impl.Config{Window: 100_000, K: impl.MaxK, MaxOnes: 1 << 16}
	s := corpus.Stream{corpus.Ones(1), corpus.Zeros(gap)}
	for _, end := range []uint64{newPlainTop(cfg, 1) + gap, newFlatTop(cfg, 1) + gap, uint64(cfg.Window) + gap} {
		s = append(s, corpus.Ones(end-s.Len()))
	}
	return corpus.Case{Why: "the largest k merges and expires", Config: cfg, ReadLast: readLast, Stream: s}
}

// Clock takes the clock past 2^32 by single adds. A rare 1 keeps the window from
// emptying, and a dense stream spans each wrap.
func Clock(cfg impl.Config) corpus.Case {
	const dense = 1 << 12
	c := corpus.Case{Why: "the clock passes 2^32 by single adds", Config: cfg, ReadLast: 2 * dense}
	trickle := "1" + strings.Repeat("0", dense-1)
	for _, wrap := range []uint64{1 << 31, 1 << 32} {
		c.Stream = append(c.Stream, corpus.Word{Bits: trickle, Count: (wrap-c.Len())/dense - 1}, corpus.Word{Bits: "1101", Count: dense / 2})
	}
	return c
}

// onesThrough returns the 1s after the first done, in words that end just after
// each of the given counts, and just after each smaller power of two and each new
// top level of EH and of FEH.
func onesThrough(cfg impl.Config, done, readLast uint64, points ...uint64) (s corpus.Stream) {
	last := slices.Max(points)
	for level := 1; level <= 30; level++ {
		points = append(points, 1<<level, newPlainTop(cfg, level), newFlatTop(cfg, level))
	}
	slices.Sort(points)
	for _, point := range points {
		if end := point + readLast/2; point <= last && end > done {
			s, done = append(s, corpus.Ones(end-done)), end
		}
	}
	return s
}

// newPlainTop returns the number of 1s at which EH first has a bucket on a level.
func newPlainTop(cfg impl.Config, level int) uint64 {
	w := uint64(cfg.Width())
	return w*(1<<level-2) + uint64(cfg.K) + 2
}

// newFlatTop returns that number for FEH: one more than the levels below hold when they are full.
func newFlatTop(cfg impl.Config, level int) uint64 {
	w, top := cfg.Width(), level-1
	if top == 0 {
		return uint64(cfg.Slots()) + 1
	}
	return uint64(max(w, cfg.Slots()-(top+1)*w)+w)<<top + 1
}

func fillTimed(cfg impl.Config) corpus.Case {
	n := uint64(cfg.Window)
	count := min(n, 1<<20) // the oracle keeps every call of a window
	return corpus.Case{Why: "a window of events fills, slides and drains", Config: cfg, ReadLast: farReadLast, Calls: corpus.Calls{}.Append(
		corpus.Call{Wait: n / count, Events: 1, Count: count + farReadLast/2}, corpus.Call{Count: 1},
		corpus.Call{Wait: 3 * n / count, Events: 2, Count: count / 8}, corpus.Call{Wait: n/8 + 1, Count: 10},
	)}
}

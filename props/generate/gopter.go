package generate

import (
	"math"
	"math/rand"
	"reflect"
	"slices"

	"github.com/leanovate/gopter"
	"github.com/leanovate/gopter/gen"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/shape"
)

// Property is a gopter generator of cases, named for what a run of them shows.
type Property struct {
	Name string
	// Gen yields a [corpus.Case], with a shrinker.
	Gen gopter.Gen
}

// Properties returns the properties over whole streams. The relations between
// runs are carried by the shape of the case, so that a saved case replays them:
// a run starts a second counter after leading zeros and after a reset.
func Properties() []Property { return properties(corpus.Scope{}) }

func properties(scope corpus.Scope) []Property {
	return []Property{
		{"every invariant holds on a whole stream", cases(scope, anyShape)},
		{"leading zeros change no bucket's age", cases(scope, func(cfg impl.Config, rng *rand.Rand) corpus.Stream {
			lead := corpus.Zeros(1 + rng.Uint64()%uint64(3*cfg.Window))
			if rng.Intn(2) == 0 {
				lead = untilWrap(0, cfg.Window, wraps[rng.Intn(len(wraps))], lead.Count)
			}
			return append(corpus.Stream{lead}, anyShape(cfg, rng)...)
		})},
		{"a reset counter equals a new one", cases(scope, func(cfg impl.Config, rng *rand.Rand) corpus.Stream {
			before := anyShape(cfg, rng)
			return slices.Concat(before.Slice(0, 1+rng.Uint64()%(before.Len()+1)), corpus.Stream{corpus.Reset}, anyShape(cfg, rng))
		})},
	}
}

// A maker makes a whole stream for a configuration.
type maker func(impl.Config, *rand.Rand) corpus.Stream

func cases(scope corpus.Scope, stream maker) gopter.Gen {
	return configs().Map(func(cfg impl.Config, p *gopter.GenParameters) corpus.Case {
		cfg = scope.Pin(cfg)
		return fitGenerated(corpus.Case{Config: cfg, Stream: stream(cfg, p.Rng)}, scope)
	}).WithShrinker(shrinkCase)
}

// timedCases makes whole scripts from a few operations each, with even choices.
func timedCases(scope corpus.Scope) gopter.Gen {
	return gen.IntRange(3, 40).Map(func(length int, p *gopter.GenParameters) corpus.Case {
		s := newScript(scope, func(n uint64) uint64 { return p.NextUint64() % max(n, 1) })
		chosen := slices.Clone(operations[:basicOperations])
		for range 1 + s.choose(4) {
			chosen = append(chosen, operations[s.choose(uint64(len(operations)))])
		}
		for range length {
			chosen[s.choose(uint64(len(chosen)))].do(s)
		}
		return s.finish(scope)
	})
}

func configs() gopter.Gen {
	nearPower := func(lo, hi int) gopter.Gen {
		return gen.IntRange(3*lo, 3*hi+2).Map(func(n int) int { return 1<<(n/3) + n%3 - 1 })
	}
	windows := gen.Weighted([]gen.WeightedGen{
		{Weight: 30, Gen: gen.Const(1)},
		{Weight: 300, Gen: gen.IntRange(2, 40)},
		{Weight: 400, Gen: gen.IntRange(41, 400)},
		{Weight: 260, Gen: nearPower(2, 11)},
		{Weight: 1, Gen: nearPower(16, 16)},
		{Weight: 1, Gen: gen.IntRange(1<<16, 80000)},
	})
	return windows.FlatMap(func(v any) gopter.Gen {
		n, _ := v.(int)
		return gen.Struct(reflect.TypeFor[impl.Config](), map[string]gopter.Gen{
			"Window": gen.Const(n),
			"K": gen.Weighted([]gen.WeightedGen{
				{Weight: 12, Gen: gen.IntRange(1, 4)},
				{Weight: 6, Gen: gen.IntRange(5, 12)},
				{Weight: 1, Gen: gen.IntRange(13, 100)},
				{Weight: 1, Gen: gen.IntRange(min(n, 300), min(n, 300)+3)},
			}),
			"MaxOnes": gen.OneGenOf(gen.Const(0), gen.Const(0), gen.IntRange(1, n), gen.IntRange(1, min(n, 8))),
		})
	}, reflect.TypeFor[impl.Config]())
}

func anyShape(cfg impl.Config, rng *rand.Rand) corpus.Stream {
	shapes := [...]maker{steady, burstsAndSilence, periodic, allOnes, loneOnes, burstThenTrickle, drifting}
	return shapes[rng.Intn(len(shapes))](cfg, rng)
}

// length is enough to fill the window and slide it a few times.
func length(cfg impl.Config, rng *rand.Rand) int { return cfg.Window + 8 + rng.Intn(4*cfg.Window) }

func steady(cfg impl.Config, rng *rand.Rand) corpus.Stream {
	return corpus.Stream{shape.Noise(rng, length(cfg, rng), math.Pow(rng.Float64(), 1.5))}
}

func burstsAndSilence(cfg impl.Config, rng *rand.Rand) (s corpus.Stream) {
	burst, silence := rng.Float64()*float64(cfg.Window), rng.Float64()*float64(cfg.Window)
	for range 2 + rng.Intn(12) {
		s = s.Append(corpus.Ones(1+uint64(rng.ExpFloat64()*burst)), corpus.Zeros(uint64(rng.ExpFloat64()*silence)))
	}
	return s
}

// periodic has a period near N or N/2, so that expiry and arrival stay in step.
func periodic(cfg impl.Config, rng *rand.Rand) corpus.Stream {
	w := shape.Noise(rng, max(1, cfg.Window>>rng.Intn(2)+rng.Intn(5)-2), rng.Float64())
	w.Count *= uint64(3 + rng.Intn(8))
	return corpus.Stream{w}
}

func allOnes(cfg impl.Config, rng *rand.Rand) corpus.Stream {
	return corpus.Stream{corpus.Ones(uint64(length(cfg, rng))), corpus.Zeros(uint64(cfg.Window + 1))}
}

// loneOnes puts single 1s N−1, N or N+1 steps apart.
func loneOnes(cfg impl.Config, rng *rand.Rand) (s corpus.Stream) {
	for range 1 + rng.Intn(5) {
		s = s.Append(corpus.Ones(1), corpus.Zeros(uint64(max(0, cfg.Window-2+rng.Intn(3)))))
	}
	return s.Append(corpus.Zeros(2))
}

func burstThenTrickle(cfg impl.Config, rng *rand.Rand) corpus.Stream {
	return corpus.Stream{corpus.Ones(uint64(1 + rng.Intn(2*cfg.Window))), shape.Noise(rng, length(cfg, rng), rng.Float64()/3)}
}

// drifting changes its density several times in each window.
func drifting(cfg impl.Config, rng *rand.Rand) (s corpus.Stream) {
	for left := length(cfg, rng); left > 0; {
		n := 1 + rng.Intn(cfg.Window/2+4)
		s = append(s, shape.Noise(rng, n, 1.4*rng.Float64()-0.2))
		left -= n
	}
	return s
}

// shrinkCase is a [gopter.Shrinker], whose type fixes the use of any.
func shrinkCase(v any) gopter.Shrink {
	c, _ := v.(corpus.Case)
	number := func(n int, set func(*impl.Config, int)) gopter.Shrink {
		return gen.IntShrinker(n).Map(func(smaller int) corpus.Case {
			out := c
			set(&out.Config, smaller)
			return out
		})
	}
	return gopter.ConcatShrinks(
		gen.SliceShrinker(shrinkWord)(c.Stream).Map(func(s corpus.Stream) corpus.Case {
			return corpus.Case{Config: c.Config, Stream: corpus.Stream{}.Append(s...)}
		}),
		number(c.Window, func(cfg *impl.Config, n int) { cfg.Window, cfg.MaxOnes = n, min(cfg.MaxOnes, n) }),
		number(c.K, func(cfg *impl.Config, n int) { cfg.K = n }),
		number(c.MaxOnes, func(cfg *impl.Config, n int) { cfg.MaxOnes = n }),
	).Filter(func(v any) bool {
		smaller, _ := v.(corpus.Case)
		return smaller.Validate() == nil
	})
}

func shrinkWord(v any) gopter.Shrink {
	w, _ := v.(corpus.Word)
	return gopter.ConcatShrinks(
		gen.UInt64Shrinker(w.Count).Map(func(n uint64) corpus.Word { return corpus.Word{Bits: w.Bits, Count: n} }),
		gen.StringShrinker(w.Bits).Map(func(bits string) corpus.Word { return corpus.Word{Bits: bits, Count: w.Count} }),
	)
}

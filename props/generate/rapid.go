package generate

import (
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/shape"
)

// Machine returns a rapid generator of cases. It draws a configuration and then
// runs a state machine, whose operations are sized by the window and the clock.
// Under [rapid.Check] its cases shrink by rapid's own means.
func Machine() *rapid.Generator[corpus.Case] { return bitMachine(corpus.Scope{}) }

func bitMachine(scope corpus.Scope) *rapid.Generator[corpus.Case] {
	return rapid.Custom(func(t *rapid.T) corpus.Case {
		m := &machine{}
		repeat(t, func(t *rapid.T) map[string]func(*rapid.T) {
			m.c.Config = scope.Pin(drawConfig(t))
			actions := map[string]func(*rapid.T){"bit": m.bit, "run": m.run}
			// Leaving some operations out of each case lets the others go deep: with
			// frequent resets and drains no window would ever fill.
			for _, op := range []struct {
				name   string
				action func(*rapid.T)
			}{
				{"burst", m.burst}, {"batch", m.batch}, {"gap", m.gap},
				{"drain", m.drain}, {"wrap", m.wrap}, {"reset", m.reset},
			} {
				if rapid.Bool().Draw(t, "with "+op.name) {
					actions[op.name] = op.action
				}
			}
			return actions
		})
		return fitGenerated(m.c, scope)
	})
}

func timedMachine(scope corpus.Scope) *rapid.Generator[corpus.Case] {
	return rapid.Custom(func(t *rapid.T) corpus.Case {
		var s *script
		var current *rapid.T
		repeat(t, func(t *rapid.T) map[string]func(*rapid.T) {
			current = t
			s = newScript(scope, func(n uint64) uint64 { return rapid.Uint64Max(max(n, 1)-1).Draw(current, "choice") })
			actions := map[string]func(*rapid.T){}
			for i, op := range operations {
				if i < basicOperations || rapid.Bool().Draw(t, "with "+op.name) {
					actions[op.name] = func(t *rapid.T) {
						current = t
						op.do(s)
					}
				}
			}
			return actions
		})
		current = t
		return s.finish(scope)
	})
}

// repeat is [rapid.T.Repeat] with 30 actions on average. That method takes their
// number from -short, -rapid.steps and RAPID_STEPS, so a seed or a stored input
// would not always mean the same case, and it needs the testing flags parsed.
//
// A slice that must have 30 elements gets 30 more on average, by the same draws.
// So the required ones do nothing but the set-up, and the actions follow.
func repeat(t *rapid.T, setUp func(*rapid.T) map[string]func(*rapid.T)) {
	var actions map[string]func(*rapid.T)
	var names *rapid.Generator[string]
	drawn, coin := 0, rapid.Bool()
	rapid.SliceOfN(rapid.Custom(func(t *rapid.T) bool {
		if drawn < shape.MeanActions {
			if coin.Draw(t, "filler"); drawn == shape.MeanActions-1 {
				actions = setUp(t)
				names = rapid.SampledFrom(slices.Sorted(maps.Keys(actions)))
			}
			drawn++
		} else {
			actions[names.Draw(t, "action")](t)
		}
		return true
	}), shape.MeanActions, 1<<20).Draw(t, "actions")
}

// rapid favours the low end of a range, and shrinks toward it. So in each
// switch below the simple choices come first, and the costly ones need luck twice.
func drawConfig(t *rapid.T) impl.Config {
	between := func(lo, hi int, label string) int { return rapid.IntRange(lo, hi).Draw(t, label) }
	var c impl.Config
	switch kind := between(0, 7, "window kind"); {
	case kind < 2:
		c.Window = between(1, 24, "window")
	case kind < 4:
		c.Window = 1<<between(2, 10, "window power") + between(0, 2, "window offset") - 1
	case kind == 6 && between(0, 63, "wide") == 42:
		c.Window = 1<<16 - 1 + between(0, 5000, "window offset")
	default:
		c.Window = 16 + between(0, 500, "window")
	}
	switch kind := between(0, 7, "k kind"); {
	case kind == 5 && c.Window <= wideAbove:
		c.K = c.Window + between(0, 3, "k offset")
	case kind == 6:
		c.K = between(1, 64, "k")
	default:
		c.K = between(1, 8, "k")
	}
	if rapid.Bool().Draw(t, "low maxOnes") {
		c.MaxOnes = between(1, c.Window, "maxOnes")
	}
	return c
}

type machine struct {
	c corpus.Case
	// now is the counters' clock.
	now uint64
}

func (m *machine) add(words ...corpus.Word) {
	m.c.Stream = m.c.Stream.Append(words...)
	m.now += corpus.Stream(words).Len()
}

// span draws a length: a short one, or one near the window or a part of it.
func (m *machine) span(t *rapid.T) uint64 {
	n := uint64(m.c.Window)
	offset := rapid.Uint64Range(0, 2).Draw(t, "offset")
	switch rapid.IntRange(0, 5).Draw(t, "span kind") {
	case 0:
		return rapid.Uint64Range(1, 2*n+8).Draw(t, "span")
	case 1:
		return n + offset - 1
	case 2:
		return n/2 + offset
	case 3:
		return n/8 + offset
	case 4:
		return uint64(m.c.Slots()) + offset - 1
	}
	return 2*n + offset - 1
}

func drawBit(t *rapid.T) string { return rapid.SampledFrom([]string{"0", "1"}).Draw(t, "bit") }

func (m *machine) bit(t *rapid.T) { m.add(corpus.Word{Bits: drawBit(t), Count: 1}) }

func (m *machine) run(t *rapid.T) { m.add(corpus.Word{Bits: drawBit(t), Count: m.span(t)}) }

// burst repeats some 1s and some 0s.
func (m *machine) burst(t *rapid.T) {
	pattern := strings.Repeat("1", rapid.IntRange(1, 8).Draw(t, "ones")) + strings.Repeat("0", rapid.IntRange(0, 30).Draw(t, "zeros"))
	m.add(corpus.Word{Bits: pattern, Count: m.span(t)/uint64(len(pattern)) + 1})
}

// batch adds free bits as one word, which counters with AddBits get at once.
func (m *machine) batch(t *rapid.T) {
	var bits strings.Builder
	for _, b := range rapid.SliceOfN(rapid.Bool(), 1, 16).Draw(t, "bits") {
		if b {
			bits.WriteByte('1')
		} else {
			bits.WriteByte('0')
		}
	}
	n := 64*rapid.Uint64Range(0, 3).Draw(t, "words") + rapid.Uint64Range(0, 63).Draw(t, "more bits")
	m.add(corpus.Word{Bits: shape.Spell(corpus.Word{Bits: bits.String()}, 0, n), Count: 1})
}

// gap adds two 1s that lie N−1, N or N+1 steps apart.
func (m *machine) gap(t *rapid.T) {
	distance := uint64(m.c.Window) + rapid.Uint64Range(0, 2).Draw(t, "offset") - 1
	m.add(corpus.Ones(1), corpus.Zeros(max(distance, 1)-1), corpus.Ones(1))
}

func (m *machine) drain(t *rapid.T) { m.add(corpus.Zeros(uint64(m.c.Window) - 1 + m.span(t))) }

// wrap waits until the clock, or the time since the last 1, is about to
// overflow, and then sends 1s.
func (m *machine) wrap(t *rapid.T) {
	wrap, short := rapid.SampledFrom(wraps[:]).Draw(t, "wrap"), m.span(t)
	from := m.now
	if rapid.Bool().Draw(t, "by age") {
		from = 0
	}
	m.add(untilWrap(from, m.c.Window, wrap, short), corpus.Ones(m.span(t)))
}

func (m *machine) reset(*rapid.T) {
	m.add(corpus.Reset)
	m.now = 0
}

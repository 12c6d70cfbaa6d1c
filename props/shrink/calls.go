package shrink

import (
	"math/rand/v2"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/shape"
)

// The passes in this file shrink a timed case.

// fewCalls is the most calls that are spelt out one by one, and harmless the
// largest weight or wait that cannot be what makes a call slow.
const (
	fewCalls = 64
	harmless = 1 << 10
)

func rankCalls(calls corpus.Calls) []uint64 {
	var resets, waits, events uint64
	for _, c := range calls {
		if waits, events = waits+c.Wait*c.Count, events+c.Events*c.Count; c.Count == 0 {
			resets++
		}
	}
	return []uint64{resets, events, waits, uint64(len(calls))}
}

func (s *shrinker) withCalls(parts ...corpus.Calls) bool {
	c := s.best
	c.Calls = append(corpus.Calls{}, slices.Concat(parts...)...)
	return s.try(c)
}

// edit tries the best case with some calls in place of call i.
func (s *shrinker) edit(i int, with ...corpus.Call) bool {
	return s.withCalls(s.best.Calls[:i], corpus.Calls{}.Append(with...), s.best.Calls[i+1:])
}

// tryTinyCalls tries an ask alone, an add and an ask, and then one more call between them.
func (s *shrinker) tryTinyCalls() {
	for length := 1; length <= 3 && uint64(length) <= s.best.Len(); length++ {
		for _, cfg := range s.smallConfigs([]int{1, 2, 3, 4}, []int{1, 2}) {
			n := uint64(cfg.Window)
			waits := []uint64{0, 1, n - 1, n, n + 1, 2 * n}
			slices.Sort(waits)
			if s.eachScript(corpus.Case{Config: cfg, Calls: corpus.Calls{}}, slices.Compact(waits), length) {
				return
			}
		}
	}
}

// eachScript tries c with every choice of left more calls, until one wins.
func (s *shrinker) eachScript(c corpus.Case, waits []uint64, left int) bool {
	if left == 0 || s.spent() {
		return s.try(c)
	}
	calls, weights := c.Calls, []uint64{0, 1}
	if left == 1 {
		weights = weights[:1]
	} else if len(calls) == 0 {
		weights = weights[1:]
	}
	for _, events := range weights {
		for _, wait := range waits {
			if len(calls) == 0 && wait > 1 {
				break
			}
			if c.Calls = append(slices.Clip(calls), corpus.Call{Wait: wait, Events: events, Count: 1}); s.eachScript(c, waits, left-1) {
				return true
			}
		}
	}
	return false
}

// dropCalls takes calls out: with the time that they took, and leaving that to pass.
func (s *shrinker) dropCalls() {
	for size := (len(s.best.Calls) + 1) / 2; size > 0; size /= 2 {
		for i := 0; i+size < len(s.best.Calls) && !s.spent(); {
			calls := s.best.Calls
			next, rest := calls[i+size], calls[i+size+1:]
			late := corpus.Call{Wait: calls[i:i+size].End() + next.Wait, Events: next.Events, Count: 1}
			if next.Count--; s.withCalls(calls[:i], calls[i+size:]) {
				continue
			}
			if calls[i+size].Count == 0 || !s.withCalls(calls[:i], corpus.Calls{late}.Append(next), rest) {
				i += size
			}
		}
	}
}

// fewerRepeats cuts each repeat, at either end, and spells out what is left of it.
func (s *shrinker) fewerRepeats() {
	for i := 0; i < len(s.best.Calls) && !s.spent(); i++ {
		c := s.best.Calls[i]
		for _, n := range below(c.Count) {
			kept, late := c, corpus.Call{Wait: (c.Count - n + 1) * c.Wait, Events: c.Events, Count: 1}
			fewer := corpus.Call{Wait: c.Wait, Events: c.Events, Count: n - 1}
			if kept.Count = n; s.edit(i, kept) || s.edit(i, late, fewer) || s.edit(i, corpus.Call{Wait: c.Wait * c.Count / n, Events: c.Events, Count: n}) {
				return
			}
		}
		if c.Count > 1 && c.Events > 0 && c.Count <= corpus.MaxEvents/c.Events && s.edit(i, corpus.Call{Wait: c.Wait * c.Count, Events: c.Events * c.Count, Count: 1}) {
			return
		}
	}
	// Taking a single call out of the middle of a repeat shortens the case too.
	if s.best.Len() <= fewCalls {
		calls := singly(s.best.Calls)
		for i := 0; i+1 < len(calls); i++ {
			next := calls[i+1]
			if next.Wait += calls[i].Wait; next.Count > 0 && s.withCalls(calls[:i], corpus.Calls{next}, calls[i+2:]) {
				return
			}
		}
	}
}

func singly(calls corpus.Calls) (out corpus.Calls) {
	for _, c := range calls {
		for range max(1, c.Count) {
			out = append(out, corpus.Call{Wait: c.Wait, Events: c.Events, Count: min(1, c.Count)})
		}
	}
	return out
}

// joinCalls makes one add of two, at the time of either, and one repeat of equal calls.
func (s *shrinker) joinCalls() {
	for i := 1; i < len(s.best.Calls) && !s.spent(); i++ {
		calls := s.best.Calls
		a, b := calls[i-1], calls[i]
		if a.Wait == b.Wait && a.Events == b.Events && min(a.Count, b.Count) > 0 && a.Count+b.Count > 3 &&
			s.withCalls(calls[:i-1], corpus.Calls{{Wait: a.Wait, Events: a.Events, Count: a.Count + b.Count}}, calls[i+1:]) {
			i--
			continue
		}
		if a.Count != 1 || b.Count != 1 || a.Events == 0 || b.Events == 0 || a.Events+b.Events > corpus.MaxEvents {
			continue
		}
		early, late, rest := a, b, slices.Clone(calls[i+1:])
		early.Events, late.Events, late.Wait = a.Events+b.Events, a.Events+b.Events, a.Wait+b.Wait
		if len(rest) > 0 && rest[0].Count == 1 {
			rest[0].Wait += b.Wait
		}
		if s.withCalls(calls[:i-1], corpus.Calls{late}, calls[i+1:]) || s.withCalls(calls[:i-1], corpus.Calls{early}, rest) {
			return
		}
	}
}

// smaller returns values to try in place of a weight or a wait.
func (s *shrinker) smaller(n uint64) []uint64 {
	if n == 0 {
		return nil
	}
	return slices.DeleteFunc(append([]uint64{0}, below(n)...), func(v uint64) bool { return s.Slow && v > harmless })
}

// lowerWeights lowers all weights together, and then each. A weight of 0 makes an ask.
func (s *shrinker) lowerWeights() {
	var heaviest uint64
	for _, c := range s.best.Calls {
		heaviest = max(heaviest, c.Events)
	}
	for _, most := range s.smaller(heaviest) {
		if most > 0 && s.try(corpus.Scope{MaxTime: corpus.MaxBits, MaxEvents: most}.Clamp(s.best)) {
			return
		}
	}
	for i := 0; i < len(s.best.Calls) && !s.spent(); i++ {
		c := s.best.Calls[i]
		for _, c.Events = range s.smaller(c.Events) {
			if s.edit(i, c) {
				i--
				break
			}
		}
	}
}

// shortenWaits shortens each wait, by any amount and by whole windows and wraps.
func (s *shrinker) shortenWaits() {
	for i := 0; i < len(s.best.Calls) && !s.spent(); i++ {
		c, window := s.best.Calls[i], uint64(s.best.Window)
		old := c.Wait
		for _, c.Wait = range append([]uint64{old % window, old%window + window, old % (1 << 32)}, s.smaller(old)...) {
			if c.Wait < old && (!s.Slow || c.Wait <= harmless+2*window) && s.edit(i, c) {
				i--
				break
			}
		}
	}
}

// tryNearCalls makes random changes to a few calls and the configuration at once,
// to get out of a minimum that no single edit can leave.
func (s *shrinker) tryNearCalls() {
	const tries, longest = 1000, 12
	n := s.best.Len()
	if n <= 2 || n > longest || s.Slow {
		return
	}
	rng := rand.New(rand.NewPCG(n, uint64(s.best.Window)))
	for range tries {
		cfg := s.best.Config
		if rng.IntN(2) == 0 {
			cfg.K = 1 + rng.IntN(4)
			cfg = s.Scope.Pin(impl.Config{Window: max(cfg.K*(1+rng.IntN(4)), s.MinWindow), K: cfg.K})
		}
		c := shape.Rescale(s.best, cfg, 0)
		c.Calls = singly(c.Calls)
		if rng.IntN(3) > 0 {
			i := rng.IntN(len(c.Calls) - 1)
			c.Calls = slices.Delete(c.Calls, i, i+1)
		}
		for range 1 + rng.IntN(3) {
			if call := &c.Calls[rng.IntN(len(c.Calls))]; call.Count > 0 {
				call.Wait = rng.Uint64N(uint64(c.Window) + 2)
			}
		}
		if s.try(c) || s.spent() {
			return
		}
	}
}

// Package shrink makes a failing case smaller. All it asks is whether a case still
// fails that way.
package shrink

import (
	"cmp"
	"context"
	"crypto/sha256"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
)

const (
	// shrinkBudget is the steps that one shrink may check, some 10 s of work. It is
	// counted in steps so that the outcome does not depend on the machine.
	shrinkBudget = 1 << 24
	// runCost is the cost of starting a run, in steps.
	runCost = 50
	// Each hang costs a timeout, so a shrink allows few more. It allows still fewer
	// in this process, where each keeps a core busy for good.
	maxHangs, maxStuck = 12, 3
)

// Problem is a failure to shrink.
type Problem struct {
	// Fails says whether c still fails that way. It may refuse a case of more than maxSteps.
	Fails func(c corpus.Case, maxSteps uint64) Trial
	// ByWord is set if the failure depends on how the stream is cut into words.
	ByWord bool
	// Ring is set if the counter may need a k that divides its window.
	Ring bool
	// Slow is set if a call takes too long. A large weight or wait then stays as it
	// is, since the smallest that fails would fail only now and then.
	Slow bool
	// The result keeps to Scope, and has a window of MinWindow or more.
	Scope     corpus.Scope
	MinWindow int
	// Budget is the most steps to check, or 0 for 2^24.
	Budget int64
}

// Trial is the result of one case.
type Trial struct {
	// FailsAt is the step at which the case fails that way, or 0.
	FailsAt uint64
	// Steps is the work done. Hung is set if that has cost a core for good.
	Steps uint64
	Hung  bool
	// Kept, if set, is called if the case becomes the best so far.
	Kept func()
}

// Smallest returns the smallest case it can find that fails as c does at the
// given step: fewest bits or calls first, then the smallest window, k and MaxOnes. If ctx ends,
// it returns the best so far. shortest is set if every shorter stream was tried
// with that configuration.
func Smallest(ctx context.Context, c corpus.Case, step uint64, p Problem) (best corpus.Case, shortest bool) {
	s := &shrinker{Problem: p, ctx: ctx, best: upTo(c, step), failsAt: step, budget: cmp.Or(p.Budget, shrinkBudget), tried: map[[sha256.Size]byte]bool{}}
	if s.best.MaxOnes == s.best.Window {
		s.best.MaxOnes = 0
	}
	s.settle()
	return s.best, s.shortest == s.best.String()
}

type shrinker struct {
	Problem
	ctx     context.Context
	best    corpus.Case
	failsAt uint64
	// wins counts the improvements, and shortest names the last case for which
	// every shorter stream was tried.
	wins     int
	shortest string

	budget int64
	hangs  int
	tried  map[[sha256.Size]byte]bool
}

// settle runs the passes, the cheap and bold ones first. After any pass that
// wins, it goes back to the first.
func (s *shrinker) settle() {
	passes := []func(){
		s.readAll, s.tidy, s.rescale, s.lowerParameters, s.dropWords, s.shortenRuns, s.silenceWords, s.joinWords,
		s.dropBits, s.narrowByOne, s.flatten, s.tryAllShorter, s.tryNeighbours, s.tryOtherWindows,
	}
	if s.best.Timed() {
		s.tryTinyCalls()
		passes = []func(){s.readAll, s.dropCalls, s.fewerRepeats, s.rescale, s.lowerParameters, s.joinCalls, s.lowerWeights, s.shortenWaits, s.tryNearCalls}
	} else {
		s.tryTiny()
		s.tryPlainShapes()
	}
	for i := 0; i < len(passes) && !s.spent(); i++ {
		wins := s.wins
		if passes[i](); s.wins > wins {
			i = -1
		}
	}
}

func (s *shrinker) spent() bool { return s.budget <= 0 || s.hangs >= maxHangs || s.ctx.Err() != nil }

// try runs c, and keeps it, cut at the violation, if it fails alike and is then
// smaller than the best.
func (s *shrinker) try(c corpus.Case) bool {
	if c.MaxOnes == c.Window || c.MaxOnes > c.Window && !c.Timed() {
		c.MaxOnes = 0
	}
	c = upTo(c, s.best.Len())
	if s.spent() || c.Len() == 0 || c.Validate() != nil || c.Window < s.MinWindow || !s.Scope.Holds(c) {
		return false
	}
	if s.Slow && c.Len() == s.best.Len() && Compare(c, s.best) >= 0 {
		return false // not worth a timeout
	}
	id := sha256.Sum256([]byte(c.String()))
	if s.tried[id] {
		return false
	}
	s.tried[id] = true

	trial := s.Fails(c, uint64(s.budget))
	s.budget -= runCost + int64(trial.Steps)*int64(shape.StepCost+min(c.Window, c.Slots()))/int64(shape.StepCost+min(c.Window, 36))
	if trial.Hung {
		s.hangs += maxHangs / maxStuck
	} else if s.Slow && trial.FailsAt > 0 {
		s.hangs++
	}
	if c = upTo(c, trial.FailsAt); trial.FailsAt == 0 || Compare(c, s.best) >= 0 {
		return false
	}
	s.best, s.failsAt = c, trial.FailsAt
	if trial.Kept != nil {
		trial.Kept()
	}
	s.wins++
	return true
}

// upTo returns c up to a step. A timed case then ends in an ask, so that it shows
// the wrong answer to anyone who makes just its calls.
func upTo(c corpus.Case, step uint64) corpus.Case {
	if c = shape.Through(c, step); len(c.Calls) > 0 && c.Calls[len(c.Calls)-1].Events > 0 {
		c.Calls = append(c.Calls, corpus.Call{Count: 1})
	}
	return c
}

// with tries the best configuration on the given parts of a stream, joined.
func (s *shrinker) with(parts ...corpus.Stream) bool {
	return s.try(corpus.Case{Config: s.best.Config, ReadLast: s.best.ReadLast, Stream: corpus.Stream{}.Append(slices.Concat(parts...)...)})
}

// Compare orders cases from the simplest: by bits or calls, configuration, resets
// and events, and then the tidy spelling before any other.
func Compare(a, b corpus.Case) int {
	if order := cmp.Or(cmp.Compare(a.Len(), b.Len()), shape.CompareConfigs(a.Config, b.Config), cmp.Compare(a.ReadLast, b.ReadLast)); order != 0 {
		return order
	}
	if a.Timed() || b.Timed() {
		return slices.Compare(rankCalls(a.Calls), rankCalls(b.Calls))
	}
	rank := func(s corpus.Stream) []uint64 {
		var resets, untidy uint64
		for _, w := range s {
			if w == corpus.Reset {
				resets++
			}
		}
		tidy := s.Tidy()
		if !slices.Equal(s, tidy) {
			untidy = 1
		}
		return []uint64{resets, s.Ones(), uint64(len(tidy.String())), untidy, uint64(len(s.String()))}
	}
	return slices.Compare(rank(a.Stream), rank(b.Stream))
}

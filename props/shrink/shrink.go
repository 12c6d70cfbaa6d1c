// Package shrink makes a failing case smaller. All it asks is whether a case still
// fails that way.
package shrink

import (
	"cmp"
	"context"
	"crypto/sha256"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/props/internal/shape"
)

const (
	// shrinkBudget is the steps that one shrink may check, some 10 s of work. It is
	// counted in steps so that the outcome does not depend on the machine.
	shrinkBudget = 1 << 24
	// runCost is the cost of starting a run, in steps.
	runCost = 50
	// A counter that hangs in this process keeps a core busy for good, so a shrink
	// allows it few more hangs.
	maxHangs = 3
)

// Problem is a failure to shrink.
type Problem struct {
	// Fails says whether c still fails that way. It may refuse a case of more than maxSteps.
	Fails func(c corpus.Case, maxSteps uint64) Trial
	// ByWord is set if the failure depends on how the stream is cut into words.
	ByWord bool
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

// Smallest returns the smallest case it can find that fails as c does at its last
// step: fewest bits first, then the smallest window, k and MaxOnes. If ctx ends,
// it returns the best so far. shortest is set if every shorter stream was tried
// with that configuration.
func Smallest(ctx context.Context, c corpus.Case, p Problem) (best corpus.Case, shortest bool) {
	s := &shrinker{Problem: p, ctx: ctx, best: corpus.Case{Config: c.Config, Stream: c.Stream}, budget: shrinkBudget, tried: map[[sha256.Size]byte]bool{}}
	if s.best.MaxOnes == s.best.Window {
		s.best.MaxOnes = 0
	}
	s.settle()
	return s.best, s.shortest == s.best.String()
}

type shrinker struct {
	Problem
	ctx  context.Context
	best corpus.Case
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
	s.tryTiny()
	s.tryPlainShapes()
	passes := []func(){
		s.tidy, s.rescale, s.lowerParameters, s.dropWords, s.shortenRuns, s.silenceWords,
		s.dropBits, s.narrowByOne, s.flatten, s.tryAllShorter, s.tryNeighbours, s.tryOtherWindows,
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
	if c.MaxOnes >= c.Window {
		c.MaxOnes = 0
	}
	c.Stream = c.Stream.Slice(0, s.best.Stream.Len())
	if s.spent() || len(c.Stream) == 0 || c.Validate() != nil {
		return false
	}
	id := sha256.Sum256([]byte(c.String()))
	if s.tried[id] {
		return false
	}
	s.tried[id] = true

	trial := s.Fails(c, uint64(s.budget))
	s.budget -= runCost + int64(trial.Steps)*int64(shape.StepCost+min(c.Window, c.Slots()))/int64(shape.StepCost+min(c.Window, 36))
	if trial.Hung {
		s.hangs++
	}
	if c.Stream = c.Stream.Slice(0, trial.FailsAt); trial.FailsAt == 0 || Compare(c, s.best) >= 0 {
		return false
	}
	s.best = c
	if trial.Kept != nil {
		trial.Kept()
	}
	s.wins++
	return true
}

// with tries the best configuration on the given parts of a stream, joined.
func (s *shrinker) with(parts ...corpus.Stream) bool {
	return s.try(corpus.Case{Config: s.best.Config, Stream: corpus.Stream{}.Append(slices.Concat(parts...)...)})
}

// Compare orders cases from the simplest: by bits, configuration, resets
// and 1s, and then the tidy spelling before any other.
func Compare(a, b corpus.Case) int {
	if order := cmp.Or(cmp.Compare(a.Stream.Len(), b.Stream.Len()), shape.CompareConfigs(a.Config, b.Config)); order != 0 {
		return order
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

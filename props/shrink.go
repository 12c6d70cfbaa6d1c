package props

import (
	"cmp"
	"context"
	"crypto/sha256"
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
)

const (
	// shrinkBudget is the steps that one shrink may check, some 10 s of work. It is
	// counted in steps so that the outcome does not depend on the machine.
	shrinkBudget = 1 << 24
	// runCost is the cost of starting a run, in steps.
	runCost = 50
	// shrinkTime stops a shrink of a slow program, which would take far longer over its budget.
	shrinkTime = 30 * time.Second
	// A counter that hangs in this process keeps a core busy for good, so a shrink
	// allows it few more hangs, and gives up on each sooner.
	maxHangs       = 3
	shrinkPatience = time.Second
)

// Shrink returns the smallest case it can find that fails as c does at v:
// fewest bits first, then the smallest window, k and MaxOnes. If ctx ends, it
// returns the best so far.
func Shrink(ctx context.Context, subjects []Subject, c corpus.Case, v Violation) Failure {
	limited, cancel := context.WithTimeout(ctx, shrinkTime)
	defer cancel()
	s := &shrinker{
		ctx: limited, subjects: subjects, violation: v,
		best:   corpus.Case{Config: c.Config, Stream: c.Stream.Slice(0, v.Step)},
		budget: shrinkBudget, tried: map[[sha256.Size]byte]bool{},
	}
	if s.best.MaxOnes == s.best.Window {
		s.best.MaxOnes = 0
	}
	s.settle()

	f := Failure{Violation: s.violation, Case: s.best, FoundBits: c.Stream.Len(), Shortest: s.shortest == s.best.String()}
	f.Case.Why = "Fails " + v.String() + "."
	// An interrupt has cut the shrinking short, and should not cost the report too.
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shrinkTime/3)
	defer cancel()
	f.Examine(grace, subjects)
	return f
}

type shrinker struct {
	ctx      context.Context
	subjects []Subject

	best      corpus.Case
	violation Violation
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

	res := Run(s.ctx, s.subjects, c, Options{Until: s.violation.Key, MaxSteps: uint64(s.budget), Patience: shrinkPatience})
	s.budget -= runCost + int64(res.Tally.Steps)*int64(stepCost+min(c.Window, c.Slots()))/int64(stepCost+min(c.Window, 36))
	if res.Hung {
		s.hangs++
	}
	v, ok := res.Find(s.violation.Key)
	if !ok {
		return false
	}
	if c.Stream = c.Stream.Slice(0, v.Step); CompareCases(c, s.best) >= 0 {
		return false
	}
	s.best, s.violation = c, v
	s.wins++
	return true
}

// with tries the best configuration on the given parts of a stream, joined.
func (s *shrinker) with(parts ...corpus.Stream) bool {
	return s.try(corpus.Case{Config: s.best.Config, Stream: corpus.Stream{}.Append(slices.Concat(parts...)...)})
}

// Find returns the violation with the given key.
func (r Result) Find(key Key) (Violation, bool) {
	i := slices.IndexFunc(r.Violations, func(v Violation) bool { return v.Key == key })
	if i < 0 {
		return Violation{}, false
	}
	return r.Violations[i], true
}

// CompareCases orders cases from the simplest: by bits, configuration, resets
// and 1s, and then the tidy spelling before any other.
func CompareCases(a, b corpus.Case) int {
	if order := cmp.Or(cmp.Compare(a.Stream.Len(), b.Stream.Len()), compareConfigs(a.Config, b.Config)); order != 0 {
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

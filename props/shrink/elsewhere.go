package shrink

import (
	"math/rand/v2"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
)

// The passes in this file look for the same failure in other streams.

const (
	// tinyBits is the longest stream that is tried in full before anything else,
	// and fewBits the longest case that ends with every shorter stream tried.
	tinyBits = 4
	fewBits  = 13
)

// each tries every stream of n bits, and reports whether one won.
func (s *shrinker) each(cfg impl.Config, n uint64) (won bool) {
	bits := make([]byte, n)
	for pattern := 0; pattern < 1<<n && n <= s.best.Stream.Len() && !s.spent(); pattern++ {
		for i := range bits {
			bits[i] = '0' + byte(pattern>>i&1)
		}
		won = s.try(corpus.Case{Config: cfg, Stream: corpus.Stream{{Bits: string(bits), Count: 1}}}) || won
	}
	return won
}

// tryTiny goes first because most faults in the wild show in a few bits, and
// because each win costs a whole timeout when the failure is a hang.
func (s *shrinker) tryTiny() {
	for n := uint64(1); n <= tinyBits; n++ {
		for window := 1; window <= 3; window++ {
			for _, k := range []int{1, 2, 4} {
				if s.each(impl.Config{Window: window, K: k}, n) {
					return
				}
			}
		}
	}
}

// tryPlainShapes tries a burst and a silence on small windows: the quickest way
// to merges, and to their expiry.
func (s *shrinker) tryPlainShapes() {
	for window := uint64(2); window <= 64 && window < 2*s.best.Stream.Len() && s.best.Stream.Len() > tinyBits; window += 1 + window/12 {
		for k := 1; k <= 3; k++ {
			for _, maxOnes := range []int{0, 1} {
				cfg := impl.Config{Window: int(window), K: k, MaxOnes: maxOnes}
				s.try(corpus.Case{Config: cfg, Stream: corpus.Stream{corpus.Ones(3*window + 8)}})
				s.try(corpus.Case{Config: cfg, Stream: corpus.Stream{corpus.Ones(window), corpus.Zeros(window), corpus.Ones(window)}})
			}
		}
	}
}

// tryAllShorter proves a short case the shortest for its configuration. A run
// checks every step, so the streams one bit shorter cover all shorter ones.
func (s *shrinker) tryAllShorter() {
	n := s.best.Stream.Len()
	if n > fewBits || slices.Contains(s.best.Stream, corpus.Reset) {
		return
	}
	won := s.each(s.best.Config, n-1)
	// A batch's failure depends on how the stream is cut into words, too.
	if !won && !s.spent() && !s.ByWord {
		s.shortest = s.best.String()
	}
}

// tryNeighbours makes random changes to the stream and the configuration at
// once, to get out of a minimum that no single edit can leave.
func (s *shrinker) tryNeighbours() {
	const tries, longest = 3000, 400
	n := s.best.Stream.Len()
	if n <= tinyBits || n > longest {
		return
	}
	rng := rand.New(rand.NewPCG(n, uint64(s.best.Window)))
	for range tries {
		c := s.best
		c.Window += rng.IntN(3) - rng.IntN(c.Window/2+2)
		if rng.IntN(2) == 0 {
			c.K = 1 + rng.IntN(4)
		}
		if rng.IntN(2) == 0 {
			c.MaxOnes = rng.IntN(max(c.Window, 1))
		}
		for range rng.IntN(4) {
			from := rng.Uint64N(n)
			run := corpus.Word{Bits: string('0' + byte(rng.IntN(2))), Count: rng.Uint64N(n/3 + 1)}
			c.Stream = slices.Concat(c.Stream.Slice(0, from).Append(run), c.Stream.Slice(from+rng.Uint64N(n/2+1), corpus.MaxBits))
		}
		if s.try(c) || s.spent() {
			return
		}
	}
}

// tryOtherWindows is for a case that is mostly one long silence. A fault at the
// clock's wrap can show sooner in a larger window.
func (s *shrinker) tryOtherWindows() {
	if s.best.Stream.Len() <= 2*s.best.Steps() {
		return
	}
	for _, window := range []int{impl.MaxWindow, 1 << 20, 1 << 10} {
		s.tryWindow(window)
	}
	for window := 1; window <= corpus.IdleSteps; window++ {
		s.tryWindow(window)
	}
}

// tryWindow takes one zero out of the silence, and gives the case another window.
func (s *shrinker) tryWindow(window int) {
	middle := s.best.Stream.Len() / 2 // which lies in the silence
	c := corpus.Case{Config: s.best.Config, Stream: slices.Concat(s.head(middle), s.tail(middle+1)).Tidy()}
	if c.Window = window; c.Steps() <= 4*s.best.Steps() {
		s.try(c)
	}
}

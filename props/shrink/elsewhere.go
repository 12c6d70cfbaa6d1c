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
		for _, cfg := range s.smallConfigs([]int{1, 2, 3}, []int{1, 2, 4}) {
			if s.each(cfg, n) {
				return
			}
		}
	}
}

// smallConfigs pairs the windows and ks, or the smallest that are allowed in their place.
func (s *shrinker) smallConfigs(windows, ks []int) (configs []impl.Config) {
	if len(s.Scope.Windows) > 0 {
		windows = slices.Sorted(slices.Values(s.Scope.Windows))
	} else if s.MinWindow > 1 {
		windows = []int{s.MinWindow}
	}
	if len(s.Scope.Ks) > 0 {
		ks = slices.Sorted(slices.Values(s.Scope.Ks))
	}
	for _, window := range windows {
		for _, k := range ks {
			configs = append(configs, impl.Config{Window: window, K: k})
		}
	}
	return configs
}

// tryPlainShapes tries a burst and a silence on small windows: the quickest way
// to merges, and to their expiry.
func (s *shrinker) tryPlainShapes() {
	var windows []int
	for window := 2; window <= 64; window += 1 + window/12 {
		windows = append(windows, window)
	}
	for _, cfg := range s.smallConfigs(windows, []int{1, 2, 3}) {
		n := uint64(cfg.Window)
		if n >= 2*s.best.Len() || s.best.Len() <= tinyBits || n > 1<<17 {
			continue
		}
		if n > 64 { // beyond the tiny streams' reach
			s.try(corpus.Case{Config: cfg, Stream: corpus.Stream{corpus.Ones(1), corpus.Zeros(n), corpus.Ones(1)}})
		}
		for _, cfg.MaxOnes = range []int{0, 1} {
			s.try(corpus.Case{Config: cfg, Stream: corpus.Stream{corpus.Ones(3*n + 8)}})
			s.try(corpus.Case{Config: cfg, Stream: corpus.Stream{corpus.Ones(n), corpus.Zeros(n), corpus.Ones(n)}})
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
	// Other ways to cut the stream into words were not tried.
	if !won && !s.spent() && !s.ByWord && s.best.ReadLast == 0 {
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
	if s.best.ReadLast > 0 || s.best.Stream.Len() <= 2*s.best.Steps() {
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

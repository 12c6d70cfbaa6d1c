package shrink

import (
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/shape"
)

// The passes in this file edit the best case.

// tidy respells the stream, which also shows its runs to the other passes.
func (s *shrinker) tidy() { s.with(s.best.Stream.Tidy()) }

// below returns values to try in place of n, the boldest first: small numbers,
// powers of two and their neighbours, and then ever closer to n.
func below(n uint64) []uint64 {
	var values []uint64
	for power := uint64(2); power-1 < n; power *= 2 {
		values = append(values, power-1, power, power+1)
	}
	for cut := n / 2; cut > 0; cut /= 2 {
		values = append(values, n-cut)
	}
	slices.Sort(values)
	return slices.DeleteFunc(slices.Compact(values), func(v uint64) bool { return v >= n })
}

// rescale shrinks the window, MaxOnes and the steps together. Deleting steps
// alone gets stuck, because it moves every expiry.
func (s *shrinker) rescale() {
	c := s.best
	for _, n := range s.windowsBelow() {
		cfg := impl.Config{Window: n, K: c.K, MaxOnes: c.MaxOnes}
		if !c.Timed() {
			cfg.MaxOnes = int((uint64(c.MaxOnes)*uint64(n) + uint64(c.Window) - 1) / uint64(c.Window))
		}
		// A ring mostly needs a k that divides its window.
		for _, cfg.K = range s.ksFor(n) {
			same := c
			if same.Config = cfg; s.try(shape.Rescale(c, cfg, 2)) || s.try(shape.Rescale(c, cfg, 0)) || s.try(same) {
				return
			}
		}
	}
}

// windowsBelow returns the windows to try in place of the best one, the smallest first.
func (s *shrinker) windowsBelow() []int {
	windows := slices.Clone(s.Scope.Windows)
	if len(windows) == 0 {
		windows = append(windows, s.MinWindow)
		for _, n := range below(uint64(s.best.Window)) {
			if windows = append(windows, int(n)); s.divides() {
				windows = append(windows, int(n)/s.best.K*s.best.K)
			}
		}
	}
	slices.Sort(windows)
	return slices.DeleteFunc(slices.Compact(windows), func(n int) bool { return n < max(1, s.MinWindow) || n >= s.best.Window })
}

// divides reports whether the failure may be that of a ring, whose k divides its window.
func (s *shrinker) divides() bool { return s.Ring && s.best.Window%s.best.K == 0 }

func (s *shrinker) ksFor(window int) []int {
	if s.divides() {
		return []int{s.best.K, 1, 2, window}
	}
	return []int{s.best.K}
}

// lowerParameters also tries a few larger values, with which the same stream may
// fail sooner: a tighter bound, or fewer slots.
func (s *shrinker) lowerParameters() {
	ks := append(below(uint64(s.best.K)), 2, 4, 16)
	for _, k := range s.Scope.Ks {
		ks = append(ks, uint64(k))
	}
	for _, k := range ks {
		for _, maxOnes := range []int{s.best.MaxOnes, 1} {
			c := s.best
			c.K, c.MaxOnes = int(k), maxOnes
			s.try(c)
		}
	}
	for _, maxOnes := range append([]uint64{0}, below(uint64(s.best.Ones()))...) {
		c := s.best
		c.MaxOnes = int(maxOnes)
		s.try(c)
	}
}

// readAll tries to do without the unread steps, or with fewer checked ones between them.
func (s *shrinker) readAll() {
	if c := s.best.Head(s.failsAt); c.ReadLast > 0 {
		if c.ReadLast = 0; c.Steps() > 1<<16 || !s.try(c) {
			c.ReadLast = 1
			s.try(c)
		}
	}
}

// joinWords takes out a read or the end of a batch.
func (s *shrinker) joinWords() {
	const longest = 1 << 8
	for i := 1; s.ByWord && i < len(s.best.Stream) && !s.spent(); i++ {
		stream := s.best.Stream
		joined := corpus.Word{Bits: stream[i].Bits, Count: stream[i-1].Count + stream[i].Count}
		if a, b := stream[i-1], stream[i]; a == corpus.Reset || b == corpus.Reset || a.Bits != b.Bits && a.Len()+b.Len() > longest {
			continue
		} else if a.Bits != b.Bits {
			joined = corpus.Word{Bits: shape.Spell(a, 0, a.Len()) + shape.Spell(b, 0, b.Len()), Count: 1}
		}
		if s.with(stream[:i-1], corpus.Stream{joined}, stream[i+1:]) {
			i--
		}
	}
}

func (s *shrinker) dropWords() {
	for size := (len(s.best.Stream) + 1) / 2; size > 0; size /= 2 {
		for i := 0; i+size <= len(s.best.Stream) && !s.spent(); {
			if !s.with(s.best.Stream[:i], s.best.Stream[i+size:]) {
				i += size
			}
		}
	}
}

// shortenRuns cuts each count by as much as it can.
func (s *shrinker) shortenRuns() {
	for i := 0; i < len(s.best.Stream) && !s.spent(); i++ {
		stream := s.best.Stream
		for _, n := range below(stream[i].Count) {
			shorter := corpus.Stream{{Bits: stream[i].Bits, Count: n}}
			if s.with(stream[:i], shorter, stream[i+1:]) {
				i--
				break
			}
		}
	}
}

// silenceWords turns all but the end of a word into 0s. That keeps the clock,
// which a fault at its wrap depends on.
func (s *shrinker) silenceWords() {
	var end uint64
	for _, w := range s.best.Stream {
		if end += w.Len(); w.Silent() {
			continue
		}
		for _, kept := range append([]uint64{0}, below(w.Len())...) {
			if s.with(slices.Concat(s.head(end-w.Len()).Append(corpus.Zeros(w.Len()-kept)), s.tail(end-kept)).Tidy()) || s.spent() {
				return
			}
		}
	}
}

// chunks calls edit on ever smaller ranges of the stream. After a win it tries
// the same place again.
func (s *shrinker) chunks(edit func(from, to uint64) bool) {
	const mostChunks = 512
	for size := (s.best.Stream.Len() + 1) / 2; size > 0 && s.best.Stream.Len()/size <= mostChunks; {
		for from := uint64(0); from+size <= s.best.Stream.Len() && !s.spent(); {
			if !edit(from, from+size) {
				from += size
			}
		}
		if size > 4 {
			size = (size + 1) / 2
		} else {
			size--
		}
	}
}

func (s *shrinker) head(to uint64) corpus.Stream   { return s.best.Stream.Slice(0, to) }
func (s *shrinker) tail(from uint64) corpus.Stream { return s.best.Stream.Slice(from, corpus.MaxBits) }

func (s *shrinker) dropBits() {
	if s.best.ReadLast == 0 && s.best.Stream.Len() <= 2*s.best.Steps() { // else most of it is one silence, which is shortenRuns's
		s.chunks(func(from, to uint64) bool { return s.with(s.head(from), s.tail(to)) })
	}
}

// narrowByOne takes one from the window and one bit out of each window's length
// of the stream, so that all other bits expire as they did.
func (s *shrinker) narrowByOne() {
	const longest = 2000
	for at := uint64(0); at < min(uint64(s.best.Window), s.best.Stream.Len()) && s.best.Stream.Len() <= longest && !s.spent(); {
		c := corpus.Case{Config: s.best.Config, Stream: s.head(at), ReadLast: s.best.ReadLast}
		for from := at; from < s.best.Stream.Len(); from += uint64(c.Window) {
			c.Stream = append(c.Stream, s.best.Stream.Slice(from+1, from+uint64(c.Window))...)
		}
		if c.Window--; !s.try(c) {
			at++
		}
	}
}

// flatten turns ranges into 0s, which is simpler, or into 1s, which may fail sooner.
func (s *shrinker) flatten() {
	if s.best.ReadLast > 0 && s.best.Len() > 1<<16 {
		return // each try costs the whole way there
	}
	s.chunks(func(from, to uint64) bool {
		ones := s.best.Stream.Slice(from, to).Ones()
		fill := func(bit string) bool {
			stream := slices.Concat(s.head(from), corpus.Stream{{Bits: bit, Count: to - from}}, s.tail(to))
			return s.with(stream.Tidy()) || s.ByWord && s.with(stream)
		}
		return ones > 0 && fill("0") || ones < to-from && to-from <= min(uint64(s.best.Window), 1<<10) && fill("1")
	})
}

package check

import (
	"github.com/fehcheck/fehcheck/props/internal/heap"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// A sampler says when to measure a counter that takes a steady word unread. The
// moments are uneven, so as not to keep time with a counter that trims, and each
// ends a repeat of the word's pattern.
type sampler struct {
	lap, pattern uint64
	// taken counts the samples, and next is the step of the next one, or 0 after the last.
	taken, next uint64
}

const (
	firstSamples = 32
	laterSamples = 4
	// longestSteady is the longest pattern that counts as a steady stream.
	longestSteady = 64
)

// newSampler returns one that never samples, unless n steps of the pattern outlast a lap.
func newSampler(window int, pattern, n uint64) sampler {
	s := sampler{lap: step.Lap(window), pattern: pattern}
	if n > s.lap && 0 < pattern && pattern <= longestSteady {
		s.plan()
	}
	return s
}

// place returns the lap of the next sample, and its number among that lap's.
func (s *sampler) place() (lap, i, of uint64) {
	if s.taken < firstSamples {
		return 0, s.taken + 1, firstSamples
	}
	later := s.taken - firstSamples
	return 1 + later/laterSamples, 1 + later%laterSamples, laterSamples
}

func (s *sampler) plan() {
	lap, i, of := s.place()
	if s.next = 0; lap < step.Laps {
		at := lap*s.lap + i*s.lap/of
		if i < of {
			at -= (s.taken + 1) * 0x9e3779b97f4a7c15 >> 24 % (s.lap / of / 2)
		}
		s.next = at - at%s.pattern
	}
}

// limit cuts a piece of n steps that starts after done, so that it ends at the next sample.
func (s *sampler) limit(done, n uint64) uint64 {
	if s.next > done {
		return min(n, s.next-done)
	}
	return n
}

// sample measures the lanes, if it is time to after done steps.
func (u *lineup) sample(s *sampler, done uint64, lanes []*lane) {
	if s.next != done {
		return
	}
	lap, i, of := s.place()
	for _, l := range lanes {
		if l.measures == nil || l.measures.Grown() {
			continue
		}
		m := l.measures
		bytes, whole := u.measure(l)
		if m.Peak, m.Partial = max(m.Peak, bytes), m.Partial || !whole; lap == 0 {
			m.First = m.Peak
		}
		m.Lap, m.Steps, m.Laps = s.lap, done, int(lap+i/of)
	}
	s.taken++
	s.plan()
}

// measure returns the bytes that a counter reports or, if it is in this process
// and reports none, those that it holds.
func (u *lineup) measure(l *lane) (bytes int, whole bool) {
	switch {
	case l.sized != nil:
		u.call(l, func() { bytes, whole = l.sized.Bytes(), true })
	case !l.Gone && !l.subject.Remote:
		u.guard.Rest()
		bytes, whole = heap.Size(l.value)
	}
	return bytes, whole
}

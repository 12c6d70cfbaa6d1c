package faulty

import (
	"errors"
	"time"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/timed"
)

// Slip is a fault of a timed counter. The zero value is none.
type Slip int

// The slips of a [Log], then those of a [Ring], and then those of a [Sketch].
const (
	CountsFirst Slip = iota + 1
	Overwrites
	PutsOffExpiry
	Sum32
	Time32
	KeepsAll
	OneByOne

	MissesLaps
	Drifts
	LosesOpener

	KeepsHalf
	Overflows
)

// Log is an exact log of events, but for its slip.
type Log struct {
	slip   Slip
	window uint64
	events []event
	first  int
	sum    uint64
}

type event struct{ time, n uint64 }

// NewLog is the constructor of a log with this slip.
func (s Slip) NewLog(cfg impl.Config) (*Log, error) {
	return &Log{slip: s, window: uint64(cfg.Window)}, nil
}

func (l *Log) evict(t uint64) {
	for l.first < len(l.events) && l.events[l.first].time+l.window <= t {
		if l.slip == PutsOffExpiry && l.events[len(l.events)-1].time+l.window > t {
			break
		}
		l.sum -= l.events[l.first].n
		l.first++
	}
	if l.slip != KeepsAll {
		l.events, l.first = l.events[l.first:], 0
	}
}

func (l *Log) clock(t uint64) uint64 {
	if l.slip == Time32 {
		return uint64(uint32(t))
	}
	return t
}

// Add implements [impl.Timed].
func (l *Log) Add(t, n uint64) error {
	t = l.clock(t)
	l.evict(t)
	if last := len(l.events) - 1; l.slip == Overwrites && last >= 0 && l.events[last].time == t {
		l.sum -= l.events[last].n
		l.events = l.events[:last]
	}
	l.events = append(l.events, event{t, n})
	if l.slip == OneByOne {
		time.Sleep(time.Duration(n >> 10 << 10)) // a loop over the events, without the busy core
	}
	l.sum += n
	return nil
}

// Estimate implements [impl.Timed].
func (l *Log) Estimate(t uint64) float64 {
	before := l.sum
	switch l.evict(l.clock(t)); l.slip {
	case CountsFirst:
		return float64(before)
	case Sum32:
		return float64(int32(l.sum))
	}
	return float64(l.sum)
}

// Ring is a ring of k slots, but for its slip.
type Ring struct {
	slip Slip
	// The newest slot is sums[at], and began at start.
	width, start, at uint64
	sums             []uint64
}

// NewRing is the constructor of a ring with this slip. It needs k to divide the window.
func (s Slip) NewRing(cfg impl.Config) (*Ring, error) {
	if cfg.Window%cfg.K != 0 {
		return nil, errors.New("k does not divide the window")
	}
	return &Ring{slip: s, width: uint64(cfg.Window / cfg.K), sums: make([]uint64, cfg.K)}, nil
}

func (r *Ring) advance(t uint64) (moved bool) {
	k, passed := uint64(len(r.sums)), (t-r.start)/r.width
	stale := min(passed, k)
	if r.slip == MissesLaps {
		stale = passed % k
	}
	for range stale {
		r.at = (r.at + 1) % k
		r.sums[r.at] = 0
	}
	if r.start += passed * r.width; r.slip == Drifts && passed > 0 {
		r.start = t
	}
	return passed > 0
}

// Add implements [impl.Timed].
func (r *Ring) Add(t, n uint64) error {
	if !r.advance(t) || r.slip != LosesOpener {
		r.sums[r.at] += n
	}
	return nil
}

// Estimate implements [impl.Timed].
func (r *Ring) Estimate(t uint64) (sum float64) {
	r.advance(t)
	for _, n := range r.sums {
		sum += float64(n)
	}
	return sum
}

// Sketch is the timed FEH, but for its slip.
type Sketch struct {
	slip  Slip
	inner *timed.Counter
	// stuck never expires.
	stuck uint64
}

// NewSketch is the constructor of a histogram with this slip.
func (s Slip) NewSketch(cfg impl.Config) (*Sketch, error) {
	c, err := timed.New(cfg)
	return &Sketch{slip: s, inner: c}, err
}

// Add implements [impl.Timed].
func (s *Sketch) Add(t, n uint64) error {
	if s.slip == Overflows && n > 1<<32 {
		panic("a negative number of buckets")
	}
	if s.slip == KeepsHalf {
		s.stuck, n = s.stuck+n/2, n-n/2
	}
	return s.inner.Add(t, n)
}

// Estimate implements [impl.Timed].
func (s *Sketch) Estimate(t uint64) float64 { return s.inner.Estimate(t) + float64(s.stuck) }

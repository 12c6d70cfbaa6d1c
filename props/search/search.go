// Package search checks counters exhaustively on small windows.
package search

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"hash/maphash"
	"math"
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

const (
	// MaxWindow is the largest window whose bits fit the search's state key.
	MaxWindow = 32
	// UsualK is the largest k that is searched unless another is asked for.
	UsualK = 6
	// QuickWindow is the largest window of [QuickGoals].
	QuickWindow = 8
	// stateBytes is the most that one state costs, with the slack of its map and its list.
	stateBytes = 64
)

// Goal is one exhaustive search.
type Goal struct {
	impl.Config
	// Physical makes states differ by the order and rotation of P-FEH's rows too.
	Physical bool `json:"physical"`
}

// Closure is how a search ended.
type Closure struct {
	Goal
	// Closed is set if no new state was left. The invariants then hold for streams
	// of any length with this configuration, up to clock wrap.
	Closed bool `json:"closed"`
	// Stopped says why an open search ended.
	Stopped string `json:"stopped,omitempty"`
	States  uint64 `json:"states"`
	// Depth is the longest stream that was needed to reach a state.
	Depth   int     `json:"depth"`
	Seconds float64 `json:"seconds"`
}

// Goals returns the searches for windows from first to last, k up to maxK and every MaxOnes.
func Goals(first, last, maxK int, physical bool) (goals []Goal) {
	for window := first; window <= last; window++ {
		for k := 1; k <= maxK; k++ {
			for maxOnes := 1; maxOnes <= window; maxOnes++ {
				goals = append(goals, Goal{impl.Config{Window: window, K: k, MaxOnes: maxOnes}, physical})
			}
		}
	}
	return goals
}

// QuickGoals returns about a second of exhaustive search.
func QuickGoals() []Goal {
	return append(Goals(1, 4, UsualK, true), Goals(5, QuickWindow, UsualK, false)...)
}

// Searchable reports whether [Run] can tell the subjects' states apart.
func Searchable(subjects []check.Subject) bool {
	return !slices.ContainsFunc(subjects, func(s check.Subject) bool { return !s.Searchable() })
}

var (
	errMemory    = errors.New("memory limit")
	errViolation = errors.New("violation")
)

// Run walks every state that the oracle and the built-in subjects can reach
// together, breadth first, and checks both steps out of each. It uses at most
// memory bytes, and ends at the first violation, whose stream is a shortest one.
func Run(ctx context.Context, subjects []check.Subject, goal Goal, memory uint64) (Closure, check.Result) {
	start := time.Now()
	s := &search{
		ctx: ctx, physical: goal.Physical, most: int(min(memory/stateBytes, math.MaxInt32)),
		seen: map[[2]uint64]struct{}{}, seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()},
	}
	res := check.Explore(ctx, subjects, goal.Config, s.walk)
	res.Case.Config = goal.Config
	if len(res.Violations) > 0 {
		bits := cmp.Or(string(s.path), "0") // a constructor can fail before the first bit
		res.Case.Stream, res.Err = corpus.Stream{{Bits: bits, Count: 1}}.Tidy(), errViolation
	}
	closure := Closure{Goal: goal, Closed: res.Err == nil, States: uint64(len(s.nodes)), Depth: s.depth, Seconds: time.Since(start).Seconds()}
	if res.Err != nil {
		closure.Stopped = res.Err.Error()
	}
	return closure, res
}

type search struct {
	ctx      context.Context
	truth    *step.Truth
	counters []impl.Searchable
	answers  []*step.Answers

	physical bool
	most     int

	// A state is kept as a 128-bit hash, and as the last step of the stream that
	// first reached it. The counters get back to it by replaying that stream, so
	// they need no means to copy or load their state.
	seen  map[[2]uint64]struct{}
	seeds [2]maphash.Seed
	nodes []node
	depth int

	path  []byte
	words []uint32
	key   []byte
}

type node struct {
	parent                 uint32
	bit, exceeded, expired bool
}

func (s *search) walk(w step.Walker) error {
	counters, answers := w.Counters()
	s.truth, s.answers = w.Truth(), answers
	for i, c := range counters {
		searchable, ok := c.(impl.Searchable)
		if !ok {
			return errors.New(answers[i].Name + " does not show its state")
		}
		s.counters = append(s.counters, searchable)
	}
	if s.truth.Window > MaxWindow {
		return errors.New("window too large")
	}
	s.nodes = []node{{}}
	for i := 0; i < len(s.nodes); i++ {
		if i%256 == 0 && s.ctx.Err() != nil {
			return context.Cause(s.ctx)
		}
		s.path = s.path[:0]
		for at := uint32(i); at != 0; at = s.nodes[at].parent {
			s.path = append(s.path, digit(s.nodes[at].bit))
		}
		slices.Reverse(s.path)
		s.depth = len(s.path)
		for _, bit := range [...]bool{false, true} {
			w.Restore(s.path[:s.depth])
			s.truth.Exceeded, s.truth.Expired = s.nodes[i].exceeded, s.nodes[i].expired
			s.path = append(s.path[:s.depth], digit(bit))
			if !w.Step(bit) {
				return errViolation
			}
			if s.isNew() {
				if len(s.nodes) >= s.most {
					return errMemory
				}
				s.nodes = append(s.nodes, node{uint32(i), bit, s.truth.Exceeded, s.truth.Expired})
			}
		}
	}
	return nil
}

func digit(bit bool) byte {
	if bit {
		return '1'
	}
	return '0'
}

// isNew records the state after the step just checked.
func (s *search) isNew() bool {
	var window uint64
	span := s.truth.Window
	if s.truth.Behind != nil {
		span += s.truth.G
	}
	for _, b := range s.path[max(0, len(s.path)-span):] {
		window = window<<1 | uint64(b&1)
	}
	key := append(binary.LittleEndian.AppendUint64(s.key[:0], window), digit(s.truth.Exceeded), digit(s.truth.Expired))
	for i, a := range s.answers {
		// The checks have passed, so sizes and ages are at most the window.
		key = append(key, byte(len(a.Buckets)))
		for _, b := range a.Buckets {
			key = append(key, byte(b.Size), byte(b.Age))
		}
		s.words = s.counters[i].AppendHidden(s.words[:0])
		if s.physical && a.HasLayout {
			s.words = appendPhysical(s.words, &a.Layout)
		}
		for _, w := range s.words {
			key = binary.AppendUvarint(key, uint64(w))
		}
	}
	s.key = key
	before := len(s.seen)
	s.seen[[2]uint64{maphash.Bytes(s.seeds[0], key), maphash.Bytes(s.seeds[1], key)}] = struct{}{}
	return len(s.seen) > before
}

// appendPhysical adds where each bucket lies. Empty slots are left out: they
// hold times of any age.
func appendPhysical(dst []uint32, m *impl.Layout) []uint32 {
	dst = append(dst, uint32(len(m.Rows)), uint32(m.TopSpill), uint32(m.NextSpill), m.Due-m.Now, m.Now-m.Dropped)
	for pos, row := range m.Rows {
		dst = append(dst, uint32(step.TagAt(m, pos)), row.Tail, row.Len)
	}
	return dst
}

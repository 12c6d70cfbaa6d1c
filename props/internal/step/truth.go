package step

import (
	"math/bits"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/oracle"
)

// Truth is what the oracle knows at one step.
type Truth struct {
	impl.Config
	// W, R and M are the row width, the rows and the slot budget, and G is ⌈N/k⌉.
	W, R, M, G int
	Count      int
	// Bits holds the window's bits, and Behind, if a promise looks back, the G bits
	// before them. In a timed case Events stands in for both.
	Bits, Behind *oracle.Counter
	Events       *oracle.Timed
	// Exceeded is set once the count has been above MaxOnes, and Expired from the
	// first step that drops a bucket.
	Exceeded, Expired bool
}

// NewTruth works the sizes out for itself, so as not to share a fault with the counters.
func NewTruth(cfg impl.Config) Truth {
	w, r := cfg.K-cfg.K/2+1, 2+bits.Len(uint(2*(cfg.Ones()-1)+1)/uint(cfg.K))
	return Truth{Config: cfg, W: w, R: r, M: w * r, G: (cfg.Window-1)/cfg.K + 1}
}

// Timed reports whether the steps are calls.
func (t *Truth) Timed() bool { return t.Events != nil }

// Narrow returns the count in the last N−G+1 ticks.
func (t *Truth) Narrow() int {
	if t.Timed() {
		return int(t.Events.Count(uint64(t.Window - t.G + 1)))
	}
	_, ones := t.Bits.At(t.Window - t.G)
	return ones
}

// Wide returns the count in the last N+G ticks.
func (t *Truth) Wide() int {
	if t.Timed() {
		return int(t.Events.Count(uint64(t.Window) + uint64(t.G)))
	}
	return t.Count + t.Behind.Count()
}

// Promise is what an estimate must satisfy.
type Promise struct {
	// Says words the allowed range.
	Name, Invariant, Says string
	// Allowed returns the least and the most. It is nil for count ± count/k, whose
	// ends are no whole numbers.
	Allowed func(*Truth) (lo, hi int)
	// LooksBack is set if Allowed uses [Truth.Wide].
	LooksBack bool
}

// Answer is an estimate beside the range that was allowed.
type Answer struct {
	Estimate Number `json:"estimate"`
	Least    Number `json:"least"`
	Most     Number `json:"most"`
}

// Answer sets an estimate beside what p allows at this step.
func (t *Truth) Answer(p *Promise, estimate float64) Answer {
	if p.Allowed != nil {
		lo, hi := p.Allowed(t)
		return Answer{Number(estimate), Number(lo), Number(hi)}
	}
	count := float64(t.Count)
	return Answer{Number(estimate), Number(count - count/float64(t.K)), Number(count + count/float64(t.K))}
}

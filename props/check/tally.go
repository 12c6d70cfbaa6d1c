package check

import (
	"cmp"
	"slices"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/shape"
)

// Work is how much was checked.
type Work struct {
	Cases uint64 `json:"cases"`
	Steps uint64 `json:"steps"`
	// Unread counts the steps that a counter took with no query after them. They are not among Steps.
	Unread uint64 `json:"unread,omitempty"`
	// Skipped counts the cases, not among Cases, that every subject refused.
	Skipped uint64 `json:"skipped"`
}

// Add adds o to w.
func (w *Work) Add(o Work) {
	w.Cases += o.Cases
	w.Steps += o.Steps
	w.Unread += o.Unread
	w.Skipped += o.Skipped
}

// Refuted tallies a claim of the paper that is known to be false: that FEH is
// never worse than the bound of an EH on the same stream.
type Refuted struct {
	Compared uint64 `json:"compared"`
	// ErrorAbove counts the steps at which FEH's error exceeded EH's Last/2, and
	// LastAbove those at which its Last exceeded EH's.
	ErrorAbove uint64 `json:"errorAbove"`
	LastAbove  uint64 `json:"lastAbove"`
	// Worst is the largest ratio of FEH's error to EH's Last/2.
	Worst float64 `json:"worst"`
}

func (t *Refuted) compare(err float64, last, ehLast int) {
	t.Compared++
	if last > ehLast {
		t.LastAbove++
	}
	bound := float64(ehLast) / 2
	if err > bound {
		t.ErrorAbove++
	}
	if err > t.Worst*bound && bound > 0 && err < impl.MaxWindow {
		t.Worst = err / bound
	}
}

// skippedExamples is how many of the refused configurations a tally keeps.
const skippedExamples = 8

// Tally holds the figures of any number of runs. The order in which tallies are
// added makes no difference.
type Tally struct {
	Work
	// Checked counts, for each invariant, the steps at which it was checked on at
	// least one counter. For unread, batch-equals-steps and space it counts
	// each counter's words.
	Checked map[string]uint64 `json:"checked"`
	// Violated counts, for each invariant, the cases in which it failed.
	Violated   map[string]uint64 `json:"violated"`
	Situations map[string]uint64 `json:"situations"`
	// WorstError holds each subject's largest error, as a share of count/k.
	WorstError map[string]float64 `json:"worstError"`
	Refuted    Refuted            `json:"refuted"`
	MaxWindow  int                `json:"maxWindow"`
	MaxClock   uint64             `json:"maxClock"`
	// MaxSteps is the most steps checked in one stream.
	MaxSteps   uint64 `json:"maxSteps"`
	MaxCascade int    `json:"maxCascade"`
	// SkippedConfigs holds the smallest of the configurations that were refused.
	SkippedConfigs []impl.Config `json:"skippedConfigs,omitempty"`
	Reached        Reach         `json:"reached,omitzero"`
	// Sizes is in order of counter, k and window.
	Sizes []Size `json:"sizes,omitempty"`
}

// Reach holds the largest figures at which a step was checked.
type Reach struct {
	// For counters of bits: the count, a window that was full of 1s, a k whose slot
	// budget the count exceeded, and a clock that only single adds had moved.
	Count  int    `json:"count,omitempty"`
	Window int    `json:"window,omitempty"`
	K      int    `json:"k,omitempty"`
	Clock  uint64 `json:"clock,omitempty"`
	// For timed counters: the sum in a window, a window that an event left, the
	// events of one add, and the time.
	Sum    int    `json:"sum,omitempty"`
	Span   int    `json:"span,omitempty"`
	Weight uint64 `json:"weight,omitempty"`
	Time   uint64 `json:"time,omitempty"`
}

func (r *Reach) add(o Reach) {
	*r = Reach{
		max(r.Count, o.Count), max(r.Window, o.Window), max(r.K, o.K), max(r.Clock, o.Clock),
		max(r.Sum, o.Sum), max(r.Span, o.Span), max(r.Weight, o.Weight), max(r.Time, o.Time),
	}
}

// Size is the memory of a counter with an event in every tick of its window.
type Size struct {
	Counter string `json:"counter"`
	Window  int    `json:"window"`
	K       int    `json:"k"`
	Bytes   int    `json:"bytes"`
}

// Add adds o to t.
func (t *Tally) Add(o Tally) {
	t.Work.Add(o.Work)
	sum := func(a, b uint64) uint64 { return a + b }
	t.Checked = combine(t.Checked, o.Checked, sum)
	t.Violated = combine(t.Violated, o.Violated, sum)
	t.Situations = combine(t.Situations, o.Situations, sum)
	t.WorstError = combine(t.WorstError, o.WorstError, func(a, b float64) float64 { return max(a, b) })
	t.Refuted.Compared += o.Refuted.Compared
	t.Refuted.ErrorAbove += o.Refuted.ErrorAbove
	t.Refuted.LastAbove += o.Refuted.LastAbove
	t.Refuted.Worst = max(t.Refuted.Worst, o.Refuted.Worst)
	t.MaxWindow, t.MaxClock = max(t.MaxWindow, o.MaxWindow), max(t.MaxClock, o.MaxClock)
	t.MaxSteps, t.MaxCascade = max(t.MaxSteps, o.MaxSteps), max(t.MaxCascade, o.MaxCascade)
	t.Reached.add(o.Reached)
	if len(o.Sizes) > 0 {
		order := func(a, b Size) int { return cmp.Or(cmp.Compare(a.Counter, b.Counter), a.K-b.K, a.Window-b.Window) }
		all := slices.Concat(t.Sizes, o.Sizes)
		slices.SortFunc(all, func(a, b Size) int { return cmp.Or(order(a, b), cmp.Compare(b.Bytes, a.Bytes)) })
		t.Sizes = slices.CompactFunc(all, func(a, b Size) bool { return order(a, b) == 0 })
	}
	if len(o.SkippedConfigs) > 0 {
		all := slices.Concat(t.SkippedConfigs, o.SkippedConfigs)
		slices.SortFunc(all, shape.CompareConfigs)
		all = slices.Compact(all)
		t.SkippedConfigs = all[:min(len(all), skippedExamples)]
	}
}

func combine[V uint64 | float64](into, from map[string]V, op func(a, b V) V) map[string]V {
	if into == nil {
		into = map[string]V{}
	}
	for name, v := range from {
		into[name] = op(into[name], v)
	}
	return into
}

package check

import (
	"slices"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/shape"
)

// Work is how much was checked.
type Work struct {
	Cases uint64 `json:"cases"`
	Steps uint64 `json:"steps"`
	// Skipped counts the cases, not among Cases, that every subject refused.
	Skipped uint64 `json:"skipped"`
}

// Add adds o to w.
func (w *Work) Add(o Work) {
	w.Cases += o.Cases
	w.Steps += o.Steps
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
	// least one counter. For batch-equals-steps it counts batches.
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

package campaign

import (
	"cmp"
	"slices"

	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/search"
)

// Outcome is what a campaign has done.
type Outcome struct {
	Tally   check.Tally           `json:"tally"`
	Sources map[string]check.Work `json:"sources"`
	// Generated is how many generated cases were run or skipped.
	Generated uint64           `json:"generated"`
	Searches  []search.Closure `json:"searches"`
	// Short lists the configurations on which every short case was run.
	Short []search.Tried `json:"short,omitempty"`
	// Unfinished describes the work that was cut short.
	Unfinished []string          `json:"unfinished,omitempty"`
	Failures   []failure.Failure `json:"failures"`
	Diagnoses  []Diagnosis       `json:"diagnoses,omitempty"`
	// Hung is set if a counter in this process never returned, which ends a campaign.
	Hung bool `json:"hung,omitempty"`
}

// Add joins another outcome to o, and keeps the smaller case of a failure that both have.
func (o *Outcome) Add(other Outcome) {
	o.Tally.Add(other.Tally)
	if o.Sources == nil {
		o.Sources = map[string]check.Work{}
	}
	for source, work := range other.Sources {
		work.Add(o.Sources[source])
		o.Sources[source] = work
	}
	o.Generated += other.Generated
	o.Searches = append(o.Searches, other.Searches...)
	o.Unfinished = append(o.Unfinished, other.Unfinished...)
	o.Short = append(o.Short, other.Short...)
	for _, d := range other.Diagnoses {
		if !slices.ContainsFunc(o.Diagnoses, func(e Diagnosis) bool { return e.Counter == d.Counter }) {
			o.Diagnoses = append(o.Diagnoses, d)
		}
	}
	o.Hung = o.Hung || other.Hung
	for _, f := range other.Failures {
		if i := slices.IndexFunc(o.Failures, func(g failure.Failure) bool { return g.Key == f.Key }); i < 0 {
			o.Failures = append(o.Failures, f)
		} else if failure.Compare(f, o.Failures[i]) < 0 {
			o.Failures[i] = f
		}
	}
	o.sort()
}

func (o *Outcome) sort() {
	slices.SortFunc(o.Failures, failure.Compare)
	slices.Sort(o.Unfinished)
	slices.SortFunc(o.Short, func(a, b search.Tried) int {
		return cmp.Or(a.Length-b.Length, shape.CompareConfigs(a.Config, b.Config))
	})
	slices.SortStableFunc(o.Searches, func(a, b search.Closure) int { return shape.CompareConfigs(a.Config, b.Config) })
}

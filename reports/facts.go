package reports

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/failure"
)

// The terminal, the page and the Markdown summary all show what this file words.

type fact struct{ Label, Value string }

// String names the code in a few words.
func (c Code) String() string {
	what := strings.Join(c.Counters, ", ")
	if c.Command != "" {
		what = c.Command
	}
	if c.Reference != "" {
		what += " against " + c.Reference
	}
	revision := "revision unknown"
	if c.Revision != "" {
		revision = "revision " + c.Revision
		if !strings.HasPrefix(c.Revision, "v") {
			revision = fmt.Sprintf("revision %.12s", c.Revision)
		}
	}
	if c.Dirty {
		revision += ", dirty"
	}
	return fmt.Sprintf("%s (%s, digest %.12s)", what, revision, strings.TrimPrefix(c.Digest, "sha256:"))
}

// terms words the promise, and the cases that it was held to.
func (c Code) terms() string {
	rule, err := c.Promise.Rule()
	if err != nil {
		return err.Error()
	}
	s := rule.Name + ": " + rule.Says
	list := func(numbers []int) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
	}
	if len(c.Scope.Windows) > 0 {
		s += "; only for window " + list(c.Scope.Windows)
	}
	if len(c.Scope.Ks) > 0 {
		s += "; only for k " + list(c.Scope.Ks)
	}
	if c.Scope.MaxTime > 0 {
		s += "; only up to time " + text.Count(c.Scope.MaxTime)
	}
	if c.Scope.MaxEvents > 0 {
		s += "; only up to " + text.Plural(c.Scope.MaxEvents, "event") + " in a call"
	}
	return s
}

// checked returns the rows of the result table that have a result.
func (c *Certificate) checked() []Invariant {
	return slices.DeleteFunc(slices.Clone(c.Invariants), func(row Invariant) bool { return row.Result == notChecked })
}

// findings returns what stands beside the verdict: each diagnosis, and a warning if most cases were skipped.
func (c *Certificate) findings() (facts []fact) {
	for _, d := range c.Diagnoses {
		facts = append(facts, fact{"diagnosis", d.Counter + ": " + d.String()})
	}
	if t := c.Tally; t.Skipped > t.Cases {
		facts = append(facts, fact{"warning", fmt.Sprintf("The counter skipped most cases, %s of %s. Give the sizes that it is built for with --window and --k.",
			text.Count(t.Skipped), text.Count(t.Skipped+t.Cases))})
	}
	return facts
}

func (c *Certificate) headline() string {
	work := text.Plural(c.Tally.Steps, "step") + " of " + text.Plural(c.Tally.Cases, "case")
	switch {
	case c.Verdict == Pass:
		return "PASS: no violation in " + work + unread(c.Tally.Work)
	case c.Comparison != nil && !c.Comparison.Identical:
		return "FAIL: behaviour differs from " + c.Comparison.With
	case c.Verdict == Fail:
		return "FAIL: " + text.Plural(len(failure.Group(c.Failures)), "counterexample") + " in " + work
	case c.Tally.Steps == 0:
		return "NOT CERTIFIED: nothing was checked"
	}
	return "INCOMPLETE: no violation so far in " + work
}

func (c *Certificate) facts() []fact {
	t := c.Tally
	facts := []fact{{"code", c.Code.String()}, {"promise", c.Code.terms()}}
	add := func(label, format string, args ...any) {
		facts = append(facts, fact{label, fmt.Sprintf(format, args...)})
	}
	for _, run := range c.Runs {
		label := "run"
		if c.Shards > 1 {
			label = fmt.Sprintf("shard %d/%d", run.Shard, c.Shards)
		}
		add(label, "seed %d, %.1f s, %s, peak memory %d MiB", run.Seed, run.Seconds, text.Plural(run.Workers, "worker"), run.PeakBytes>>20)
	}
	for _, source := range slices.Sorted(maps.Keys(c.Sources)) {
		switch work := c.Sources[source]; {
		case source == campaign.SourceSearch:
			add(source, "%s, %s", text.Plural(work.Steps, "step"), c.closed())
		case source == campaign.SourceShort:
			add(source, "%s", shortCases(c.Short))
		case source == SourceTrace && c.Trace != nil:
			add(source, "%s: %s with %s, under %d pairs of window and k", c.Trace.File, text.Plural(c.Trace.Bits, "bit"), text.Plural(c.Trace.Ones, "one"), c.Trace.Configs)
		default:
			add(source, "%s in %s%s", text.Plural(work.Steps, "step"), text.Plural(work.Cases, "case"), unread(work))
		}
	}
	if t.Steps == 0 {
		return facts
	}
	facts = append(append(facts, reached(t)...), sizeFacts(t.Sizes)...)
	var worst []string
	for _, name := range slices.Sorted(maps.Keys(t.WorstError)) {
		worst = append(worst, name+" "+share(t.WorstError[name]))
	}
	if len(worst) > 0 {
		add("worst error", "%s of the allowed count/k", strings.Join(worst, ", "))
	}
	if r := t.Refuted; r.Compared > 0 {
		add("known result", "FEH's error was above the Last/2 of the EH beside it at %s of %s, at worst %.2f× of it", text.Count(r.ErrorAbove), text.Plural(r.Compared, "step"), r.Worst)
	}
	return append(facts, c.Comparison.facts()...)
}

// SourceTrace names a user's trace among the sources.
const SourceTrace = "trace"

func (c *Certificate) closed() string {
	var closed, physical, largest int
	for _, s := range c.Searches {
		if s.Closed {
			closed, largest = closed+1, max(largest, s.Window)
			if s.Physical {
				physical++
			}
		}
	}
	return fmt.Sprintf("closed %d of %d configurations with windows up to %d, %d of them with physical states", closed, len(c.Searches), largest, physical)
}

func (c *Comparison) facts() (facts []fact) {
	if c == nil {
		return nil
	}
	if c.Identical {
		facts = append(facts, fact{"compared", fmt.Sprintf("behaviour is identical to %s on all %s", c.With, text.Plural(c.Streams, "stream"))})
	} else {
		facts = append(facts, fact{"compared", "behaviour differs from " + c.With})
	}
	for _, change := range c.Counters {
		value := fmt.Sprintf("mean error %.3f%% → %.3f%% of allowed", 100*change.Error.Old, 100*change.Error.New)
		if change.Bytes.New > 0 {
			value += fmt.Sprintf(", mean bytes %.0f → %.0f", change.Bytes.Old, change.Bytes.New)
		}
		if change.Time != nil {
			value += ", time " + change.Time.String()
		}
		facts = append(facts, fact{change.Counter, value})
		if change.Differs != nil {
			facts = append(facts, fact{"", "differs on " + text.Clip(change.Differs.String(), 400)})
		}
	}
	return facts
}

// Text returns the result table, the run's figures and the verdict, for a terminal.
func (c *Certificate) Text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%-20s %15s  %s\n", "invariant", "steps checked", "result")
	for _, row := range c.checked() {
		fmt.Fprintf(&b, "%-20s %15s  %s\n", row.Name, text.Count(row.Steps), row.Result)
	}
	b.WriteString("\n")
	for _, f := range c.facts() {
		fmt.Fprintf(&b, "%-13s %s\n", f.Label, f.Value)
	}
	label := "not checked"
	for _, gap := range c.NotChecked {
		fmt.Fprintf(&b, "%-13s %s\n", label, gap)
		label = ""
	}
	b.WriteString("\n")
	for _, f := range c.findings() {
		fmt.Fprintf(&b, "%-13s %s\n", f.Label, f.Value)
	}
	return text.Printable(b.String() + c.headline() + "\n")
}

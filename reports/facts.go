package reports

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/check"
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

func (c *Certificate) headline() string {
	work := text.Plural(c.Tally.Steps, "step") + " of " + text.Plural(c.Tally.Cases, "case")
	switch {
	case c.Verdict == Pass:
		return "PASS: no violation in " + work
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
	facts := []fact{{"code", c.Code.String()}}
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
		case source == SourceTrace && c.Trace != nil:
			add(source, "%s: %s with %s, under %d pairs of window and k", c.Trace.File, text.Plural(c.Trace.Bits, "bit"), text.Plural(c.Trace.Ones, "one"), c.Trace.Configs)
		default:
			add(source, "%s in %s", text.Plural(work.Steps, "step"), text.Plural(work.Cases, "case"))
		}
	}
	if t.Steps == 0 {
		return facts
	}
	if t.MaxClock > 0 {
		add("reached", "%d of %d situations, windows up to %s, cascades of %d merges", len(t.Situations), len(check.Situations()), text.Count(t.MaxWindow), t.MaxCascade)
	}
	var worst []string
	for _, name := range slices.Sorted(maps.Keys(t.WorstError)) {
		worst = append(worst, fmt.Sprintf("%s %.4g%%", name, 100*t.WorstError[name]))
	}
	add("worst error", "%s of the allowed count/k", strings.Join(worst, ", "))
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
	for _, row := range c.Invariants {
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
	return text.Printable(b.String() + "\n" + c.headline() + "\n")
}

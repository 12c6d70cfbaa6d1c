package reports

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// gaps says in sentences what the run did not check.
func (c *Certificate) gaps() []string {
	gaps := []string{}
	add := func(format string, args ...any) { gaps = append(gaps, fmt.Sprintf(format, args...)) }
	t := c.Tally
	if missing := c.MissingShards(); missing != "" {
		add("Shards that are not in this certificate: %s, of %d.", missing, c.Shards)
	}
	if slices.ContainsFunc(c.Runs, func(r Run) bool { return r.Partial }) {
		add("The run had not finished when this was written.")
	}
	if c.Hung {
		add("The run ended early, since a counter that hangs in this process cannot be stopped.")
	}
	if t.Skipped > 0 {
		configs := make([]string, len(t.SkippedConfigs))
		for i, cfg := range t.SkippedConfigs {
			configs[i] = "(" + cfg.String() + ")"
		}
		add("The counter skipped %s of %s, the smallest with %s.", text.Count(t.Skipped), text.Plural(t.Skipped+t.Cases, "case"), strings.Join(configs, ", "))
	}
	if t.Steps == 0 {
		add("No step was checked.")
		return gaps
	}

	var needs []string
	lacking := map[string][]string{}
	for _, row := range c.Invariants {
		if need := invariant.Needs(row.Name); row.Steps == 0 {
			if lacking[need] == nil {
				needs = append(needs, need)
			}
			lacking[need] = append(lacking[need], row.Name)
		}
	}
	for _, need := range needs {
		add("Needs %s: %s.", need, strings.Join(lacking[need], ", "))
	}
	if unreached := slices.DeleteFunc(check.Situations(), func(name string) bool { return t.Situations[name] > 0 }); len(unreached) > 0 {
		add("Situations never reached: %s.", strings.Join(unreached, ", "))
	}
	if t.MaxSteps < impl.MaxWindow {
		add("No stream had more than %s checked steps, so no larger window was filled.", text.Count(t.MaxSteps))
	}
	if t.MaxClock >= 1<<32 && t.MaxSteps < 1<<32 {
		add("The clock reached 2^32 by skipping silence, not step by step.")
	}
	for _, cut := range c.Unfinished {
		add("Unfinished: %s.", cut)
	}
	for _, s := range c.Searches {
		if !s.Closed && s.Stopped != "violation" {
			add("Unfinished: the search of %s, at %s (%s).", s.Config, text.Plural(s.States, "state"), s.Stopped)
		}
	}
	if len(c.Searches) == 0 {
		add("No exhaustive search ran. It needs a counter's inner state.")
	} else {
		add("The exhaustive search takes times as ages, so it says nothing about clock wrap.")
	}
	return gaps
}

// MissingShards lists the shards that the certificate lacks, or returns "".
func (c *Certificate) MissingShards() string {
	var missing []string
	for shard := 1; shard <= c.Shards; shard++ {
		if !slices.ContainsFunc(c.Runs, func(r Run) bool { return r.Shard == shard }) {
			missing = append(missing, strconv.Itoa(shard))
		}
	}
	return strings.Join(missing, ", ")
}

package reports

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/campaign"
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
		var configs []string
		for _, cfg := range t.SkippedConfigs {
			if cfg.MaxOnes = 0; !slices.Contains(configs, "("+cfg.String()+")") {
				configs = append(configs, "("+cfg.String()+")")
			}
		}
		add("The counter skipped %s of %s, the smallest with %s.", text.Count(t.Skipped), text.Plural(t.Skipped+t.Cases, "case"), strings.Join(configs, ", "))
	}
	if t.Steps == 0 {
		add("No step was checked.")
		return gaps
	}

	by := invariant.ByBuiltin
	if c.Code.Command != "" {
		by = invariant.ByRequest
	}
	available := map[string]uint64{}
	maps.Copy(available, t.Checked)
	if available[invariant.Space] == 0 && len(t.Sizes) > 0 {
		available[invariant.Space] = 1 // the bytes can be seen, so nothing is missing but time
		add("Growth of memory (space): no steady stream ran to its end.")
	}
	if t.Steps == c.Sources[campaign.SourceSearch].Steps {
		add("A search reads after each single step, so unread steps, batches and memory are left to certify.")
	} else if more := invariant.More(available, by, t.MaxClock == 0 && t.Reached.Weight > 0); more != "" {
		add("%s", more)
	}
	if unreached := slices.DeleteFunc(t.Reachable(), func(name string) bool { return t.Situations[name] > 0 }); len(unreached) > 0 {
		add("Situations never reached: %s.", strings.Join(unreached, ", "))
	}
	largest := impl.MaxWindow
	if len(c.Code.Scope.Windows) > 0 {
		largest = slices.Max(c.Code.Scope.Windows)
	}
	switch r := t.Reached; {
	case t.MaxClock == 0:
	case r.Clock == 0: // in a certificate that does not record it
		add("No stream had more than %s checked steps, so no larger window was filled.", text.Count(t.MaxSteps))
	case r.Window < largest:
		add("No window above %s was filled.", text.Count(r.Window))
	}
	if t.MaxClock >= 1<<32 && max(t.Reached.Clock, t.MaxSteps) < 1<<32 {
		add("The clock reached 2^32 by skipping silence, not by single adds.")
	}
	if len(c.Failures) > 0 && c.Generated > 0 {
		add("After a failure a run starts no more far cases.")
	}
	for _, cut := range slices.Compact(slices.Clone(c.Unfinished)) {
		add("Unfinished: %s.", cut)
	}
	for _, s := range c.Searches {
		if !s.Closed && s.Stopped != "violation" {
			add("Unfinished: the search of %s, at %s (%s).", s.Config, text.Plural(s.States, "state"), s.Stopped)
		}
	}
	if len(c.Searches) > 0 {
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

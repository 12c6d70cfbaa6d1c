// Package failure turns a violation into its proof: the smallest case, its last
// steps, and the report that every command and test prints.
package failure

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/invariant"
	"github.com/fehcheck/fehcheck/props/shrink"
)

const (
	// shownSteps is how many steps up to the violation a failure keeps, and
	// shownBuckets how many of each counter's oldest buckets.
	shownSteps   = 96
	shownBuckets = 200
	// examineSteps is the longest case that is run again for its last steps.
	examineSteps = 1 << 23
)

// Failure is a violation with the case that proves it.
type Failure struct {
	check.Violation
	Case corpus.Case `json:"case"`
	// Source found the failure, in a case of FoundBits bits.
	Source    string `json:"source,omitempty"`
	FoundBits uint64 `json:"foundBits"`
	// Shortest is set if every shorter stream was tried with this configuration.
	Shortest bool `json:"shortest,omitempty"`
	// Flaky is set if the case did not fail when it was run again.
	Flaky bool `json:"flaky,omitempty"`
	// Frames holds the last steps. Only the final one has buckets and tags.
	Frames []check.Frame `json:"frames,omitempty"`
	// File is the name of the saved case, if it is saved.
	File string `json:"file,omitempty"`
}

// Examine runs the case again to record its last steps.
func (f *Failure) Examine(ctx context.Context, subjects []check.Subject) {
	local := !slices.ContainsFunc(subjects, func(s check.Subject) bool { return s.Remote })
	if f.Kind == check.Hang && local {
		return
	}
	var frames []check.Frame
	c := corpus.Case{Config: f.Case.Config, Stream: f.Case.Stream.Slice(0, f.Step)}
	res := check.Run(ctx, subjects, c, check.Options{
		Until: f.Key, MaxSteps: examineSteps,
		WatchFrom: f.Step - min(f.Step, shownSteps-1),
		Watch:     func(frame check.Frame) { frames = append(frames[max(0, len(frames)-shownSteps+1):], frame) },
	})
	if _, again := res.Find(f.Key); !again {
		// Watching splits a skipped silence, and the fault may lie in skipping it whole.
		res = check.Run(ctx, subjects, c, check.Options{Until: f.Key, MaxSteps: examineSteps})
		_, again = res.Find(f.Key)
		f.Flaky = !again && res.Err == nil
		return
	}
	for i, frame := range frames {
		for j, r := range frame.Readings {
			frame.Readings[j].Buckets = r.Buckets[:min(len(r.Buckets), shownBuckets)]
			if i < len(frames)-1 {
				frame.Readings[j] = check.Reading{Counter: r.Counter, Estimate: r.Estimate}
			}
		}
	}
	f.Frames = frames
}

// String returns the report that every command and test prints.
func (f Failure) String() string {
	var b strings.Builder
	line := func(label, value string) {
		value = strings.ReplaceAll(text.Printable(strings.TrimRight(value, "\n")), "\n", "\n"+strings.Repeat(" ", 12))
		fmt.Fprintf(&b, "  %-9s %s\n", label, value)
	}
	fmt.Fprintf(&b, "FAIL %s at step %d (%s)\n", f.Invariant, f.Step, f.Case.Config)
	line("counter", f.Counter+": "+text.Clip(f.Kind, 100))
	if len(f.Case.Stream) > 0 {
		stream := text.Clip(f.Case.Stream.String(), 400)
		if f.Shortest {
			stream += "   (no shorter stream fails this way)"
		}
		line("stream", stream)
	}
	line("count", fmt.Sprint(f.Count))
	if rest, ok := strings.CutPrefix(f.Detail, "estimate "); ok {
		line("estimate", rest)
	} else {
		line("cause", text.Clip(f.Detail, 400))
	}
	if len(f.Frames) > 0 {
		if r, ok := f.Frames[len(f.Frames)-1].Reading(f.Counter); ok && r.Buckets != nil {
			line("buckets", text.Clip(check.FormatBuckets(r.Buckets), 400))
		}
	}
	if f.Output != "" {
		line("output", f.Output)
	}
	if f.Flaky {
		line("note", "the case did not fail when run again: the counter depends on more than its stream")
	}
	return b.String()
}

// Compare orders failures from the simplest case, and then by invariant.
func Compare(a, b Failure) int {
	if order := shrink.Compare(a.Case, b.Case); order != 0 {
		return order
	}
	if names := invariant.Names(); a.Invariant != b.Invariant {
		return slices.Index(names, a.Invariant) - slices.Index(names, b.Invariant)
	}
	return strings.Compare(a.Case.ID()+a.Key.String(), b.Case.ID()+b.Key.String())
}

// Group sorts failures and puts those together that one case proves.
func Group(failures []Failure) (groups [][]Failure) {
	for _, f := range slices.SortedFunc(slices.Values(failures), Compare) {
		i := slices.IndexFunc(groups, func(g []Failure) bool {
			return len(f.Case.Stream) > 0 && g[0].Case.String() == f.Case.String()
		})
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], f)
	}
	return groups
}

// Describe reports a group: the first failure in full, and the others by name.
func Describe(group []Failure) string {
	report := group[0].String()
	for _, f := range group[1:] {
		report += fmt.Sprintf("  %-9s %s\n", "also", text.Printable(f.Key.String()))
	}
	return report
}

// DescribeInline is [Describe] for a test, which saves no file: it ends with the
// case file's text.
func DescribeInline(group []Failure) string {
	c := group[0].Case
	c.Why = ""
	file, _ := c.MarshalJSON() // numbers and strings always marshal
	return Describe(group) + fmt.Sprintf("  %-9s %s\n", "case", file)
}

// Package failure turns a violation into its proof: the smallest case, its last
// steps, and the report that every command and test prints.
package failure

import (
	"context"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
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
	// Source found the failure, in a case of FoundBits bits or calls.
	Source    string `json:"source,omitempty"`
	FoundBits uint64 `json:"foundBits"`
	// Shortest is set if every shorter stream was tried with this configuration.
	Shortest bool `json:"shortest,omitempty"`
	// Flaky is set if the case did not fail when it was run again.
	Flaky bool `json:"flaky,omitempty"`
	// Asked is set if a timed case fails only when each add is followed by an ask.
	Asked bool `json:"asked,omitempty"`
	// Ordinary is the smallest case found with a window of 100 or more, if that was
	// looked for. Its Case is nil if there was none.
	Ordinary *Example `json:"ordinary,omitempty"`
	// Frames holds the last steps. Only the final one has buckets and tags.
	Frames []check.Frame `json:"frames,omitempty"`
	// File is the name of the saved case, if it is saved.
	File string `json:"file,omitempty"`
}

// Example is a further case that fails in the same way.
type Example struct {
	Case      *corpus.Case    `json:"case,omitempty"`
	Violation check.Violation `json:"violation,omitzero"`
	// Cut is set if there is no case, and time ran out in the search for one.
	Cut bool `json:"cut,omitempty"`
}

// Examine runs the case again to record its last steps.
func (f *Failure) Examine(ctx context.Context, subjects []check.Subject) {
	local := !slices.ContainsFunc(subjects, func(s check.Subject) bool { return s.Remote })
	if f.Kind == check.Hang && local {
		return
	}
	var frames []check.Frame
	subjects = involved(subjects, f.Counter)
	c := shape.Through(f.Case, f.Step)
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
	if c.Timed() && !f.Unread && f.Invariant != invariant.Space {
		c.Calls = append(c.Calls, corpus.Call{Count: 1}) // the ask that follows a last add
		res = check.Run(ctx, subjects, c, check.Options{Until: f.Key, AsWritten: true})
		v, alike := res.Find(f.Key)
		f.Asked = res.Err == nil && (!alike || v.Answer != f.Answer)
	}
}

// involved returns the subject of that name or, if it is only a reference, all of them.
func involved(subjects []check.Subject, name string) []check.Subject {
	if i := slices.IndexFunc(subjects, func(s check.Subject) bool { return s.Name == name }); i >= 0 {
		return subjects[i : i+1]
	}
	return subjects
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
			return f.Case.Len() > 0 && g[0].Case.String() == f.Case.String()
		})
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], f)
	}
	return groups
}

package failure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// shownCalls is how many entries a timeline has at each of its ends.
const shownCalls = 12

// Line is one labelled part of a report.
type Line struct{ Label, Text string }

// Lines returns the parts of the report, for the terminal and the page alike.
func (f Failure) Lines() (lines []Line) {
	add := func(label, value string) {
		if value != "" {
			lines = append(lines, Line{label, value})
		}
	}
	add("counter", f.Counter+": "+text.Clip(f.Kind, 100))
	switch {
	case f.Case.Timed():
		add("calls", timeline(f.Case, f.Violation))
	case f.Shortest:
		add("stream", f.Case.Stream.String()+"   (no shorter stream fails this way)")
	default:
		add("stream", text.Clip(f.Case.Stream.String(), 400))
	}
	add("reads", f.reads())
	add("count", fmt.Sprint(f.Count))
	if rest, ok := strings.CutPrefix(f.Detail, "estimate "); ok {
		add("estimate", rest)
	} else {
		add("cause", text.Clip(f.Detail, 400))
	}
	if len(f.Frames) > 0 && !f.Unread {
		if r, ok := f.Frames[len(f.Frames)-1].Reading(f.Counter); ok && r.Buckets != nil {
			add("buckets", text.Clip(check.FormatBuckets(r.Buckets), 400))
		}
	}
	add("output", f.Output)
	if f.Flaky {
		add("note", "the case did not fail when run again: the counter depends on more than its stream")
	}
	add("ordinary", f.Ordinary.describe())
	add("hint", f.hint())
	return lines
}

// String returns the report that every command and test prints.
func (f Failure) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "FAIL %s at step %d (%s)\n", f.Invariant, f.Step, f.Case.Config)
	for _, line := range f.Lines() {
		value := strings.ReplaceAll(text.Printable(strings.TrimRight(line.Text, "\n")), "\n", "\n"+strings.Repeat(" ", 12))
		fmt.Fprintf(&b, "  %-9s %s\n", line.Label, value)
	}
	return b.String()
}

// reads says where the failing counter was read, unless that is after every step
// of a stream, or at each ask of a timeline.
func (f Failure) reads() string {
	c := f.Case.Head(f.Step)
	switch {
	case f.Invariant == invariant.Space:
		return "none while its memory was measured"
	case c.Timed() && f.Unread:
		return "only at the asks"
	case c.Timed() && f.Asked:
		return "at the asks, and after each add"
	case c.Timed():
		return ""
	case !f.Unread && c.ReadLast == 1:
		return "only at the end of each word"
	case !f.Unread && c.ReadLast > 1:
		return "after the last " + text.Plural(c.ReadLast, "bit") + " of each word"
	case !f.Unread:
		return ""
	}
	var places []string
	var position uint64
	for i, w := range c.Stream {
		if w != corpus.Reset && w.Bits[0] == '0' && (i == 0 || c.Stream[i-1] == corpus.Reset) {
			places = append(places, "before bit "+text.Count(position+1))
		}
		if position += w.Len(); w != corpus.Reset {
			places = append(places, "after bit "+text.Count(position))
		}
	}
	return "only " + text.Clip(strings.Join(places, ", "), 400)
}

// timeline tells a timed case up to its violation, as in "t=5 add 1; t=11 ask: 2, allowed 1".
func timeline(c corpus.Case, v check.Violation) string {
	var parts []string
	var now uint64
	calls := c.Head(v.Step).Calls
	// The failing call stands by itself.
	if n := len(calls); n > 0 && calls[n-1].Count > 1 {
		last := calls[n-1]
		calls[n-1].Count, last.Count = last.Count-1, 1
		calls = append(calls, last)
	}
	for _, call := range calls {
		what := "ask"
		if call.Events > 0 {
			what = fmt.Sprint("add ", call.Events)
		}
		switch end := now + call.Wait*call.Count; {
		case call.Count == 0:
			parts, now = append(parts, "reset"), 0
		case call.Count > 3:
			parts, now = append(parts, fmt.Sprintf("t=%d to %d %s, %s times", now+call.Wait, end, what, text.Count(call.Count))), end
		default:
			for range call.Count {
				now += call.Wait
				parts = append(parts, fmt.Sprintf("t=%d %s", now, what))
			}
		}
	}
	if len(calls) > 0 && calls[len(calls)-1].Events > 0 && v.Invariant != invariant.Space {
		parts = append(parts, fmt.Sprintf("t=%d ask", now))
	}
	if len(parts) > 2*shownCalls {
		parts = slices.Concat(parts[:shownCalls], []string{"…"}, parts[len(parts)-shownCalls:])
	}
	return strings.Join(parts, "; ") + answer(v.Answer, ": ")
}

// answer returns "2, allowed 1" after the prefix, or "" if no promise was broken.
func answer(a check.Answer, prefix string) string {
	switch {
	case a == check.Answer{}:
		return ""
	case a.Least == a.Most:
		return fmt.Sprintf("%s%s, allowed %s", prefix, a.Estimate, a.Least)
	}
	return fmt.Sprintf("%s%s, allowed %s to %s", prefix, a.Estimate, a.Least, a.Most)
}

func (e *Example) describe() string {
	switch {
	case e == nil:
		return ""
	case e.Cut:
		return fmt.Sprintf("no case with a window of %d or more was found in the time left", OrdinaryWindow)
	case e.Case == nil:
		return fmt.Sprintf("no case with a window of %d or more was found", OrdinaryWindow)
	case e.Case.Timed():
		return e.Case.Config.String() + ": " + timeline(*e.Case, e.Violation)
	}
	return text.Clip(e.Case.String(), 400) + answer(e.Violation.Answer, " gives ")
}

// hint names the flag for a counter that fails only on a large weight or time.
func (f Failure) hint() string {
	const large = 1 << 15
	heavy := slices.ContainsFunc(f.Case.Calls, func(c corpus.Call) bool { return c.Events >= large })
	switch late := f.Case.Calls.End() >= large*uint64(f.Case.Window); {
	case f.Invariant == invariant.Space:
	case heavy:
		return EventsHint
	case late || f.Case.Calls.End() >= 1<<31-1:
		return "if the counter is not meant for such times, give its limit as --max-time (MaxTime in Go)"
	}
	return ""
}

// EventsHint is the advice for a counter that cannot take a large weight.
const EventsHint = "if the counter is not meant for such weights, give its limit as --max-events (MaxEvents in Go)"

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

package reports

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/search"
)

// This file words how far a run came.

func unread(w check.Work) string {
	if w.Unread == 0 {
		return ""
	}
	return ", and " + text.Count(w.Unread) + " unread"
}

// share writes a ratio as a percentage, with no exponent.
func share(ratio float64) string {
	switch {
	case ratio >= 1e12:
		return "over a trillion times"
	case ratio >= 10:
		return text.Count(uint64(100*ratio+0.5)) + "%"
	}
	return strconv.FormatFloat(math.Round(10_000*ratio)/100, 'f', -1, 64) + "%"
}

func reached(t check.Tally) (facts []fact) {
	var bits, calls []string
	part := func(list *[]string, format string, n uint64) {
		if n > 0 {
			*list = append(*list, fmt.Sprintf(format, text.Count(n)))
		}
	}
	r := t.Reached
	part(&bits, "count %s", uint64(r.Count))
	part(&bits, "a full window of %s", uint64(r.Window))
	part(&bits, "full slots at k %s", uint64(r.K))
	part(&bits, "clock %s by single adds", r.Clock)
	if t.MaxClock > r.Clock {
		part(&bits, "clock %s across skipped silence", t.MaxClock)
	}
	part(&calls, "sum %s", uint64(r.Sum))
	part(&calls, "%s events in one add", r.Weight)
	part(&calls, "expiry in a window of %s", uint64(r.Span))
	part(&calls, "time %s", r.Time)
	var situations []string
	if n := len(t.Reachable()); n > 0 {
		situations = append(situations, fmt.Sprintf("%d of %d situations", len(t.Situations), n))
	}
	part(&situations, "cascades of %s merges", uint64(t.MaxCascade))
	label := "reached"
	for _, list := range [][]string{bits, calls, situations} {
		if len(list) > 0 {
			facts, label = append(facts, fact{label, strings.Join(list, ", ")}), ""
		}
	}
	return facts
}

// shortCases claims only what was tried for every configuration that it names.
func shortCases(tried []search.Tried) string {
	var parts []string
	for _, timed := range []bool{false, true} {
		var own []search.Tried
		for _, t := range tried {
			if t.Timed == timed {
				own = append(own, t)
			}
		}
		if len(own) == 0 {
			continue
		}
		least := slices.MinFunc(own, func(a, b search.Tried) int { return a.Length - b.Length }).Length
		widest := slices.MaxFunc(own, func(a, b search.Tried) int { return a.Window - b.Window }).Window
		what := "every stream of up to " + text.Plural(least, "bit")
		if timed {
			what = "every series of up to " + text.Plural(least, "call") + " of one event or none, at most 2 ticks apart"
		}
		parts = append(parts, fmt.Sprintf("%s, for %s with windows up to %s", what, text.Plural(len(own), "configuration"), text.Count(widest)))
	}
	return cmp.Or(strings.Join(parts, "; "), "no length was tried in full")
}

// sizeRows returns each counter's sizes at the k that has the most windows.
func sizeRows(sizes []check.Size) (rows [][]check.Size) {
	for len(sizes) > 0 {
		n := 1
		for n < len(sizes) && sizes[n].Counter == sizes[0].Counter && sizes[n].K == sizes[0].K {
			n++
		}
		if last := len(rows) - 1; last < 0 || rows[last][0].Counter != sizes[0].Counter {
			rows = append(rows, sizes[:n])
		} else if n > len(rows[last]) {
			rows[last] = sizes[:n]
		}
		sizes = sizes[n:]
	}
	return rows
}

func power(n int) string {
	if n >= 1<<10 && bits.OnesCount(uint(n)) == 1 {
		return fmt.Sprint("2^", bits.TrailingZeros(uint(n)))
	}
	return text.Count(n)
}

func sizeFacts(sizes []check.Size) (facts []fact) {
	label := "bytes"
	for _, row := range sizeRows(sizes) {
		var cells []string
		for _, s := range row {
			cells = append(cells, text.Count(s.Bytes)+" at N="+power(s.Window))
		}
		facts, label = append(facts, fact{label, fmt.Sprintf("%s, k %d: %s", row[0].Counter, row[0].K, strings.Join(cells, ", "))}), ""
	}
	return facts
}

// sizeBar is one bar of the page's chart. Its width is a percentage of the counter's largest.
type sizeBar struct {
	check.Size
	Label, Bytes string
	Width        float64
}

func sizeBars(sizes []check.Size) (charts [][]sizeBar) {
	for _, row := range sizeRows(sizes) {
		var bars []sizeBar
		most := slices.MaxFunc(row, func(a, b check.Size) int { return cmp.Compare(a.Bytes, b.Bytes) }).Bytes
		for _, s := range row {
			bars = append(bars, sizeBar{s, power(s.Window), text.Count(s.Bytes), math.Round(1000*float64(s.Bytes)/float64(max(most, 1))) / 10})
		}
		charts = append(charts, bars)
	}
	return charts
}

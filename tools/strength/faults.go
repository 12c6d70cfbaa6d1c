package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fehcheck/fehcheck/internal/text"
)

// fault is a mistake that people make, as an edit of the real source.
type fault struct{ name, file, old, changed string }

var faults = []fault{
	{"EH: window one too long", "impl/eh/eh.go", ">= c.window", "> c.window"},
	{"EH: the paper's Total − Last/2", "impl/eh/eh.go", "float64(c.total - c.last()/2)", "float64(c.total) - float64(c.last())/2"},
	{"EH: a merge keeps the older time", "impl/eh/eh.go", "time = level[1]", "time = level[0]"},
	{"FEH: reset keeps t1", "impl/feh/feh.go", "= 0, 0, 0, c.levels[:0]", "= 0, c.t1, 0, c.levels[:0]"},
	{"FEH: no descent after a burst", "impl/feh/feh.go", " || spare >= c.width", ""},
	{"P-FEH: descent one slot late", "impl/pfeh/update.go", "spare >= int(c.width)", "spare > int(c.width)"},
	{"P-FEH: width rounds down for odd k", "impl/pfeh/pfeh.go", "uint32(cfg.Width())", "uint32(max(2, cfg.K/2+1))"},
	{"P-FEH: an emptied row is not tagged anew", "impl/pfeh/rows.go", "c.tags.raise(pos, c.oldest())", "_ = pos"},
	{"P-FEH: a tag is lost between words", "impl/pfeh/tags.go", "carry = word >> 56", "carry = word >> 48 & 0xff"},
	{"P-FEH: no new row beyond MaxOnes", "impl/pfeh/rows.go", "int(pos) == len(c.rows)", "int(pos) > len(c.rows)"},
	{"P-FEH: a batch counts the bits past its end", "impl/pfeh/cursor.go", "c.words[c.at]<<(64*int64(c.at+1)-pos)", "c.words[c.at]"},
	{"P-FEH: the window is kept in 16 bits", "impl/pfeh/pfeh.go", "window: uint32(cfg.Window)", "window: uint32(uint16(cfg.Window))"},
	{"P-FEH: expiry compares across the clock's wrap", "impl/pfeh/update.go", "if c.now == c.due {\n\t\tc.expire()", "if c.now >= c.due {\n\t\tc.expire()"},
	{"P-FEH: t1 does not saturate in a silence", "impl/pfeh/batch.go", "c.dropped = c.now - uint32(outside)", "_ = outside"},
}

func (f fault) apply(root string) (map[string][]byte, error) {
	source, err := os.ReadFile(filepath.Join(root, f.file))
	if err == nil && bytes.Count(source, []byte(f.old)) != 1 {
		err = fmt.Errorf("%s: %q must occur once in %s", f.name, f.old, f.file)
	}
	return map[string][]byte{f.file: bytes.Replace(source, []byte(f.old), []byte(f.changed), 1)}, err
}

// samples holds the figures of each column, one for each try that found the fault.
type samples map[string][]uint64

// tries is how often each random source is run. The trial package has the same number.
const tries = 5

// median counts a try that found nothing as larger than any figure.
func (s samples) median(column string, tries int) (uint64, bool) {
	if len(s[column]) <= tries/2 {
		return 0, false
	}
	return slices.Sorted(slices.Values(s[column]))[tries/2], true
}

func (s samples) row(name string, columns ...string) string {
	for _, column := range columns {
		n := tries
		if column == "corpus" || column == "exhaustive" {
			n = 1
		}
		if median, found := s.median(column, n); found {
			name += " | " + text.Count(median)
		} else {
			name += " | not found"
		}
	}
	return "| " + name + " |\n"
}

var figure = regexp.MustCompile(`FIGURE (\S+) (\d+)`)

func (s samples) read(output string) {
	for _, match := range figure.FindAllStringSubmatch(output, -1) {
		n, _ := strconv.ParseUint(match[2], 10, 64) // the pattern admits only digits
		s[match[1]] = append(s[match[1]], n)
	}
}

func (f fault) measure(root string) (samples, error) {
	sources, err := f.apply(root)
	if err != nil {
		return nil, err
	}
	s := samples{}
	return s, withBench(root, func(b bench) error {
		if err := b.build(sources); err != nil {
			return err
		}
		out, err := b.run(10*time.Minute, "FEHCHECK_FIGURES=1", "-test.run", "^TestFigures$")
		if err != nil {
			return fmt.Errorf("%w\n%s", err, out)
		}
		s.read(out)
		if err := b.build(sources, "-fuzz=FuzzAlone"); err != nil {
			return err
		}
		for range tries {
			if err := s.fuzzAlone(b); err != nil {
				return err
			}
		}
		return nil
	})
}

// fuzzAlone runs Go's fuzzer from nothing: no seeds, no cache and its own minimizer.
func (s samples) fuzzAlone(b bench) error {
	scratch := filepath.Join(b.dir, "testdata")
	defer func() { _ = os.RemoveAll(scratch) }()
	figures := filepath.Join(scratch, "figures")
	if err := os.MkdirAll(scratch, 0o777); err != nil {
		return err
	}
	// The run fails when it finds the fault, which the files then tell.
	_, _ = b.run(time.Minute, "FEHCHECK_FIGURES="+figures, "-test.run=^$", "-test.fuzz=FuzzAlone", "-test.parallel=1",
		"-test.fuzztime=10s", "-test.fuzzminimizetime=1000x", "-test.fuzzcachedir="+filepath.Join(scratch, "cache"))
	inputs, _ := filepath.Glob(filepath.Join(scratch, "fuzz", "FuzzAlone", "*"))
	if len(inputs) == 0 {
		return nil
	}
	steps, err := os.ReadFile(figures)
	size, _ := b.run(time.Minute, "FEHCHECK_INPUT="+inputs[0], "-test.run=^TestInputSize$")
	s.read(string(steps) + size)
	return err
}

func measureFaults(root string, only *regexp.Regexp) (report string, short error) {
	var steps, sizes strings.Builder
	for _, f := range slices.DeleteFunc(slices.Clone(faults), func(f fault) bool { return !only.MatchString(f.name) }) {
		fmt.Fprintln(os.Stderr, f.name)
		s, err := f.measure(root)
		if err != nil {
			return "", err
		}
		steps.WriteString(s.row(f.name, "corpus", "rapid", "gopter", "fuzz", "exhaustive", "baseline"))
		sizes.WriteString(s.row(f.name, "rapid-size", "gopter-size", "fuzz-size", "minimize-size"))
		ours, found := s.median("minimize-size", tries)
		for _, column := range []string{"rapid-size", "gopter-size", "fuzz-size"} {
			if theirs, ok := s.median(column, tries); !found || ok && theirs < ours {
				short = fmt.Errorf("%w: minimize is not the smallest for %q", errShort, f.name)
			}
		}
	}
	return "# Realistic faults\n\nWritten by `go run ./tools/strength faults`. The method is in [strength.md](strength.md).\n\n" +
		"## Steps until the first violation\n\n| fault | corpus | rapid | gopter | native fuzzing | exhaustive | baseline |\n|---|--:|--:|--:|--:|--:|--:|\n" + steps.String() +
		"\n## Bits in the counterexample\n\n| fault | rapid alone | gopter alone | Go's fuzzer alone | `minimize` |\n|---|--:|--:|--:|--:|\n" + sizes.String(), short
}

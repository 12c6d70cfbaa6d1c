package main

import (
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

// samples holds the figures of each column, one for each try that found the fault.
type samples map[string][]uint64

// tries is how often each random source is run. The figures package has the same number.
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
		if column == "corpus" || column == "exhaustive" || column == "far" {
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
		if err := b.build(figuresPackage, sources); err != nil {
			return err
		}
		out, err := b.run(figuresPackage, 10*time.Minute, "FEHCHECK_FIGURES=1", "-test.run", "^TestFigures$")
		if err != nil {
			return fmt.Errorf("%w\n%s", err, out)
		}
		s.read(out)
		if err := b.build(fuzzPackage, sources, "-fuzz=FuzzAlone"); err != nil {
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

// fuzzTime is what Go's fuzzer gets for one try.
const fuzzTime = 10 * time.Second

// fuzzAlone runs Go's fuzzer from nothing, with no seeds and no cache. It notes the
// milliseconds until the first failure, and the size to which Go's minimizer then brings it.
func (s samples) fuzzAlone(b bench) error {
	scratch := filepath.Join(b.dir, "testdata")
	defer func() { _ = os.RemoveAll(scratch) }()
	start := time.Now()
	// The run fails when it finds the fault, which the files then tell.
	_, _ = b.run(fuzzPackage, time.Minute, "", "-test.run=^$", "-test.fuzz=FuzzAlone", "-test.fuzztime="+fuzzTime.String(), "-test.fuzzcachedir="+filepath.Join(scratch, "cache"))
	inputs, _ := filepath.Glob(filepath.Join(scratch, "fuzz", "FuzzAlone", "*"))
	if len(inputs) == 0 {
		return nil
	}
	s["fuzz"] = append(s["fuzz"], uint64(time.Since(start).Milliseconds()))
	size, err := b.run(figuresPackage, time.Minute, "FEHCHECK_INPUT="+inputs[0], "-test.run=^TestInputSize$")
	if s.read(size); err != nil {
		return fmt.Errorf("%w\n%s", err, size)
	}
	return nil
}

func measureFaults(root string, only *regexp.Regexp) (report string, short error) {
	var steps, sizes strings.Builder
	for _, f := range slices.DeleteFunc(slices.Clone(faults), func(f fault) bool { return !only.MatchString(f.name) }) {
		fmt.Fprintln(os.Stderr, f.name)
		s, err := f.measure(root)
		if err != nil {
			return "", err
		}
		steps.WriteString(s.row(f.name, "corpus", "rapid", "gopter", "exhaustive", "far", "baseline", "fuzz"))
		// A fault that only the far cases find has one size.
		if len(s["minimize-size"]) <= tries/2 && len(s["far-size"]) > 0 {
			s["minimize-size"] = slices.Repeat(s["far-size"], tries)
		}
		sizes.WriteString(s.row(f.name, "rapid-size", "gopter-size", "fuzz-size", "minimize-size"))
		ours, found := s.median("minimize-size", tries)
		for _, column := range []string{"rapid-size", "gopter-size", "fuzz-size"} {
			if theirs, ok := s.median(column, tries); !found || ok && theirs < ours {
				short = fmt.Errorf("%w: minimize is not the smallest for %q", errShort, f.name)
			}
		}
	}
	return "# Realistic faults\n\nWritten by `go run ./tools/strength faults`. The method is in [strength.md](strength.md).\n\n" +
		"## Steps until the first violation\n\n| fault | corpus | rapid | gopter | exhaustive | far | baseline | native fuzzing, ms |\n|---|--:|--:|--:|--:|--:|--:|--:|\n" + steps.String() +
		"\n## Bits in the counterexample\n\n| fault | rapid alone | gopter alone | Go's fuzzer alone | `minimize` |\n|---|--:|--:|--:|--:|\n" + sizes.String(), short
}

// Package fuzz makes native Go fuzz targets of counters, and reads the inputs
// that Go's fuzzer stores. The project's own targets are in its test files.
package fuzz

import (
	"bytes"
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
)

// shrinkTime leaves room for the report within the 10 s that Go gives an input.
const shrinkTime = 2 * time.Second

// Counter makes f a fuzz target for any counter, seeded with the stored cases:
//
//	func FuzzWindow(f *testing.F) {
//		fuzz.Counter(f, func(cfg impl.Config) (*Window, error) {
//			return NewWindow(cfg.Window, cfg.K), nil
//		})
//	}
//
// The arguments are those of [props.TestCounter]. Unless -fuzzminimizetime is
// given, Go's own minimizing is cut to 20 tries.
func Counter[C impl.Counter](f *testing.F, newCounter func(impl.Config) (C, error), references ...check.Subject) {
	f.Helper()
	h := &harness{subjects: []check.Subject{check.NewSubject("counter", newCounter, references...)}}
	h.fuzz(f)
}

// harness checks one target's inputs.
type harness struct {
	subjects []check.Subject
	// own is set for the project's own counters, which its command can minimize.
	own bool
	// reports holds a report for each key. Go runs a failing input many times to
	// minimize it, and one shrink serves them all.
	reports sync.Map
}

func (h *harness) fuzz(f *testing.F) {
	f.Helper()
	limitMinimizing()
	var seeds [][]byte
	for _, c := range corpus.Stored() {
		seeds = append(seeds, Encode(c))
		f.Add(Encode(c))
	}
	target := f.Name()
	f.Fuzz(func(t *testing.T, data []byte) {
		if report := h.check(t.Context(), Decode(data)); report != "" {
			if slices.ContainsFunc(seeds, func(seed []byte) bool { return bytes.Equal(seed, data) }) {
				report += keepSeed(target, fmt.Sprintf("[]byte(%q)", data))
			}
			t.Fatal(report + h.next(target))
		}
	})
}

// check returns the report of c's first violation, or "" if it has none.
func (h *harness) check(ctx context.Context, c corpus.Case) string {
	res := check.Run(ctx, h.subjects, c, check.Options{Period: check.Period(c, 1<<17), Patience: 3 * time.Second})
	if len(res.Violations) == 0 {
		return ""
	}
	v := res.Violations[0]
	if report, ok := h.reports.Load(v.Key); ok {
		return fmt.Sprint(report)
	}
	ctx, cancel := context.WithTimeout(ctx, shrinkTime)
	defer cancel()
	f := failure.Shrink(ctx, h.subjects, res.Case, v)
	report := "\n" + failure.DescribeInline([]failure.Failure{f})
	h.reports.Store(v.Key, report)
	return report
}

// next returns the command to run after a failure, if there is one.
func (h *harness) next(target string) string {
	switch {
	case !h.own:
		return ""
	case fuzzing():
		return "minimize: go run ./cmd/fehcheck minimize --out reports/latest/failures fuzz/testdata/fuzz/" + target
	}
	return "certify: go run ./cmd/fehcheck certify"
}

// fuzzing reports whether go test was given -fuzz.
func fuzzing() bool {
	f := flag.Lookup("test.fuzz")
	return f != nil && f.Value.String() != ""
}

// limitMinimizing lowers the default of -fuzzminimizetime. Go would stop fuzzing
// for up to a minute to minimize each input that adds coverage, and a failure is
// shrunk here anyway.
func limitMinimizing() {
	const name = "test.fuzzminimizetime"
	given := false
	flag.Visit(func(f *flag.Flag) { given = given || f.Name == name })
	if fuzzing() && !given {
		_ = flag.Set(name, "20x") // the testing package defines it
	}
}

// keepSeed stores a failing seed where and how Go's fuzzer stores the inputs that
// it finds, and returns a line that says so. Go itself writes no file for a seed.
func keepSeed(target, value string) string {
	if !fuzzing() {
		return ""
	}
	data := []byte("go test fuzz v1\n" + value + "\n")
	name, _, err := files.Add(filepath.Join("testdata", "fuzz", target, fmt.Sprintf("%x", sha256.Sum256(data))[:16]), data)
	if err != nil {
		return err.Error() + "\n"
	}
	return "Failing input written to " + name + "\n"
}

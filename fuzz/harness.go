package fuzz

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
)

// Go gives an input 10 s, and then blames it. These leave room for a hang, its shrinking and the report.
const (
	caseTime   = time.Second
	patience   = 3 * time.Second
	shrinkTime = 2 * time.Second
)

// harness checks one target's inputs.
type harness struct {
	subjects []check.Subject
	// own is set for the project's own counters, which its command can minimize.
	own bool
	// known holds the target's seeds, as true, and the inputs stored with it.
	known map[stored]bool
	// worker is set in a process that Go feeds mutated inputs.
	worker bool
	// reports holds a report for each key. Go runs a failing input many times to
	// minimize it, and one shrink serves them all.
	reports sync.Map
}

func (h *harness) fuzz(f *testing.F) {
	f.Helper()
	target := f.Name()
	if h.subjects[0].Timed() {
		h.start(f, ofCalls)
		f.Fuzz(func(t *testing.T, header, calls []byte) {
			h.run(t, target, stored{ofCalls, [2]string{string(header), string(calls)}})
		})
		return
	}
	h.start(f, ofBytes)
	f.Fuzz(func(t *testing.T, data []byte) { h.run(t, target, stored{ofBytes, [2]string{string(data)}}) })
}

// seeds returns one input for each stored case. Draws and calls cannot be worked
// out from a case, so there it only seeds random bytes.
func seeds(k kind) (inputs []stored) {
	for i, c := range corpus.Stored() {
		var seed [32]byte
		copy(seed[:], c.ID())
		random := make([]byte, 1024)
		_, _ = rand.NewChaCha8(seed).Read(random) // it never fails
		switch s := (stored{kind: k}); k {
		case ofBytes:
			s.values[0] = string(Encode(c))
			inputs = append(inputs, s)
		case ofDraws:
			s.values[0] = string(random)
			inputs = append(inputs, s)
		case ofCalls:
			s.values = [2]string{string(random[:4]), string(random[4 : 8+2*i])}
			inputs = append(inputs, s)
		}
	}
	return inputs
}

// start seeds the target, and fails it if it would check nothing.
func (h *harness) start(f *testing.F, k kind) {
	f.Helper()
	limitMinimizing()
	h.known, h.worker = map[stored]bool{}, isWorker()
	paths, _ := filepath.Glob(filepath.Join("testdata", "fuzz", f.Name(), "*")) // Go reports a file that cannot be read
	for _, path := range paths {
		if data, err := os.ReadFile(path); err == nil {
			s, _ := parseInput(path, string(data))
			h.known[s] = false
		}
	}
	for _, s := range seeds(k) {
		switch h.known[s] = true; k {
		case ofBytes:
			f.Add([]byte(s.values[0]))
		case ofDraws:
			f.Add(s.values[0])
		case ofCalls:
			f.Add([]byte(s.values[0]), []byte(s.values[1]))
		}
	}
	if !h.worker && !h.takesAny(f.Context()) {
		f.Fatal("nothing would be checked: the constructor refuses every seed. Give the sizes that it is built for as Windows and Ks in props.Terms.")
	}
}

func (h *harness) takesAny(ctx context.Context) bool {
	for s := range h.known {
		for _, t := range s.all(h.subjects[0].Scope) {
			if check.Run(ctx, h.subjects, t.Head(1), check.Options{Patience: patience}).Tally.Cases > 0 {
				return true
			}
		}
	}
	return false
}

// run checks an input. A mutated one gets only its quick cases, and any other gets
// those too, so that an input which failed while fuzzing fails under plain go test.
func (h *harness) run(t *testing.T, target string, s stored) {
	t.Helper()
	cases := s.all
	seed, known := h.known[s]
	if h.worker && !known {
		cases = s.quick
	}
	for _, c := range cases(h.subjects[0].Scope) {
		if report := h.check(t.Context(), c); report != "" {
			if seed {
				report += keepSeed(target, s.String())
			}
			t.Fatal(report + h.next(target))
		}
	}
}

// check returns the report of a case's first violation, or "" if it has none.
func (h *harness) check(ctx context.Context, c trial) string {
	// A slow counter is not at fault, and gets as far as it can. Outside the fuzzer it gets further.
	limit := caseTime
	if !h.worker {
		limit *= 3
	}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	res := check.Run(limited, h.subjects, c.Case, check.Options{Period: check.Period(c.Case, c.steps), Patience: patience})
	if len(res.Violations) == 0 {
		return ""
	}
	v := res.Violations[0]
	if report, ok := h.reports.Load(v.Key); ok {
		return fmt.Sprint(report)
	}
	ctx, cancel = context.WithTimeout(ctx, shrinkTime)
	defer cancel()
	report := "\n" + failure.DescribeInline([]failure.Failure{failure.Shrink(ctx, h.subjects, res.Case, v)})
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

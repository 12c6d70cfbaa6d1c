package impl_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/oracle"
	"github.com/fehcheck/fehcheck/props/check"
)

type histogram interface {
	impl.Counter
	impl.Bounded
	impl.Histogram
	impl.ZeroAdder
}

func feed(t *testing.T, s check.Subject, cfg impl.Config, stream corpus.Stream) histogram {
	t.Helper()
	c, err := s.New(cfg)
	if err != nil {
		t.Fatal(err)
	}
	for bit := range stream.Bits() {
		c.Add(bit)
	}
	return c.(histogram)
}

// testdata/states.jsonl was computed by a separate model of the algorithms.
func TestVectors(t *testing.T) {
	type state struct {
		Estimate float64
		Lo, Hi   int
		Buckets  string
	}
	data, err := os.ReadFile("testdata/states.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	lines := slices.Collect(strings.Lines(string(data)))
	if len(lines) != 150 {
		t.Fatalf("%d vectors", len(lines))
	}
	for i, line := range lines {
		var v struct {
			impl.Config
			Stream  string
			Count   int
			EH, FEH state
		}
		if err := json.Unmarshal([]byte(line), &v); err != nil {
			t.Fatal(err)
		}
		stream, err := corpus.ParseStream(v.Stream)
		if err != nil {
			t.Fatal(err)
		}
		if got := feed(t, check.NewSubject("oracle", oracle.New), v.Config, stream).Estimate(); got != float64(v.Count) {
			t.Errorf("line %d: count %v, want %d", i+1, got, v.Count)
		}
		for j, s := range check.Those(check.Builtin(), check.Subject.Timed, false) {
			c := feed(t, s, v.Config, stream)
			got := state{Estimate: c.Estimate(), Buckets: strings.TrimPrefix(check.FormatBuckets(c.AppendBuckets(nil)), "none")}
			got.Lo, got.Hi = c.Bounds()
			if want := []state{v.EH, v.FEH, v.FEH, v.FEH}[j]; got != want {
				t.Errorf("line %d, %s:\n got %v\nwant %v", i+1, s.Name, got, want)
			}
		}
	}
}

func levels(c histogram) string {
	var out []string
	buckets := c.AppendBuckets(nil)
	for len(buckets) > 0 {
		size, before := buckets[0].Size, len(buckets)
		buckets = slices.DeleteFunc(buckets, func(b impl.Bucket) bool { return b.Size == size })
		out = append(out, fmt.Sprintf("%d×%d", before-len(buckets), size))
	}
	return strings.Join(out, " ")
}

func TestPaperExamples(t *testing.T) {
	compare := func(s check.Subject, cfg impl.Config, examples map[uint64]string) {
		for ones, want := range examples {
			if got := levels(feed(t, s, cfg, corpus.Stream{corpus.Ones(ones)})); got != want {
				t.Errorf("%s, %s, %d ones: %s, want %s", s.Name, cfg, ones, got, want)
			}
		}
	}
	compare(check.EH(), impl.Config{Window: 1000, K: 2}, map[uint64]string{
		45: "1×16 2×8 2×4 1×2 3×1", 46: "1×16 2×8 2×4 2×2 2×1", 47: "1×16 2×8 2×4 2×2 3×1", 48: "2×16 1×8 1×4 1×2 2×1",
	})
	for _, s := range []check.Subject{check.FEH(), check.PFEH()} {
		compare(s, impl.Config{Window: 1000, K: 6, MaxOnes: 96}, map[uint64]string{
			28: "28×1", 48: "20×2 8×1", 49: "1×4 19×2 7×1", 50: "1×4 19×2 8×1", 80: "16×4 4×2 8×1",
			81: "1×8 15×4 3×2 7×1", 82: "1×8 15×4 3×2 8×1", 83: "1×8 15×4 4×2 7×1", 84: "1×8 15×4 4×2 8×1",
		})
		compare(s, impl.Config{Window: 121, K: 6, MaxOnes: 96}, map[uint64]string{128: "12×8 4×4 4×2 8×1", 129: "12×8 3×4 3×2 7×1"})
	}
}

func TestInterpolateIsExactOnEvenlySpreadOnes(t *testing.T) {
	for _, s := range []check.Subject{check.FEH(), check.PFEH()} {
		c := feed(t, s, impl.Config{Window: 4000, K: 2}, corpus.Stream{{Bits: "1000000000", Count: 2000}})
		var worst, worstMiddle float64
		for i := range 4000 {
			c.Add(i%10 == 0)
			worst = max(worst, math.Abs(c.(impl.Interpolator).Interpolate()-400))
			worstMiddle = max(worstMiddle, math.Abs(c.Estimate()-400))
		}
		if worst >= 1 || worstMiddle < 4 {
			t.Errorf("%s: interpolation is off by up to %v, the middle of the bounds by %v", s.Name, worst, worstMiddle)
		}
	}
}

func TestBadConfigurations(t *testing.T) {
	for cfg, want := range map[impl.Config]string{
		{Window: 0, K: 2}: "window", {Window: 1<<30 + 1, K: 2}: "window", {Window: 8}: "k", {Window: 8, K: 1<<16 + 1}: "k",
		{Window: 8, K: 2, MaxOnes: 9}: "maxOnes", {Window: 8, K: 2, MaxOnes: -1}: "maxOnes",
	} {
		for _, s := range append(check.Those(check.Builtin(), check.Subject.Timed, false), check.NewSubject("oracle", oracle.New)) {
			if _, err := s.New(cfg); err == nil || !strings.HasPrefix(err.Error(), want+" is") {
				t.Errorf("%s, %+v: %v", s.Name, cfg, err)
			}
		}
	}
}

func TestAnyNumberOfZeros(t *testing.T) {
	for _, s := range append(check.Those(check.Builtin(), check.Subject.Timed, false), check.NewSubject("oracle", oracle.New)) {
		c := feed(t, s, impl.Config{Window: 100, K: 2}, corpus.Stream{corpus.Ones(150)})
		for range 3 {
			c.AddZeros(math.MaxUint64)
			if c.Add(true); c.Estimate() != 1 {
				t.Errorf("%s: estimate %v", s.Name, c.Estimate())
			}
		}
	}
}

func TestImports(t *testing.T) {
	deps := func(packages ...string) string {
		out, err := exec.Command("go", append([]string{"list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}"}, packages...)...).Output()
		if err != nil {
			t.Fatal(err)
		}
		return string(out)
	}
	for dep := range strings.FieldsSeq(deps("./...", "../oracle")) {
		if !strings.Contains(dep, "fehcheck/impl") && !strings.HasSuffix(dep, "fehcheck/oracle") {
			t.Errorf("the counters import %s", dep)
		}
	}
	if strings.Contains(deps("./pfeh"), "impl/feh") {
		t.Error("P-FEH imports FEH")
	}
	library := deps("../props", "../fuzz")
	for _, heavy := range []string{"gonum", "cobra", "pflag", "gopacket"} {
		if strings.Contains(library, heavy) {
			t.Errorf("props or fuzz imports %s", heavy)
		}
	}
}

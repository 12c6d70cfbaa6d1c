package accuracy

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
)

// measure skips from 1 to 1 and keeps no oracle. A run that takes every step must agree with it.
func TestMeasureAgainstARun(t *testing.T) {
	cfg := impl.Config{Window: 300, K: 2}
	s := random(1, 200, 3000, 0.1, rand.New(rand.NewPCG(1, 2)))
	bits, times := []byte(strings.Repeat("0", s.length)), make([]uint32, s.length)
	for _, time := range s.ones {
		bits[time-1] = '1'
	}
	for i := range times {
		times[i] = uint32(i + 1)
	}
	var want [seriesCount][2]float64
	check.Run(t.Context(), check.Builtin(), corpus.Case{Config: cfg, Stream: corpus.Stream{{Bits: string(bits), Count: 1}}}, check.Options{Watch: func(f check.Frame) {
		plain, flat, total := f.Readings[0], f.Readings[1], 0
		for _, b := range flat.Buckets {
			total += b.Size
		}
		for series, estimate := range []check.Number{plain.Estimate, check.Number(total - flat.Buckets[0].Size/2), flat.Estimate, *flat.Interpolated} {
			want[series][0] += math.Abs(float64(estimate)-float64(f.Count)) / 3000
			want[series][1] += float64(f.Readings[min(series, 1)].Buckets[0].Size) / 2 / 3000
		}
	}})
	got, err := measure(s, cfg, times)
	for series, name := range SeriesNames {
		if m := got.Mean[series]; err != nil || m[AAE] == 0 || math.Abs(m[AAE]-want[series][0]) > 1e-9 || math.Abs(m[AAEUB]-want[series][1]) > 1e-9 {
			t.Errorf("%s: %v, want AAE and AAEUB %v (%v)", name, m, want[series], err)
		}
	}
}

func TestItemNamesStayText(t *testing.T) {
	trace := &Items{Source: "<i>trace</i>", names: []string{"=1+1", "<script>alert(1)</script>", "a,\"b\"\x1b[2J"}}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		trace.ids = append(trace.ids, uint32(rng.IntN(3)))
	}
	experiments, err := Run(t.Context(), Setup{Trace: trace, Items: 5, Window: 500})
	if err != nil || len(experiments[1].Points) != 3 {
		t.Fatal(experiments, err)
	}
	dir := t.TempDir()
	if err := Write(dir, experiments); err != nil {
		t.Fatal(err)
	}
	page, _ := os.ReadFile(filepath.Join(dir, "accuracy.html"))
	if s := string(page); strings.Contains(s, "<script>") || strings.Contains(s, "<i>trace") || !strings.Contains(s, "&lt;script&gt;") {
		t.Error("the page does not show the names as text")
	}
	items, _ := os.ReadFile(filepath.Join(dir, "accuracy-items.csv"))
	if s := string(items); !strings.Contains(s, ",'=1+1,") || !strings.Contains(s, `,"a,""b""\x1b[2J",`) {
		t.Errorf("%.600s", s)
	}
}

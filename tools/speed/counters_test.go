package speed

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/eh"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/impl/timed"
	"github.com/fehcheck/fehcheck/internal/trace"
	"github.com/fehcheck/fehcheck/oracle"
)

// streamBits is far more than a branch predictor can learn.
const streamBits = 1 << 20

var (
	usual = impl.Config{Window: 1 << 16, K: 2}
	sink  float64
)

func randomBits(density float64) []bool {
	rng := rand.New(rand.NewPCG(1, 2))
	stream := make([]bool, streamBits)
	for i := range stream {
		stream[i] = rng.Float64() < density
	}
	return stream
}

// The loops are functions of their own, as in a caller's program.

func addEH(c *eh.Counter, stream []bool) {
	for _, bit := range stream {
		c.Add(bit)
	}
}

func addPFEH(c *pfeh.Counter, stream []bool) {
	for _, bit := range stream {
		c.Add(bit)
	}
}

func addBuffered(c *pfeh.Buffered, stream []bool) {
	for _, bit := range stream {
		c.Add(bit)
	}
}

func addRing(c *oracle.Counter, stream []bool) {
	for _, bit := range stream {
		c.Add(bit)
	}
}

func warm(cfg impl.Config, stream []bool) (*eh.Counter, *pfeh.Counter) {
	plain, _ := eh.New(cfg)
	tuned, _ := pfeh.New(cfg)
	addEH(plain, stream)
	addPFEH(tuned, stream)
	return plain, tuned
}

// sides times functions that each do n operations: a base, ours, and any of Buffered.
func sides(b *testing.B, name string, n int, functions ...func()) {
	for i, f := range functions {
		b.Run(name+"/side="+[]string{"base", "ours", "buffered"}[i], func(b *testing.B) {
			for b.Loop() {
				f()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(n), "ns/op")
		})
	}
}

func benchmarkAdd(b *testing.B, name string, cfg impl.Config, stream []bool) {
	plain, tuned := warm(cfg, stream)
	buffered, _ := pfeh.NewBuffered(cfg)
	addBuffered(buffered, stream)
	sides(b, name, len(stream), func() { addEH(plain, stream) }, func() { addPFEH(tuned, stream) }, func() { addBuffered(buffered, stream) })
}

// BenchmarkRing sets P-FEH's one-bit adds against those of the exact ring of bits.
func BenchmarkRing(b *testing.B) {
	for _, density := range []float64{0.02, 0.42} {
		stream := randomBits(density)
		exact, _ := oracle.New(usual)
		_, tuned := warm(usual, stream)
		buffered, _ := pfeh.NewBuffered(usual)
		sides(b, fmt.Sprint("density=", density), len(stream), func() { addRing(exact, stream) }, func() { addPFEH(tuned, stream) }, func() { addBuffered(buffered, stream) })
	}
}

// BenchmarkTimed sets the timed FEH against EH fed one bit a tick, for each tick
// of a stream with an event in 2% of them.
func BenchmarkTimed(b *testing.B) {
	stream := randomBits(0.02)
	var times []uint64
	for i, bit := range stream {
		if bit {
			times = append(times, uint64(i))
		}
	}
	for _, cfg := range []impl.Config{usual, {Window: 1 << 16, K: 30}} {
		plain, _ := warm(cfg, stream)
		c, _ := timed.New(cfg)
		var start uint64
		add := func() {
			for _, t := range times {
				_ = c.Add(start+t, 1)
			}
			start += streamBits
		}
		if n := testing.AllocsPerRun(1, add); n > 0 {
			b.Fatalf("%v allocations", n)
		}
		sides(b, fmt.Sprint("k=", cfg.K), len(stream), func() { addEH(plain, stream) }, add)
	}
}

// BenchmarkWeight sets an add of 2^40 events against one of 2^20.
func BenchmarkWeight(b *testing.B) {
	c, _ := timed.New(impl.Config{Window: 1 << 16, K: 2, MaxOnes: 1 << 40})
	add := func(n uint64) func() {
		return func() {
			c.Reset()
			_ = c.Add(1, n)
		}
	}
	sides(b, "2^40-against-2^20", 1, add(1<<20), add(1<<40))
}

// BenchmarkAdd sets P-FEH's one-bit adds, direct and buffered, against EH's.
func BenchmarkAdd(b *testing.B) {
	for _, density := range []float64{0, 0.02, 0.12, 0.22, 0.28, 0.42, 0.72, 1} {
		stream := randomBits(density)
		for _, cfg := range []impl.Config{usual, {Window: 1 << 16, K: 14}, {Window: 1 << 16, K: 30}, {Window: 1 << 30, K: 2}, {Window: 1 << 30, K: 30}} {
			benchmarkAdd(b, fmt.Sprintf("density=%v_k=%d_N=2^%d", density, cfg.K, bits.TrailingZeros(uint(cfg.Window))), cfg, stream)
		}
	}
}

// BenchmarkAddTrace does so on the most frequent item of the trace that FEHCHECK_TRACE names.
func BenchmarkAddTrace(b *testing.B) {
	if os.Getenv("FEHCHECK_TRACE") == "" {
		b.Skip("FEHCHECK_TRACE names no trace")
	}
	in, err := trace.Open(os.Getenv("FEHCHECK_TRACE"), trace.Options{})
	if err != nil {
		b.Fatal(err)
	}
	defer in.Close()
	var items []string
	counts, commonest := map[string]int{}, ""
	if err := in.Items(b.Context(), func(item []byte) {
		items = append(items, string(item))
		if counts[string(item)]++; counts[string(item)] > counts[commonest] {
			commonest = string(item)
		}
	}); err != nil {
		b.Fatal(err)
	}
	stream := make([]bool, len(items))
	for i, item := range items {
		stream[i] = item == commonest
	}
	benchmarkAdd(b, fmt.Sprintf("density=%.3f", float64(counts[commonest])/float64(len(items))), usual, stream)
}

func popcount(words []uint64) (n int) {
	for _, word := range words {
		n += bits.OnesCount64(word)
	}
	return n
}

// BenchmarkBatch sets AddBits against EH's single adds, and against counting the same words.
func BenchmarkBatch(b *testing.B) {
	stream, words := randomBits(0.42), make([]uint64, streamBits/64)
	for i, bit := range stream {
		if bit {
			words[i/64] |= 1 << (i % 64)
		}
	}
	plain, tuned := warm(usual, stream)
	batch := func() { tuned.AddBits(words, streamBits) }
	sides(b, "base=eh", streamBits, func() { addEH(plain, stream) }, batch)
	sides(b, "base=popcount", streamBits, func() { sink += float64(popcount(words)) }, batch)
}

// BenchmarkEstimate asks counters in different states in turn, so that no answer
// can be kept from the call before.
func BenchmarkEstimate(b *testing.B) {
	stream := randomBits(0.42)
	for _, cfg := range []impl.Config{usual, {Window: 1 << 16, K: 30}, {Window: 1 << 30, K: 2}} {
		plain, tuned, out := make([]*eh.Counter, 32), make([]*pfeh.Counter, 32), make([]float64, 32)
		for i := range plain {
			plain[i], tuned[i] = warm(cfg, stream[:100_000+1000*i])
		}
		sides(b, fmt.Sprintf("k=%d_N=2^%d", cfg.K, bits.TrailingZeros(uint(cfg.Window))), len(plain), func() {
			for i, c := range plain {
				out[i] = c.Estimate()
			}
		}, func() {
			for i, c := range tuned {
				out[i] = c.Estimate()
			}
		})
	}
}

// BenchmarkMemory sets P-FEH's bytes against an exact count's one bit for each
// of the window, and reports the allocations of an add and an estimate.
func BenchmarkMemory(b *testing.B) {
	stream := randomBits(0.42)
	for _, power := range []int{16, 20, 24, 30} {
		for _, k := range []int{2, 10, 30} {
			c, _ := pfeh.New(impl.Config{Window: 1 << power, K: k})
			allocations := testing.AllocsPerRun(1, func() {
				for _, bit := range stream {
					c.Add(bit)
					sink += c.Estimate()
				}
			})
			for i, bytes := range []int{1 << power / 8, c.Bytes()} {
				b.Run(fmt.Sprintf("k=%d_N=2^%d/side=%s", k, power, []string{"base", "ours"}[i]), func(b *testing.B) {
					b.ReportMetric(0, "ns/op") // which leaves the time out
					b.ReportMetric(float64(bytes), "bytes")
					if power == 16 && k == 2 {
						b.ReportMetric(float64(i)*allocations, "allocations")
					}
				})
			}
		}
	}
}

package speed

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/eh"
	"github.com/fehcheck/fehcheck/internal/certify"
	"github.com/fehcheck/fehcheck/internal/trace"
	"github.com/fehcheck/fehcheck/oracle"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/check"
)

var small = impl.Config{Window: 64, K: 2}

func spell(stream []bool) string {
	digits := bytes.Repeat([]byte("0"), len(stream))
	for i, bit := range stream {
		if bit {
			digits[i] = '1'
		}
	}
	return string(digits)
}

// quiet keeps rapid's line for each check out of the output.
type quiet struct{ testing.TB }

func (quiet) Logf(string, ...any) {}

// plain is a counter with nothing but an estimate.
type plain struct{ impl.Counter }

var three = check.Those(check.Builtin(), check.Subject.Searchable, true)

// timeSteps times the suite's steps on one stream of random bits.
func timeSteps(b *testing.B, subjects []check.Subject, opts check.Options) {
	c := corpus.Case{Config: small, Stream: corpus.Stream{{Bits: spell(randomBits(0.5)[:1<<16]), Count: 1}}}
	for b.Loop() {
		check.Run(b.Context(), subjects, c, opts)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N<<16), "ns/op")
}

// BenchmarkFullStep times a step with every invariant on EH, FEH and P-FEH, and sets
// it against one of EH as a black box.
func BenchmarkFullStep(b *testing.B) {
	b.Run("side=base", func(b *testing.B) { timeSteps(b, blackBox, check.Options{}) })
	b.Run("side=ours", func(b *testing.B) { timeSteps(b, three, check.Options{}) })
}

var blackBox = []check.Subject{check.NewSubject("eh", func(cfg impl.Config) (plain, error) {
	c, err := eh.New(cfg)
	return plain{c}, err
})}

// BenchmarkSuiteStep sets the suite against a bare rapid loop, each with one
// invariant on one counter.
func BenchmarkSuiteStep(b *testing.B) {
	b.Run("side=base", func(b *testing.B) {
		steps, bit := 0, rapid.Bool()
		for b.Loop() {
			rapid.Check(quiet{b}, func(t *rapid.T) {
				c, _ := eh.New(small)
				exact, _ := oracle.New(small)
				t.Repeat(map[string]func(*rapid.T){
					"add": func(t *rapid.T) {
						one := bit.Draw(t, "bit")
						c.Add(one)
						exact.Add(one)
						steps++
					},
					"": func(t *rapid.T) {
						if math.Abs(c.Estimate()-exact.Estimate())*2 > exact.Estimate() {
							t.Fatal("relative error")
						}
					},
				})
			})
		}
		b.ReportMetric(float64(b.Elapsed())/float64(steps), "ns/op")
	})
	b.Run("side=ours", func(b *testing.B) { timeSteps(b, blackBox, check.Options{Only: "relative-error"}) })
}

// BenchmarkSuiteCores sets two cores against one, on the same cases. It leaves the far ones no time.
func BenchmarkSuiteCores(b *testing.B) {
	const cases = 2000
	on := func(cores int) func() {
		return func() {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
			campaign.New(campaign.Plan{Subjects: three, Seed: 1, Cases: cases, Time: time.Nanosecond}).Run(b.Context())
		}
	}
	sides(b, "2-against-1", cases, on(1), on(2))
}

// BenchmarkTenTimes sets a stream and a trace against ones a tenth as long.
func BenchmarkTenTimes(b *testing.B) {
	pattern := spell(randomBits(0.42)[:1000])
	for i, side := range []string{"base", "ours"} {
		repeats := []int{1100, 11000}[i]
		b.Run("stream/side="+side, func(b *testing.B) {
			c := corpus.Case{Config: small, Stream: corpus.Stream{{Bits: pattern, Count: uint64(repeats)}}}
			withLiveHeap(b, func() { check.Run(b.Context(), []check.Subject{check.EH()}, c, check.Options{}) })
		})
		b.Run("trace/side="+side, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "bits.txt")
			if err := os.WriteFile(path, bytes.Repeat([]byte(pattern), repeats), 0o600); err != nil {
				b.Fatal(err)
			}
			withLiveHeap(b, func() {
				in, err := trace.Open(path, trace.Options{})
				if err == nil {
					defer in.Close()
					_, err = certify.Run(b.Context(), certify.Job{Plan: campaign.Plan{Subjects: []check.Subject{check.EH()}}, Trace: in, Out: b.TempDir()})
				}
				if err != nil {
					b.Fatal(err)
				}
			})
		})
	}
}

// withLiveHeap times f, and reports the most live heap seen every 50 ms.
func withLiveHeap(b *testing.B, f func()) {
	done, peak := make(chan struct{}), make(chan uint64)
	go func() {
		var most uint64
		for ticks := time.Tick(50 * time.Millisecond); ; {
			select {
			case <-done:
				peak <- most
				return
			case <-ticks:
				var stats runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&stats)
				most = max(most, stats.HeapAlloc)
			}
		}
	}()
	for b.Loop() {
		f()
	}
	close(done)
	b.ReportMetric(float64(<-peak), "bytes")
}

package certify

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash"
	"hash/fnv"
	"math"
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/reports"
)

// maxProbeBits limits a probe, whose every zero is a step.
const maxProbeBits = 1 << 17

// probeCases returns the cases whose answers a certificate stores. Most are
// small, so that a comparison with it can name a small one.
func probeCases(subjects []check.Subject) (cases []corpus.Case) {
	scope := subjects[0].Scope
	if len(check.Those(subjects, check.Subject.Timed, false)) > 0 {
		cases = bitProbes()
	}
	if len(check.Those(subjects, check.Subject.Timed, true)) > 0 {
		cases = append(cases, timedProbes(scope)...)
	}
	// A wide window that the user chose makes each probe long, so there are fewer.
	var steps uint64
	return slices.DeleteFunc(pin(cases, scope), func(c corpus.Case) bool {
		steps += c.Len()
		return steps > 4*maxProbeBits
	})
}

func pin(cases []corpus.Case, scope corpus.Scope) []corpus.Case {
	for i, c := range cases {
		if cfg := scope.Pin(c.Config); cfg != c.Config {
			c = shape.Rescale(c, cfg, 2).Head(maxProbeBits)
		}
		cases[i] = scope.Clamp(c)
	}
	return cases
}

func timedProbes(scope corpus.Scope) (cases []corpus.Case) {
	for _, c := range corpus.StoredTimed() {
		if c.K <= 1000 {
			cases = append(cases, c.Head(c.Len()))
		}
	}
	source := generate.New(scope, true)
	for index := range uint64(30) {
		c, _ := source.Case(1, index)
		cases = append(cases, c.Head(60))
	}
	return cases
}

func bitProbes() (cases []corpus.Case) {
	for _, n := range []uint64{1, 2, 3, 5, 8, 11, 14, 18, 24, 32, 48} {
		for k := 1; k <= 3; k++ {
			for _, maxOnes := range slices.Compact([]int{0, int(n) / 4}) {
				cases = append(cases, corpus.Case{
					Config: impl.Config{Window: int(n), K: k, MaxOnes: maxOnes},
					Stream: corpus.Stream{corpus.Ones(n + n/2), {Bits: "001", Count: n/2 + 1}, corpus.Zeros(n), corpus.Ones(n + 2)},
				})
			}
		}
	}
	for index := range uint64(40) {
		c, _ := generate.Case(1, index)
		c = c.Shorten(corpus.IdleSteps)
		c.Stream = c.Stream.Slice(0, 500).Tidy()
		cases = append(cases, c)
	}
	for _, c := range corpus.Stored() {
		if c.Why = ""; c.Stream.Len() <= 4096 && c.K <= 1000 {
			cases = append(cases, c)
		}
	}
	return append(cases, corpus.Case{
		Config: impl.Config{Window: 1<<16 + 1, K: 2},
		Stream: corpus.Stream{corpus.Ones(20000), {Bits: "0110100", Count: 10000}},
	})
}

// printer makes one counter's fingerprint. What it hashes, and how, is part of
// the certificate format.
type printer struct {
	hash     hash.Hash64
	marks    []byte
	shares   float64
	nonzero  int
	bytes    int
	answered []byte
}

func (p *printer) add(f check.Frame, r check.Reading, k int) {
	if r.Estimate == 0 {
		r.Estimate = 0 // not −0
	}
	b := binary.LittleEndian.AppendUint64(p.answered[:0], math.Float64bits(float64(r.Estimate)))
	if r.Interpolated != nil {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(float64(*r.Interpolated)))
	}
	for _, bound := range r.Bounds {
		b = binary.AppendVarint(b, int64(bound))
	}
	for _, bucket := range r.Buckets {
		b = binary.AppendVarint(binary.AppendVarint(b, int64(bucket.Size)), int64(bucket.Age))
	}
	p.answered = b
	_, _ = p.hash.Write(b)
	if reports.Marked(f.Step) {
		const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
		p.marks = append(p.marks, digits[p.hash.Sum64()*0x9e3779b97f4a7c15>>58])
	}
	if share := math.Abs(float64(r.Estimate)-float64(f.Count)) * float64(k) / float64(f.Count); share < 1e12 {
		p.shares += share
		p.nonzero++
	}
	p.bytes = max(p.bytes, r.Bytes)
}

// startProbes records the counters' behaviour beside the campaign, and within its
// time. The result waits for that, unless it is to stop at once.
func (s *session) startProbes(ctx context.Context) (result func(stop bool) []reports.Probe) {
	if !s.Probe {
		return nil
	}
	done := make(chan []reports.Probe, 1)
	ctx, cancel := context.WithCancel(ctx)
	if s.Plan.Cases == 0 {
		time.AfterFunc(s.Plan.Time, cancel)
	}
	go func() { done <- probe(ctx, s.Plan.Subjects, probeCases(s.Plan.Subjects)) }()
	return func(stop bool) []reports.Probe {
		defer cancel()
		if stop {
			cancel()
		}
		return <-done
	}
}

// probe runs the cases and fingerprints each subject that takes them. It stops
// after a crash, since each further one would cost a restart or a timeout.
func probe(ctx context.Context, subjects []check.Subject, cases []corpus.Case) (probes []reports.Probe) {
	for _, c := range cases {
		printers := map[string]*printer{}
		// A counter of the other kind gets no print.
		own := check.Those(subjects, check.Subject.Timed, c.Timed())
		if len(own) == 0 {
			probes = append(probes, reports.Probe{Case: c})
			continue
		}
		res := check.Run(ctx, own, c, check.Options{Brief: true, Watch: func(f check.Frame) {
			for _, s := range subjects {
				if r, ok := f.Reading(s.Name); ok {
					if printers[s.Name] == nil {
						printers[s.Name] = &printer{hash: fnv.New64a()}
					}
					printers[s.Name].add(f, r, c.K)
				}
			}
		}})
		if res.Err != nil || res.Hung {
			break
		}
		p := reports.Probe{Case: c, Prints: map[string]reports.Fingerprint{}}
		for name, printer := range printers {
			p.Prints[name] = reports.Fingerprint{
				Digest: fmt.Sprintf("%016x", printer.hash.Sum64()), Marks: string(printer.marks),
				Error: math.Round(1e6*printer.shares/float64(max(1, printer.nonzero))) / 1e6, Bytes: printer.bytes,
			}
		}
		if probes = append(probes, p); res.Tally.Violated["no-crash"] > 0 {
			break
		}
	}
	return probes
}

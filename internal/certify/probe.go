package certify

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash"
	"hash/fnv"
	"math"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/reports"
)

// maxProbeBits limits a probe, whose every zero is a step.
const maxProbeBits = 1 << 17

// probeCases returns the streams whose answers a certificate stores. Most are
// small, so that a comparison with it can name a small one.
func probeCases() (cases []corpus.Case) {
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

// probe runs the cases and fingerprints each subject that takes them. It stops
// after a crash, since each further one would cost a restart or a timeout.
func probe(ctx context.Context, subjects []check.Subject, cases []corpus.Case) (probes []reports.Probe) {
	for _, c := range cases {
		printers := map[string]*printer{}
		res := check.Run(ctx, subjects, c, check.Options{Watch: func(f check.Frame) {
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

package certify

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/progress"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/reports"
)

const (
	wordBits = 4096
	// keptWords is how much of a trace stays in memory to make a case of a failure:
	// a million bits, sixteen of the largest windows.
	keptWords = 256
)

var usualTraceConfigs = []impl.Config{
	{Window: 16, K: 1}, {Window: 64, K: 2}, {Window: 100, K: 3, MaxOnes: 10},
	{Window: 500, K: 10}, {Window: 4096, K: 5}, {Window: 1 << 16, K: 2},
}

// runTrace reads the trace once, and runs it under all configurations as it comes.
func (s *session) runTrace(ctx context.Context) error {
	defer progress.Show(s.Trace.Progress)()
	var traceConfigs []impl.Config
	for _, cfg := range usualTraceConfigs {
		if cfg = s.Plan.Subjects[0].Scope.Pin(cfg); !slices.Contains(traceConfigs, cfg) {
			traceConfigs = append(traceConfigs, cfg)
		}
	}
	results := make([]check.Result, len(traceConfigs))
	feeds := make([]chan corpus.Word, len(traceConfigs))
	var wg sync.WaitGroup
	for i, cfg := range traceConfigs {
		feeds[i] = make(chan corpus.Word, 4)
		wg.Go(func() {
			results[i] = s.follow(ctx, cfg, feeds[i])
			for range feeds[i] { // a run that has ended must not hold up the others
			}
		})
	}

	info := &reports.Trace{File: s.Trace.Name(), Configs: len(traceConfigs)}
	var bits []byte
	send := func() {
		word := corpus.Word{Bits: string(bits), Count: 1}
		for _, feed := range feeds {
			feed <- word
		}
		bits = bits[:0]
	}
	err := s.Trace.Bits(ctx, func(bit bool) {
		info.Bits++
		if bits = append(bits, '0'); bit {
			info.Ones++
			bits[len(bits)-1] = '1'
		}
		if len(bits) == wordBits {
			send()
		}
	})
	if len(bits) > 0 {
		send()
	}
	for _, feed := range feeds {
		close(feed)
	}
	wg.Wait()
	if err != nil && ctx.Err() == nil {
		return err
	}
	s.cert.Trace = info
	for _, res := range results {
		s.campaign.Record(ctx, reports.SourceTrace, res)
	}
	return nil
}

// follow runs one configuration. Its result's case is the trace up to the first
// violation, with silence in place of what is no longer in memory.
func (s *session) follow(ctx context.Context, cfg impl.Config, feed <-chan corpus.Word) check.Result {
	var kept corpus.Stream
	var forgotten uint64
	res := check.RunWords(ctx, s.Plan.Subjects, cfg, func(yield func(corpus.Word) bool) {
		for word := range feed {
			if len(kept) == keptWords {
				forgotten += kept[0].Len()
				kept = slices.Delete(kept, 0, 1)
			}
			if kept = append(kept, word); !yield(word) {
				return
			}
		}
	})
	res.Case = corpus.Case{Config: cfg, Stream: corpus.Stream{}.Append(corpus.Zeros(forgotten)).Append(kept...)}
	for i, v := range res.Violations {
		res.Violations[i].Detail = fmt.Sprintf("%s (at bit %d of the trace)", v.Detail, v.Step)
	}
	return res
}

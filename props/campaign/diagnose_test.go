package campaign

import (
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/invariant"
)

func within(s check.Subject, events uint64) check.Subject {
	s.Scope.MaxEvents = events
	return s
}

func TestDiagnosis(t *testing.T) {
	halfK := check.NewSubject("counter", func(cfg impl.Config) (*faulty.Lazy, error) {
		cfg.K = max(1, cfg.K/2)
		return faulty.MergesFirst.New(cfg)
	})
	// This one is sound in every case that the diagnosis samples, so those show nothing.
	rare := check.NewSubject("counter", faulty.Window16.New)
	for want, s := range map[string]check.Subject{
		"holds as a window of N+1, on 30 cases":    check.NewSubject("counter", faulty.TooLong.New),
		"holds as a window of N−1, on 30 cases":    check.NewSubject("counter", faulty.TooShort.New),
		"holds with k/2 in place of k, on 30":      halfK,
		"holds under the promise slots, on 30":     ring(0),
		"holds under the promise relative, on 30":  within(promising(invariant.Exact, sketch(0)), 100),
		"no near reading holds; the worst error":   log(faulty.PutsOffExpiry),
		"no near reading holds; the worst error s": rare,
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			if o := outcomeOf(t, usual(1, 30, s)); len(o.Diagnoses) != 1 || !strings.HasPrefix(o.Diagnoses[0].String(), want) {
				t.Error(o.Diagnoses, o.Failures)
			}
		})
	}
}

func TestAPinnedRunKeepsToItsSizes(t *testing.T) {
	s := check.NewSubject("counter", func(cfg impl.Config) (*faulty.Counter, error) {
		if cfg.Window != 300 && cfg.Window != 500 || cfg.K != 7 {
			t.Error("asked for", cfg)
		}
		return faulty.TooLong.New(cfg)
	})
	s.Scope = corpus.Scope{Windows: []int{500, 300}, Ks: []int{7}}
	if o := outcomeOf(t, usual(1, 30, s)); len(o.Failures) != 1 || o.Failures[0].Case.String() != "window 300, k 7: 1 0*300" || o.Tally.Skipped > 0 {
		t.Error(o.Failures, o.Tally.Skipped)
	}
}

package props

import (
	"slices"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// testCases is how many generated cases [TestCounter] runs: about a second's worth.
const testCases = 2000

// TestCounter checks any counter, and fails t with the smallest stream for each
// distinct fault:
//
//	func TestWindow(t *testing.T) {
//		props.TestCounter(t, func(cfg impl.Config) (*Window, error) {
//			return NewWindow(cfg.Window, cfg.K), nil
//		})
//	}
//
// newCounter is called from several goroutines, and returns an error to skip a
// configuration that the counter does not support. Each optional interface of
// package impl that the counter has turns on further invariants. With
// references, such as [FEH], it must also match those bucket for bucket.
//
// The cases are the same on every run. For new ones, use package fuzz.
func TestCounter[C impl.Counter](t testing.TB, newCounter func(impl.Config) (C, error), references ...Subject) {
	t.Helper()
	c := campaign.New(campaign.Plan{
		Subjects: []Subject{NewSubject("counter", newCounter, references...)},
		Stored:   corpus.Stored(), Seed: 1, Cases: testCases,
	})
	c.Run(t.Context())
	outcome := c.Outcome()
	for _, group := range failure.Group(outcome.Failures) {
		t.Error("\n" + failure.DescribeInline(group))
	}
	tally := outcome.Tally
	if tally.Cases == 0 {
		t.Errorf("nothing was checked: the constructor refused all %d cases", tally.Skipped)
	}
	unchecked := slices.DeleteFunc(invariant.Names(), func(name string) bool { return tally.Checked[name] > 0 })
	t.Logf("checked %s steps in %s cases, skipped %s cases; not checked: %s",
		text.Count(tally.Steps), text.Count(tally.Cases), text.Count(tally.Skipped), strings.Join(unchecked, ", "))
}

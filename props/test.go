package props

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/pace"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/internal/bubble"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// testCases is how many generated cases a test runs: about a second's worth.
var testCases uint64 = 2000

// farTime is the most that a test spends on taking a counter to large counts.
const farTime = 5 * time.Second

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
	TestBits(t, newCounter, Terms{References: references})
}

// TestBits is [TestCounter] for another promise, or for the sizes that the counter is built for.
func TestBits[C impl.Counter](t testing.TB, newCounter func(impl.Config) (C, error), terms Terms) {
	t.Helper()
	if s, ok := apply(t, terms, check.NewSubject("counter", newCounter)); ok {
		test(t, s)
	}
}

// TestTimed is [TestBits] for a counter that is told the time:
//
//	props.TestTimed(t, newLimiter, props.Terms{Promise: props.Slots})
//
// It fails with the shortest timeline for each distinct fault.
func TestTimed[C impl.Timed](t testing.TB, newCounter func(impl.Config) (C, error), terms Terms) {
	t.Helper()
	if s, ok := apply(t, terms, check.NewTimedSubject("counter", newCounter)); ok {
		test(t, s)
	}
}

// Clocked is a counter that reads the time itself.
type Clocked interface {
	// Add adds n events now.
	Add(n uint64)
	// Estimate returns the sum of the events in the window that ends now.
	Estimate() float64
}

// TestClocked is [TestTimed] for a counter that calls [time.Now], or uses timers.
// Each counter lives in its own [testing/synctest] bubble, where time 0 is the start
// of 2000 and a tick lasts as long as tick. So its window is Window × tick:
//
//	props.TestClocked(t, time.Millisecond, newLimiter, props.Terms{Promise: props.Slots})
//
// A counter with goroutines should have a Close or a Stop method that ends them.
// Any that still run two windows after that are left blocked for good. Times stay
// below 200 years, and lower for a counter whose timers make a long silence slow.
func TestClocked[C Clocked](t *testing.T, tick time.Duration, newCounter func(impl.Config) (C, error), terms Terms) {
	t.Helper()
	if tick <= 0 || tick > bubble.Span {
		t.Errorf("the tick is %v, but must be above 0 and below 200 years", tick)
		return
	}
	bubbles := bubble.Maker{T: t, Tick: tick}
	s, ok := apply(t, terms, check.NewTimedSubject("counter", func(cfg impl.Config) (*bubble.Counter, error) {
		return bubbles.New(cfg, func() (bubble.Clocked, error) { return newCounter(cfg) })
	}))
	if !ok {
		return
	}
	latest, _ := s.Scope.Limits()
	s.Scope.MaxTime = min(latest, uint64(bubble.Span/tick))
	if quick := pace.Silence(t.Context(), s); quick < s.Scope.MaxTime {
		t.Logf("the counter's timers make a silence slow, so no time is above %s", text.Count(quick))
		s.Scope.MaxTime = quick
	}
	test(t, s)
}

func apply(t testing.TB, terms Terms, s Subject) (Subject, bool) {
	t.Helper()
	s, err := terms.Apply(s)
	if err != nil {
		t.Error(err)
	}
	return s, err == nil
}

func test(t testing.TB, s Subject) {
	t.Helper()
	if err := pace.Weights(t.Context(), s); err != nil {
		t.Error("\n" + err.Error())
		return
	}
	c := campaign.New(campaign.Plan{Subjects: []Subject{s}, Stored: append(corpus.Stored(), corpus.StoredTimed()...), Seed: 1, Cases: testCases, Time: farTime})
	c.Run(t.Context())
	outcome := c.Outcome()
	for i, group := range failure.Group(outcome.Failures) {
		report := "\n" + failure.DescribeInline(group)
		if i == 0 && len(outcome.Diagnoses) > 0 {
			report += "  diagnosis " + outcome.Diagnoses[0].String() + "\n"
		}
		t.Error(report)
	}
	tally := outcome.Tally
	const pin = "Give the sizes that it is built for as Windows and Ks in props.Terms."
	if tally.Cases == 0 {
		t.Errorf("nothing was checked: the constructor refused all %d cases. %s", tally.Skipped, pin)
		return
	}
	if tally.Skipped > tally.Cases {
		t.Logf("the counter skipped most cases. %s", pin)
	}
	held := slices.DeleteFunc(invariant.Names(), func(name string) bool { return tally.Checked[name] == 0 })
	t.Logf("checked %s in %s steps and %s unread ones of %s cases, up to a count of %s; skipped %s. %s",
		strings.Join(held, ", "), text.Count(tally.Steps), text.Count(tally.Unread), text.Count(tally.Cases),
		text.Count(max(tally.Reached.Count, tally.Reached.Sum)), text.Plural(tally.Skipped, "case"), invariant.More(tally.Checked, invariant.ByMethod, s.Timed()))
}

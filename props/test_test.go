package props

import (
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/eh"
	"github.com/fehcheck/fehcheck/internal/faulty"
)

// These tests are of the calls and their reports, for which a tenth of the cases will do.
func TestMain(m *testing.M) {
	testCases /= 10
	m.Run()
}

func TestTestCounterPassesAGoodCounter(t *testing.T) {
	TestCounter(t, func(cfg impl.Config) (*faulty.Counter, error) {
		if cfg.Window > 1<<18 {
			return nil, errors.New("too slow for a test")
		}
		return faulty.Fault(0).New(cfg)
	})
}

func TestTestCounterShowsEachFault(t *testing.T) {
	t.Parallel()
	for fault, streams := range map[faulty.Fault][]string{
		faulty.Published: {`"window":1,"k":1,"stream":"0"`, `"window":1,"k":1,"stream":"1 0"`, `"window":1,"k":1,"stream":"1 0 0 1"`},
		faulty.TooShort:  {`"window":1,"k":2,"stream":"1"`},
	} {
		r := &faulty.Recorder{TB: t}
		if TestCounter(r, fault.New); r.Errors != len(streams) {
			t.Errorf("%d failures, want %d:%s", r.Errors, len(streams), r.Text)
		}
		for _, want := range streams {
			if !strings.Contains(r.Text, want) {
				t.Errorf("no %s in:%s", want, r.Text)
			}
		}
	}
}

func TestTestCounterHoldsACounterToItsReferences(t *testing.T) {
	r := &faulty.Recorder{TB: t}
	TestCounter(r, func(cfg impl.Config) (*eh.Counter, error) {
		if cfg.Window > 16 {
			return nil, errors.New("too slow for a test")
		}
		return eh.New(cfg)
	}, FEH())
	if !strings.Contains(r.Text, "FAIL matches-reference") {
		t.Errorf("EH passes for FEH:%s", r.Text)
	}
}

func TestTestCounterFailsIfItChecksNothing(t *testing.T) {
	r := &faulty.Recorder{TB: t}
	if TestCounter(r, func(impl.Config) (*eh.Counter, error) { return nil, errors.New("no") }); r.Errors != 1 {
		t.Errorf("%d errors", r.Errors)
	}
}

func TestTestTimed(t *testing.T) {
	t.Parallel()
	TestTimed(t, faulty.OneByOne.NewLog, Terms{Promise: Exact, Windows: []int{60}, Ks: []int{6}, MaxEvents: 100})
	for slip, want := range map[faulty.Slip]string{
		faulty.CountsFirst: "t=0 add 1; t=1 ask: 1, allowed 0",
		faulty.OneByOne:    "give its limit as --max-events",
	} {
		r := &faulty.Recorder{TB: t}
		if TestTimed(r, slip.NewLog, Terms{Promise: Exact}); r.Errors != 1 || !strings.Contains(r.Text, want) {
			t.Errorf("no %q in:%s", want, r.Text)
		}
	}
}

func TestBadTermsFail(t *testing.T) {
	for want, terms := range map[string]Terms{"no promise": {Promise: "close"}, "window is 0": {Windows: []int{0}}, "reference is timed": {References: []Subject{EH()}}} {
		r := &faulty.Recorder{TB: t}
		if TestTimed(r, faulty.Slip(0).NewLog, terms); r.Errors != 1 || !strings.Contains(r.Text, want) {
			t.Errorf("no %q in:%s", want, r.Text)
		}
	}
}

// ticking is a ring of slots that a goroutine turns for ever.
type ticking struct {
	mu   sync.Mutex
	sums []uint64
}

func newTicking(cfg impl.Config) (*ticking, error) {
	c := &ticking{sums: make([]uint64, cfg.K)}
	go func() {
		for range time.Tick(time.Duration(cfg.Window/cfg.K) * time.Second) {
			c.mu.Lock()
			copy(c.sums[1:], c.sums)
			c.sums[0] = 0
			c.mu.Unlock()
		}
	}()
	return c, nil
}

func (c *ticking) Add(n uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sums[0] += n
}

func (c *ticking) Estimate() (sum float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, n := range c.sums {
		sum += float64(n)
	}
	return sum
}

// Its goroutine never ends, and makes a long silence slow.
func TestTestClockedPassesACounterWithATicker(t *testing.T) {
	t.Parallel()
	TestClocked(t, time.Second, newTicking, Terms{Promise: Slots, Windows: []int{600}, Ks: []int{3}})
}

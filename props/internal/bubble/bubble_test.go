package bubble

import (
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
)

// stamps answers with the ticks since it was made, and misbehaves on some weights.
type stamps struct {
	made    time.Time
	stopped *atomic.Int32
}

func (s stamps) Add(n uint64) {
	switch n {
	case 2:
		panic("two")
	case 3:
		select {}
	case 4:
		for s.stopped.Load() >= 0 {
			runtime.Gosched()
		}
	}
}

func (s stamps) Estimate() float64 { return float64(time.Since(s.made) / time.Minute) }
func (s stamps) Stop()             { s.stopped.Add(1) }

func TestBubble(t *testing.T) {
	var stopped atomic.Int32
	bubbles := Maker{T: t, Tick: time.Minute}
	s := check.NewTimedSubject("counter", func(cfg impl.Config) (*Counter, error) {
		return bubbles.New(cfg, func() (Clocked, error) { return stamps{time.Now(), &stopped}, nil })
	})
	for _, test := range []struct{ calls, want string }{
		{"0 1000000", "estimate 1000000, allowed 0"}, {"0+2", "panic: two"}, {"0+3", "blocked for good"}, {"0+4", "did not return"},
	} {
		calls, _ := corpus.ParseCalls(test.calls)
		res := check.Run(t.Context(), []check.Subject{s}, corpus.Case{Config: impl.Config{Window: 5, K: 1}, Calls: calls}, check.Options{Patience: time.Second})
		if len(res.Violations) != 1 || !strings.Contains(res.Violations[0].Detail, test.want) || stopped.Load() < 2 {
			t.Errorf("%s: %v, and %d stopped", test.calls, res.Violations, stopped.Load())
		}
	}
	stopped.Store(-1 << 20)
}

// Only the first bubble may end in synctest's panic. The others must stay, with their clocks still.
func TestBubblesOfACounterThatLeavesGoroutinesDoNotEnd(t *testing.T) {
	staying := func() int {
		stacks := make([]byte, 1<<22)
		return strings.Count(string(stacks[:runtime.Stack(stacks, true)]), "testing/synctest.Test(")
	}
	var ticks, stopped atomic.Int32
	bubbles, before := Maker{T: t, Tick: time.Minute}, staying()
	for range 20 {
		c, err := bubbles.New(impl.Config{Window: 5, K: 1}, func() (Clocked, error) {
			go func() {
				for range time.Tick(3 * time.Minute) {
					ticks.Add(1)
				}
			}()
			return stamps{time.Now(), &stopped}, nil
		})
		if err != nil {
			t.Fatal(err)
		}
		c.LeaveRun()
	}
	// Another test's bubble may end meanwhile.
	if stayed := staying() - before; stayed < 15 || stayed > 19 || ticks.Load() != 20*3 {
		t.Errorf("%d of 20 bubbles stayed, and their tickers ticked %d times", stayed, ticks.Load())
	}
}

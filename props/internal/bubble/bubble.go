// Package bubble makes a timed counter of one that reads the clock itself, by
// giving it a testing/synctest bubble of its own.
//
// The run stays outside, where its watchdog sees real time. The bubble waits for
// calls on a channel from outside, and that kind of wait keeps its clock still.
package bubble

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/internal/guard"
)

// Span is how far a bubble's clock is moved at most. It starts in 2000, and its
// nanoseconds overflow in 2262.
const Span = 200 * 365 * 24 * time.Hour

// Clocked is a counter that reads the time itself.
type Clocked interface {
	Add(n uint64)
	Estimate() float64
}

// Counter is an [impl.Timed].
type Counter struct {
	// inner is only used inside the bubble. It is here for its memory to be measured.
	inner   Clocked
	calls   chan corpus.Stamp
	replies chan reply
}

type reply struct {
	estimate float64
	err      error
	crash    *check.Crash
}

// Maker makes the counters of one test.
type Maker struct {
	T    *testing.T
	Tick time.Duration
	// leaves is set once a counter has left goroutines behind.
	leaves atomic.Bool
}

// New makes a counter in a new bubble.
func (m *Maker) New(cfg impl.Config, newCounter func() (Clocked, error)) (*Counter, error) {
	if time.Duration(cfg.Window) > Span/8/m.Tick {
		return nil, errors.New("the window is too long for the clock")
	}
	c := &Counter{calls: make(chan corpus.Stamp), replies: make(chan reply, 1)}
	go m.run(c.replies, func() {
		if c.serve(m.Tick, newCounter); c.inner != nil {
			c.end(2 * m.Tick * time.Duration(cfg.Window))
		}
	})
	if r := <-c.replies; r.err != nil || r.crash != nil {
		c.LeaveRun()
		return nil, r.raise().err
	}
	return c, nil
}

// run calls life in a bubble, and closes replies once nothing more will happen there.
//
// synctest panics if a bubble ends with goroutines left, and in Go 1.26 a garbage
// collection during that panic can find a freed argument of synctest's and end the
// process. That takes thousands of panics, so after the first the bubbles are kept
// from ending, at the price of two more blocked goroutines each.
func (m *Maker) run(replies chan<- reply, life func()) {
	defer close(replies)
	defer func() {
		if p := recover(); p != nil {
			if !strings.HasPrefix(fmt.Sprint(p), "deadlock: ") {
				panic(p)
			}
			m.leaves.Store(true)
		}
	}()
	never := make(chan struct{})
	synctest.Test(m.T, func(*testing.T) {
		if life(); m.leaves.Load() {
			go func() {
				synctest.Wait()
				close(replies)
				<-never
			}()
		}
	})
}

func (c *Counter) serve(tick time.Duration, newCounter func() (Clocked, error)) {
	start := time.Now()
	c.answer(func(r *reply) {
		if inner, err := newCounter(); err != nil {
			r.err = err
		} else {
			c.inner = inner
		}
	})
	for call := range c.calls {
		// What the counter's timers do at this very instant comes before the call.
		time.Sleep(time.Duration(call.Time)*tick - time.Since(start))
		synctest.Wait()
		c.answer(func(r *reply) {
			if call.Events > 0 {
				c.inner.Add(call.Events)
			} else {
				r.estimate = c.inner.Estimate()
			}
		})
	}
}

// answer replies once f has returned or panicked, and the goroutines that it woke are idle.
func (c *Counter) answer(f func(*reply)) {
	var r reply
	defer func() {
		if p := recover(); p != nil {
			r.crash = &check.Crash{}
			r.crash.Kind, r.crash.Detail, r.crash.Output = guard.Describe(p)
		}
		synctest.Wait()
		c.replies <- r
	}()
	f(&r)
}

// end gives the counter's goroutines the means and the time to stop.
func (c *Counter) end(wait time.Duration) {
	defer func() { _ = recover() }() // the counter may be broken, and has been judged
	switch inner := c.inner.(type) {
	case io.Closer:
		_ = inner.Close()
	case interface{ Close() }:
		inner.Close()
	case interface{ Stop() }:
		inner.Stop()
	}
	time.Sleep(wait)
}

func (r reply) raise() reply {
	if r.crash != nil {
		panic(*r.crash)
	}
	return r
}

func (c *Counter) call(stamp corpus.Stamp) reply {
	c.calls <- stamp
	r, alive := <-c.replies
	if !alive {
		panic(check.Crash{Kind: "deadlock", Detail: "the call and all of the counter's goroutines are blocked for good"})
	}
	return r.raise()
}

// Add implements [impl.Timed].
func (c *Counter) Add(t, n uint64) error { return c.call(corpus.Stamp{Time: t, Events: n}).err }

// Estimate implements [impl.Timed].
func (c *Counter) Estimate(t uint64) float64 { return c.call(corpus.Stamp{Time: t}).estimate }

// LeaveRun ends the bubble, and waits for that.
func (c *Counter) LeaveRun() {
	close(c.calls)
	for range c.replies {
	}
}

// Package campaign spends a budget on the sources of cases, on several cores, and
// shrinks what fails.
package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/search"
)

// maxKeys bounds the failures of a counter that crashes in ever new words.
const maxKeys = 50

// Plan says what a [Campaign] checks. All subjects have the same scope.
type Plan struct {
	Subjects []check.Subject
	Stored   []corpus.Case
	Goals    []search.Goal
	// Memory limits each search, in bytes.
	Memory uint64

	// Generated cases are numbers 0 to Cases−1 of Seed or, if Cases is 0, as many
	// as fit in Time. With either, counters also get every short case and go far:
	// the more Cases, the further. If Cases is 0, all work ends within Time.
	// Otherwise only the far cases do, if it is set.
	Seed  uint64
	Cases uint64
	Time  time.Duration
	// Long also spends Time on larger windows and deeper searches.
	Long bool
	// FailFast ends the campaign at its first failure.
	FailFast bool

	// The campaign takes every Shards-th piece of work, starting from piece Shard,
	// counted from 1. Zero values mean all of it.
	Shard, Shards int
	// Workers is the number of goroutines, or 0 for one on each core.
	Workers int
	// Found is called, one at a time, with each shrunk failure, which it may amend.
	// A key comes again if an earlier case turns out to fail the same way.
	Found func(*failure.Failure)
}

// Campaign runs a plan on several cores. Given a seed and a number of cases, its
// outcome does not depend on how many.
type Campaign struct {
	plan  Plan
	clock clock

	mu       sync.Mutex
	outcome  Outcome
	failures map[check.Key]failure.Failure
	// ranks holds, for each key, the earliest job known to fail that way.
	ranks map[check.Key]uint64
	// stop ends all work, and stopFar that of the far cases.
	stop, stopFar context.CancelCauseFunc
}

// New returns a campaign that has not started.
func New(plan Plan) *Campaign {
	plan.Shard, plan.Shards = cmp.Or(plan.Shard, 1), cmp.Or(plan.Shards, 1)
	plan.Workers = cmp.Or(plan.Workers, runtime.GOMAXPROCS(0))
	return &Campaign{plan: plan, outcome: Outcome{Sources: map[string]check.Work{}}, failures: map[check.Key]failure.Failure{}, ranks: map[check.Key]uint64{}}
}

// Plan returns the plan, with its defaults filled in.
func (c *Campaign) Plan() Plan { return c.plan }

// Run works through the plan, or until ctx ends.
func (c *Campaign) Run(ctx context.Context) {
	work, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	far, stopFar := context.WithCancelCause(work)
	c.mu.Lock()
	c.stop, c.stopFar, c.clock = stop, stopFar, newClock(c.plan)
	over := c.outcome.Hung || c.plan.FailFast && len(c.ranks) > 0 // in a run that was recorded before
	c.mu.Unlock()
	if over {
		stop(errFailed)
	}

	near, distant := c.nearQueues(work), c.farQueues(work, far)
	if c.clock.timed {
		defer time.AfterFunc(c.plan.Time, func() { stop(errTime) }).Stop()
		c.drain(ctx, slices.Concat(near, distant))
	} else {
		// A counter goes far only if it holds elsewhere. Waiting for that keeps the outcome the same on any cores.
		if c.drain(ctx, near); c.plan.Time > 0 {
			defer time.AfterFunc(c.plan.Time, func() { stop(errTime) }).Stop()
		}
		if c.failed() {
			stopFar(errFailed)
		}
		c.drain(ctx, distant)
	}
	for _, q := range slices.Concat(near, distant) {
		if left := len(q.jobs) - q.started; left > 0 && errors.Is(context.Cause(q.ctx), errTime) {
			c.unfinished("%d of %s, for which no time was left", left, text.Plural(len(q.jobs), q.what))
		}
	}
	if c.plan.FailFast && c.failed() {
		c.unfinished("the run, which ended at its first failure")
	}
	c.diagnose(ctx)
}

func (c *Campaign) unfinished(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.outcome.Unfinished = append(c.outcome.Unfinished, fmt.Sprintf(format, args...))
}

// failedBefore reports whether a job of an earlier rank has failed.
func (c *Campaign) failedBefore(rank uint64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.ContainsFunc(slices.Collect(maps.Values(c.ranks)), func(r uint64) bool { return r < rank })
}

func (c *Campaign) failed() bool { return c.failedBefore(math.MaxUint64) }

// Record adds a run that was made outside the plan, and shrinks its failures.
func (c *Campaign) Record(ctx context.Context, source string, res check.Result) {
	c.record(ctx, rankOutside, source, res)
}

func (c *Campaign) record(ctx context.Context, rank uint64, source string, res check.Result) {
	// Once a shrink has used up its time, its case must do for whatever else it shows.
	var best check.Result
	mine := c.count(rank, source, res)
	for i, v := range mine {
		f := failure.Failure{Violation: v, Case: res.Case}
		if again, shown := best.Find(v.Key); shown {
			f = failure.Failure{Violation: again, Case: best.Case, FoundBits: res.Case.Len()}
		} else if res.Case.Len() > 0 {
			limited, cancel := c.clock.forShrinking(ctx)
			if f = failure.Shrink(limited, c.plan.Subjects, res.Case, v); limited.Err() != nil && i+1 < len(mine) && f.Kind != check.Hang {
				best = c.rerun(ctx, f.Case)
			}
			cancel()
		}
		f.Source = source
		c.mu.Lock()
		if c.ranks[v.Key] == rank {
			if c.plan.Found != nil {
				c.plan.Found(&f)
			}
			c.failures[v.Key] = f
		}
		c.mu.Unlock()
	}
}

func (c *Campaign) rerun(ctx context.Context, shrunk corpus.Case) check.Result {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	return check.Run(ctx, c.plan.Subjects, shrunk, check.Options{})
}

// count adds a result up, and returns the violations that are its job's to shrink.
func (c *Campaign) count(rank uint64, source string, res check.Result) (mine []check.Violation) {
	c.mu.Lock()
	defer c.mu.Unlock()
	work := c.outcome.Sources[source]
	work.Add(res.Tally.Work)
	c.outcome.Sources[source] = work
	c.outcome.Tally.Add(res.Tally)
	c.outcome.Hung = c.outcome.Hung || res.Hung
	first := len(c.ranks) == 0 && len(res.Violations) > 0
	for _, v := range res.Violations {
		best, known := c.ranks[v.Key]
		// Only a run of a number of cases must not depend on which came first.
		again := known && rank < best && !c.clock.timed
		if !again && (known || len(c.ranks) >= maxKeys) || c.plan.FailFast && len(c.ranks) > 0 {
			continue
		}
		c.ranks[v.Key] = rank
		// Until it is shrunk the failure stands as found, so that no snapshot lacks it.
		if !known {
			c.failures[v.Key] = failure.Failure{Violation: v, Source: source, Case: shape.Through(res.Case, v.Step)}
		}
		mine = append(mine, v)
	}
	switch {
	case c.stop == nil:
	case res.Hung || first && c.plan.FailFast:
		c.stop(errFailed)
	case first && c.clock.timed:
		c.stopFar(errFailed)
		time.AfterFunc(c.clock.untilReserve(), func() { c.stop(errFailed) })
	}
	return mine
}

// Progress says in a line what has been done so far.
func (c *Campaign) Progress() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	closed := 0
	for _, s := range c.outcome.Searches {
		if s.Closed {
			closed++
		}
	}
	return fmt.Sprintf("%s, %s, %s closed, %s", text.Plural(c.outcome.Tally.Cases, "case"), text.Plural(c.outcome.Tally.Steps, "step"),
		text.Plural(closed, "configuration"), text.Plural(len(c.failures), "failure"))
}

// Outcome returns what has been done so far. It may be called during [Campaign.Run].
func (c *Campaign) Outcome() Outcome {
	c.mu.Lock()
	defer c.mu.Unlock()
	o := c.outcome
	o.Tally, o.Sources = check.Tally{}, maps.Clone(o.Sources)
	o.Tally.Add(c.outcome.Tally)
	o.Searches, o.Short, o.Unfinished = append([]search.Closure{}, o.Searches...), slices.Clone(o.Short), slices.Clone(o.Unfinished)
	o.Failures = slices.AppendSeq([]failure.Failure{}, maps.Values(c.failures))
	o.sort()
	return o
}

// Package campaign spends a budget on the sources of cases, on several cores, and
// shrinks what fails.
package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/internal/shape"
	"github.com/fehcheck/fehcheck/props/search"
)

const (
	// leastGenerated cases run even if the stored ones have used up the time.
	leastGenerated = 64
	// maxKeys bounds the failures of a counter that crashes in ever new words.
	maxKeys = 50
)

// Plan says what a [Campaign] checks. The stored cases and the searches run
// first, and to their end.
type Plan struct {
	Subjects []check.Subject
	Stored   []corpus.Case
	Goals    []search.Goal
	// Memory limits each search, in bytes.
	Memory uint64

	// Generated cases are numbers 0 to Cases−1 of Seed or, if Cases is 0, as many
	// as fit in Time.
	Seed  uint64
	Cases uint64
	Time  time.Duration
	// Long also spends Time on larger windows and deeper searches.
	Long bool

	// The campaign takes every Shards-th piece of work, starting from piece Shard,
	// counted from 1. Zero values mean all of it.
	Shard, Shards int
	// Workers is the number of goroutines, or 0 for one on each core.
	Workers int
	// Found is called, one at a time, with each shrunk failure, which it may amend.
	// A key comes again if an earlier case turns out to fail the same way.
	Found func(*failure.Failure)
}

// Outcome is what a campaign has done.
type Outcome struct {
	Tally   check.Tally           `json:"tally"`
	Sources map[string]check.Work `json:"sources"`
	// Generated is how many generated cases were run or skipped.
	Generated uint64           `json:"generated"`
	Searches  []search.Closure `json:"searches"`
	// Unfinished describes the long streams that were cut short.
	Unfinished []string          `json:"unfinished,omitempty"`
	Failures   []failure.Failure `json:"failures"`
	// Hung is set if a counter in this process never returned, which ends a campaign.
	Hung bool `json:"hung,omitempty"`
}

// Campaign runs a plan on several cores. Given a seed and a number of cases, its
// outcome does not depend on how many.
type Campaign struct {
	plan Plan

	mu       sync.Mutex
	outcome  Outcome
	failures map[check.Key]failure.Failure
	// ranks holds, for each key, the earliest job known to fail that way.
	ranks map[check.Key]uint64
}

// A job is one case or one search. Its rank is its place in the plan, whichever
// worker gets it.
type job struct {
	rank uint64
	do   func(context.Context) (source string, res check.Result)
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
	timed, cancel := context.WithTimeoutCause(ctx, c.plan.Time, errors.New("out of time"))
	defer cancel()
	main, stopMain := queue(c.mainJobs(timed))
	defer stopMain()
	long, stopLong := queue(c.longJobs(timed))
	defer stopLong()

	// The long jobs hold the most memory, so there are two at a time at most.
	longWorkers := 0
	if c.plan.Long {
		longWorkers = min(2, max(1, c.plan.Workers/2))
	}
	var wg sync.WaitGroup
	for i := range max(c.plan.Workers, longWorkers+1) {
		wg.Go(func() {
			if i < longWorkers {
				c.work(ctx, timed, long)
			}
			c.work(ctx, ctx, main)
		})
	}
	wg.Wait()
}

// queue lets several goroutines take jobs from one sequence.
func queue(jobs iter.Seq[job]) (next func() (job, bool), stop func()) {
	var mu sync.Mutex
	pull, stop := iter.Pull(jobs)
	return func() (job, bool) {
		mu.Lock()
		defer mu.Unlock()
		return pull()
	}, stop
}

func (c *Campaign) work(ctx, jobCtx context.Context, next func() (job, bool)) {
	for jobCtx.Err() == nil && !c.hung() {
		j, ok := next()
		if !ok {
			return
		}
		source, res := j.do(jobCtx)
		c.record(ctx, j.rank, source, res)
	}
}

func (c *Campaign) hung() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.outcome.Hung
}

func (c *Campaign) failed() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.ranks) > 0
}

// Record adds a run that was made outside the plan, and shrinks its failures.
func (c *Campaign) Record(ctx context.Context, source string, res check.Result) {
	c.record(ctx, rankOutside, source, res)
}

func (c *Campaign) record(ctx context.Context, rank uint64, source string, res check.Result) {
	c.mu.Lock()
	work := c.outcome.Sources[source]
	work.Add(res.Tally.Work)
	c.outcome.Sources[source] = work
	c.outcome.Tally.Add(res.Tally)
	c.outcome.Hung = c.outcome.Hung || res.Hung
	var mine []check.Violation
	for _, v := range res.Violations {
		if best, known := c.ranks[v.Key]; known && rank < best || !known && len(c.ranks) < maxKeys {
			c.ranks[v.Key] = rank
			// Until it is shrunk the failure stands as found, so that no snapshot lacks it.
			if !known {
				c.failures[v.Key] = failure.Failure{Violation: v, Source: source, Case: corpus.Case{Config: res.Case.Config, Stream: res.Case.Stream.Slice(0, v.Step)}}
			}
			mine = append(mine, v)
		}
	}
	c.mu.Unlock()

	for _, v := range mine {
		f := failure.Failure{Violation: v, Case: res.Case}
		if len(res.Case.Stream) > 0 {
			f = failure.Shrink(ctx, c.plan.Subjects, res.Case, v)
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
	o.Searches, o.Unfinished = append([]search.Closure{}, o.Searches...), slices.Clone(o.Unfinished)
	o.Failures = slices.AppendSeq([]failure.Failure{}, maps.Values(c.failures))
	o.sort()
	return o
}

// Add joins another outcome to o, and keeps the smaller case of a failure that both have.
func (o *Outcome) Add(other Outcome) {
	o.Tally.Add(other.Tally)
	if o.Sources == nil {
		o.Sources = map[string]check.Work{}
	}
	for source, work := range other.Sources {
		work.Add(o.Sources[source])
		o.Sources[source] = work
	}
	o.Generated += other.Generated
	o.Searches = append(o.Searches, other.Searches...)
	o.Unfinished = append(o.Unfinished, other.Unfinished...)
	o.Hung = o.Hung || other.Hung
	for _, f := range other.Failures {
		if i := slices.IndexFunc(o.Failures, func(g failure.Failure) bool { return g.Key == f.Key }); i < 0 {
			o.Failures = append(o.Failures, f)
		} else if failure.Compare(f, o.Failures[i]) < 0 {
			o.Failures[i] = f
		}
	}
	o.sort()
}

func (o *Outcome) sort() {
	slices.SortFunc(o.Failures, failure.Compare)
	slices.SortStableFunc(o.Searches, func(a, b search.Closure) int { return shape.CompareConfigs(a.Config, b.Config) })
}

package campaign

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/invariant"
	"github.com/fehcheck/fehcheck/props/search"
)

// The sources of cases besides the generators, as certificates name them.
const (
	SourceCorpus = "corpus"
	SourceShort  = "short"
	SourceFar    = "far"
	SourceLong   = "long"
	SourceSearch = "exhaustive"
)

// Each kind of job has its own range of ranks.
const (
	rankStored uint64 = iota << 60
	rankSearch
	rankShort
	rankGenerated
	rankSteady
	rankFar
	rankLong
	rankOutside
)

// farPerCase is how far a campaign with a number of cases goes for each, in unread steps.
const farPerCase = 1 << 14

// kinds holds the subjects that take bits and the timed ones, as far as there are any.
func kinds(subjects []check.Subject) (groups [][]check.Subject) {
	for _, timed := range []bool{false, true} {
		if group := check.Those(subjects, check.Subject.Timed, timed); len(group) > 0 {
			groups = append(groups, group)
		}
	}
	return groups
}

// add appends the job that has the given number among all shards' jobs, if it is this shard's.
func (c *Campaign) add(q *queue, rank uint64, number int, do func(context.Context) (string, check.Result)) {
	if number%c.plan.Shards == c.plan.Shard-1 {
		q.jobs = append(q.jobs, job{rank + uint64(number), do})
	}
}

func (c *Campaign) explores() bool {
	return len(c.plan.Subjects) > 0 && (c.plan.Cases > 0 || c.plan.Time > 0)
}

// nearQueues returns the work whose every step is checked.
func (c *Campaign) nearQueues(ctx context.Context) []*queue {
	queues := []*queue{c.storedQueue(ctx), c.searchQueue(ctx)}
	if c.explores() {
		queues = append(queues, c.shortQueue(ctx), c.generatedQueue(ctx))
	}
	return queues
}

// farQueues returns the work that goes unread. All but the steady streams end
// with far, since a counter that fails elsewhere would only fail there again.
func (c *Campaign) farQueues(ctx, far context.Context) (queues []*queue) {
	if !c.explores() {
		return nil
	}
	queues = append(queues, c.farQueue(ctx, "steady stream", rankSteady, generate.Steady), c.farQueue(far, "far case", rankFar, generate.Far))
	if c.plan.Long {
		queues = append(queues, c.longQueue(far))
	}
	for _, q := range queues {
		if q.share *= 2; c.clock.timed {
			q.delay = min(c.plan.Time/20, time.Second)
		}
	}
	return queues
}

func (c *Campaign) storedQueue(ctx context.Context) *queue {
	q, groups := &queue{ctx: ctx, what: "stored case", share: 3}, kinds(c.plan.Subjects)
	if len(groups) == 0 {
		return q
	}
	anyTimed := groups[len(groups)-1][0].Timed()
	stored := slices.DeleteFunc(slices.Clone(c.plan.Stored), func(s corpus.Case) bool { return s.Timed() && !anyTimed })
	scope := c.plan.Subjects[0].Scope
	for i, s := range generate.Stored(stored, scope) {
		// A run would turn bits into calls too, but not keep a long silence to the latest time.
		if !s.Timed() && groups[0][0].Timed() {
			if calls, err := s.AsCalls(); err == nil {
				s = scope.Clamp(calls)
			}
		}
		c.add(q, rankStored, i, func(ctx context.Context) (string, check.Result) {
			ctx, cancel := c.clock.forCase(ctx)
			defer cancel()
			// A counter that takes every zero by itself gets its clock past 2^16 in the cases that are about that.
			var affordable uint64
			if s.Len() <= 1<<18 {
				affordable = s.Len()
			}
			return SourceCorpus, c.runToEnd(ctx, "a stored case", s, check.Options{Period: check.Period(s, affordable), Brief: s.Steps() > 1<<12})
		})
	}
	return q
}

// runToEnd runs a case, and notes it if time runs out first.
func (c *Campaign) runToEnd(ctx context.Context, what string, s corpus.Case, opts check.Options) check.Result {
	res := check.Run(ctx, c.plan.Subjects, s, opts)
	if res.Err != nil && ctx.Err() != nil && !errors.Is(res.Err, errFailed) {
		c.unfinished("%s (%s), after %s checked and %s unread steps", what, s.Config, text.Count(res.Tally.Steps), text.Count(res.Tally.Unread))
	}
	return res
}

func (c *Campaign) searchQueue(ctx context.Context) *queue {
	q := &queue{ctx: ctx, what: "exhaustive search job", share: 3}
	for i, goal := range c.plan.Goals {
		if do := c.search(goal); do != nil {
			c.add(q, rankSearch, i, do)
		}
	}
	return q
}

// search returns nil if no subject can be searched on the goal.
func (c *Campaign) search(goal search.Goal) func(context.Context) (string, check.Result) {
	subjects := check.Those(c.plan.Subjects, check.Subject.Searchable, true)
	if len(subjects) == 0 || !subjects[0].Scope.Holds(corpus.Case{Config: goal.Config}) {
		return nil
	}
	return func(ctx context.Context) (string, check.Result) {
		closure, res := search.Run(ctx, subjects, goal, c.plan.Memory)
		c.mu.Lock()
		defer c.mu.Unlock()
		c.outcome.Searches = append(c.outcome.Searches, closure)
		return SourceSearch, res
	}
}

// shortQueue stands in for the exhaustive search where that cannot see a counter's state.
func (c *Campaign) shortQueue(ctx context.Context) *queue {
	q, number := &queue{ctx: ctx, what: "short-case job", share: 2}, 0
	length := search.ShortBits
	if !c.clock.timed { // a run of a few cases is meant to be quick
		length = min(length, 2+bits.Len64(c.plan.Cases))
	}
	for _, group := range kinds(check.Those(c.plan.Subjects, check.Subject.Searchable, false)) {
		for _, cfg := range search.ShortConfigs(group[0].Scope) {
			c.add(q, rankShort, number, func(ctx context.Context) (string, check.Result) {
				ctx, cancel := c.clock.forCase(ctx)
				defer cancel()
				tried, res := search.Short(ctx, group, cfg, length)
				c.mu.Lock()
				defer c.mu.Unlock()
				if tried.Length > 0 {
					c.outcome.Short = append(c.outcome.Short, tried)
				}
				return SourceShort, res
			})
			number++
		}
	}
	return q
}

func (c *Campaign) generatedQueue(ctx context.Context) *queue {
	var sources []generate.Source
	for _, group := range kinds(c.plan.Subjects) {
		sources = append(sources, generate.New(group[0].Scope, group[0].Timed()))
	}
	return &queue{ctx: ctx, share: 4, more: func(i int) (job, bool) {
		index := uint64(c.plan.Shard-1) + uint64(i)*uint64(c.plan.Shards)
		return job{rankGenerated + index, func(ctx context.Context) (string, check.Result) {
			// With both kinds of counter, every fifth case is timed.
			generated, source := sources[min(int(index%5/4), len(sources)-1)].Case(c.plan.Seed, index)
			// A counter that takes every zero by itself would spend all its time on
			// silence, so only a few cases carry its clock around 2^16.
			var affordable uint64
			if index%127 == 0 && len(generated.Stream) < 8 {
				affordable = math.MaxUint64
			}
			ctx, cancel := c.clock.forWholeCase(ctx)
			defer cancel()
			res := check.Run(ctx, c.plan.Subjects, generated, check.Options{Period: check.Period(generated, affordable), Brief: index%16 > 0})
			c.mu.Lock()
			defer c.mu.Unlock()
			c.outcome.Generated++
			return source, res
		}}, c.clock.timed || index < c.plan.Cases
	}}
}

func (c *Campaign) farQueue(ctx context.Context, what string, rank uint64, cases func(corpus.Scope, bool, uint64) []corpus.Case) *queue {
	q, reach := &queue{ctx: ctx, what: what, share: 3, workers: max(1, c.plan.Workers/2)}, uint64(generate.UsualReach)
	if !c.clock.timed {
		q.workers, reach = 0, min(reach/farPerCase, c.plan.Cases)*farPerCase
	}
	var all []corpus.Case
	for _, group := range kinds(c.plan.Subjects) {
		all = append(all, cases(group[0].Scope, group[0].Timed(), reach)...)
	}
	for i, far := range all {
		c.add(q, rank, i, func(ctx context.Context) (string, check.Result) {
			var opts check.Options
			if c.failedBefore(rankSteady) {
				opts.Only = invariant.Space
			}
			return SourceFar, c.runToEnd(ctx, far.Why, far, opts)
		})
	}
	return q
}

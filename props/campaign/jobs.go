package campaign

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/rand"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/internal/shape"
	"github.com/fehcheck/fehcheck/props/search"
)

// The sources of cases besides the generators, as certificates name them.
const (
	SourceCorpus = "corpus"
	SourceLong   = "long"
	SourceSearch = "exhaustive"
)

// Each kind of job has its own range of ranks.
const (
	rankStored uint64 = iota << 60
	rankSearch
	rankGenerated
	rankLong
	rankOutside
)

func (c *Campaign) mine(index uint64) bool {
	return index%uint64(c.plan.Shards) == uint64(c.plan.Shard-1)
}

func (c *Campaign) mainJobs(timed context.Context) iter.Seq[job] {
	p := c.plan
	return func(yield func(job) bool) {
		for i, stored := range p.Stored {
			if c.mine(uint64(i)) && !yield(job{rankStored + uint64(i), func(ctx context.Context) (string, check.Result) {
				return SourceCorpus, check.Run(ctx, p.Subjects, stored, check.Options{Period: check.Period(stored, 1<<18)})
			}}) {
				return
			}
		}
		for i, goal := range p.Goals {
			if search.Searchable(p.Subjects) && c.mine(uint64(i)) && !yield(c.searchJob(rankSearch+uint64(i), goal)) {
				return
			}
		}
		more := func(i uint64) bool {
			if p.Cases > 0 || p.Time == 0 {
				return i < p.Cases
			}
			return timed.Err() == nil || i < leastGenerated*uint64(p.Shards) && !c.failed()
		}
		for i := uint64(p.Shard - 1); more(i); i += uint64(p.Shards) {
			if !yield(c.generatedJob(i)) {
				return
			}
		}
	}
}

func (c *Campaign) generatedJob(index uint64) job {
	return job{rankGenerated + index, func(ctx context.Context) (string, check.Result) {
		generated, source := generate.Case(c.plan.Seed, index)
		// A counter that takes every zero by itself would spend all its time on
		// silence, so only a few cases carry its clock around 2^16.
		var affordable uint64
		if index%127 == 0 && len(generated.Stream) < 8 {
			affordable = math.MaxUint64
		}
		res := check.Run(ctx, c.plan.Subjects, generated, check.Options{Period: check.Period(generated, affordable)})
		c.mu.Lock()
		defer c.mu.Unlock()
		c.outcome.Generated++
		return source, res
	}}
}

func (c *Campaign) searchJob(rank uint64, goal search.Goal) job {
	return job{rank, func(ctx context.Context) (string, check.Result) {
		closure, res := search.Run(ctx, c.plan.Subjects, goal, c.plan.Memory)
		c.mu.Lock()
		defer c.mu.Unlock()
		c.outcome.Searches = append(c.outcome.Searches, closure)
		return SourceSearch, res
	}}
}

// wrapTime is the least budget in which the stream past 2^32 is started. It
// takes about 20 minutes, and shows nothing new until its last second.
const wrapTime = 25 * time.Minute

// longJobs goes on to ever larger windows and searches.
func (c *Campaign) longJobs(timed context.Context) iter.Seq[job] {
	rng := rand.New(rand.NewSource(int64(c.plan.Seed)))
	var jobs []job
	stream := func(long corpus.Case) {
		jobs = append(jobs, job{rankLong + uint64(len(jobs)), func(ctx context.Context) (string, check.Result) {
			res := check.Run(ctx, c.plan.Subjects, long, check.Options{})
			if res.Err != nil {
				c.mu.Lock()
				defer c.mu.Unlock()
				c.outcome.Unfinished = append(c.outcome.Unfinished, fmt.Sprintf("%s (%s): %s of %s steps",
					long.Why, long.Config, text.Count(res.Tally.Steps), text.Count(long.Steps())))
			}
			return SourceLong, res
		}})
	}
	searches := func(window int) {
		for _, goal := range search.Goals(window, window, search.UsualK, false) {
			if search.Searchable(c.plan.Subjects) {
				jobs = append(jobs, c.searchJob(rankLong+uint64(len(jobs)), goal))
			}
		}
	}
	for i, power := range []int{18, 20, 22, 24, 26, 28, 30} {
		if power == 24 && c.plan.Time >= wrapTime {
			stream(wrapCase(rng))
		}
		stream(wideCase(1<<power-rng.Intn(2), rng))
		searches(search.QuickWindow + 1 + i)
	}
	return func(yield func(job) bool) {
		for i, j := range jobs {
			if timed.Err() != nil || c.mine(uint64(i)) && !yield(j) {
				return
			}
		}
	}
}

// repeatNoise returns about n bits, as a short random pattern repeated.
func repeatNoise(rng *rand.Rand, n uint64, density float64) corpus.Word {
	w := shape.Noise(rng, 251, density)
	w.Count = n / 251
	return w
}

// wideCase fills a window, and slides it through a dense stream and a trickle.
func wideCase(window int, rng *rand.Rand) corpus.Case {
	n := uint64(window)
	return corpus.Case{
		Why:    "a large window fills and slides",
		Config: impl.Config{Window: window, K: 1 + rng.Intn(2)},
		Stream: corpus.Stream{corpus.Ones(n + 1), repeatNoise(rng, n/4, 0.5), repeatNoise(rng, n, 0.03)},
	}
}

// wrapCase takes the clock past 2^32 one step at a time. A rare 1 keeps the
// window from emptying and the steps cheap, until a dense stream spans the wrap.
func wrapCase(rng *rand.Rand) corpus.Case {
	const dense = 1 << 22
	c := corpus.Case{Why: "the clock passes 2^32 step by step", Config: impl.Config{Window: impl.MaxWindow, K: 2}}
	for range 4 {
		c.Stream = append(c.Stream, corpus.Ones(1), corpus.Zeros(impl.MaxWindow-dense/8))
	}
	c.Stream = append(c.Stream, repeatNoise(rng, dense, 0.5))
	return c
}

package props

import (
	"context"
	"fmt"
	"iter"
	"math/rand"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
)

// Each kind of job has its own range of ranks.
const (
	rankStored uint64 = iota << 60
	rankSearch
	rankGenerated
	rankLong
	rankOutside
)

// QuickGoals returns about a second of exhaustive search.
func QuickGoals() []Goal { return append(Goals(1, 4, 6, true), Goals(5, quickWindow, 6, false)...) }

const quickWindow = 8

func (c *Campaign) mine(index uint64) bool {
	return index%uint64(c.plan.Shards) == uint64(c.plan.Shard-1)
}

func (c *Campaign) mainJobs(timed context.Context) iter.Seq[job] {
	p := c.plan
	return func(yield func(job) bool) {
		for i, stored := range p.Stored {
			// A counter that takes every zero by itself gets its clock past 2^16, and no further.
			period := uint64(1 << 16)
			if stored.Stream.Len() > 4*period {
				period = corpus.IdleSteps
			}
			if c.mine(uint64(i)) && !yield(job{rankStored + uint64(i), func(ctx context.Context) (string, Result) {
				return SourceCorpus, Run(ctx, p.Subjects, stored, Options{Period: period})
			}}) {
				return
			}
		}
		for i, goal := range p.Goals {
			if Searchable(p.Subjects) && c.mine(uint64(i)) && !yield(c.searchJob(rankSearch+uint64(i), goal)) {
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
	return job{rankGenerated + index, func(ctx context.Context) (string, Result) {
		generated, source := Generate(c.plan.Seed, index)
		// A counter that takes every zero by itself would spend all its time on
		// silence, so only a few cases carry its clock around 2^16.
		period := uint64(2*generated.Window + corpus.IdleSteps)
		if index%127 == 0 && len(generated.Stream) < 8 {
			period = 1 << 16
		}
		res := Run(ctx, c.plan.Subjects, generated, Options{Period: period})
		c.mu.Lock()
		defer c.mu.Unlock()
		c.outcome.Generated++
		return source, res
	}}
}

func (c *Campaign) searchJob(rank uint64, goal Goal) job {
	return job{rank, func(ctx context.Context) (string, Result) {
		closure, res := Search(ctx, c.plan.Subjects, goal, c.plan.Memory)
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
		jobs = append(jobs, job{rankLong + uint64(len(jobs)), func(ctx context.Context) (string, Result) {
			res := Run(ctx, c.plan.Subjects, long, Options{})
			if res.Err != nil {
				c.mu.Lock()
				defer c.mu.Unlock()
				c.outcome.Unfinished = append(c.outcome.Unfinished, fmt.Sprintf("%s (%s): %s of %s steps",
					long.Why, long.Config, text.Count(res.Tally.Steps), text.Count(long.Steps())))
			}
			return SourceLong, res
		}})
	}
	search := func(window int) {
		for _, goal := range Goals(window, window, 6, false) {
			if Searchable(c.plan.Subjects) {
				jobs = append(jobs, c.searchJob(rankLong+uint64(len(jobs)), goal))
			}
		}
	}
	for i, power := range []int{18, 20, 22, 24, 26, 28, 30} {
		if power == 24 && c.plan.Time >= wrapTime {
			stream(wrapCase(rng))
		}
		stream(wideCase(1<<power-rng.Intn(2), rng))
		search(quickWindow + 1 + i)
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
	w := noise(rng, 251, density)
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

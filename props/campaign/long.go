package campaign

import (
	"context"
	"math/rand"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/search"
)

// A longJob is a case or the searches of a window, with about the time that the
// built-in counters take over it on one core.
type longJob struct {
	seconds int
	stream  corpus.Case
	search  int
}

func longJobs(rng *rand.Rand) []longJob {
	fill := func(power int) corpus.Case { return generate.Fill(impl.Config{Window: 1 << power, K: 2}) }
	wide := func(power int) corpus.Case { return wideCase(1<<power-rng.Intn(2), rng) }
	const first = search.QuickWindow + 1
	return []longJob{
		{1, wide(18), 0}, {3, corpus.Case{}, first}, {3, generate.FillSlots(impl.Config{Window: impl.MaxWindow, K: impl.MaxK}, 1), 0},
		{5, wide(20), 0}, {7, fill(26), 0}, {8, corpus.Case{}, first + 1}, {20, wide(22), 0},
		{90, generate.Clock(impl.Config{Window: 1 << 16, K: 2}), 0}, {110, fill(30), 0}, {20, corpus.Case{}, first + 2},
		{55, corpus.Case{}, first + 3}, {80, wide(24), 0}, {150, corpus.Case{}, first + 4}, {330, wide(26), 0}, {380, corpus.Case{}, first + 5},
		{1000, corpus.Case{}, first + 6}, {1400, wide(28), 0}, {2400, wrapCase(rng), 0}, {6000, wide(30), 0},
	}
}

// longQueue goes on to as many larger windows, later clocks and deeper searches as should fit in the time.
func (c *Campaign) longQueue(ctx context.Context) *queue {
	// The long jobs hold the most memory, so there are two at a time at most.
	q, scope := &queue{ctx: ctx, what: "long job", share: 4, workers: 2}, c.plan.Subjects[0].Scope
	var chosen []longJob
	left := int(c.plan.Time.Seconds()) * c.plan.Shards
	for _, j := range longJobs(rand.New(rand.NewSource(int64(c.plan.Seed)))) {
		if j.seconds <= min(left, int(c.plan.Time.Seconds())/2) && !kinds(c.plan.Subjects)[0][0].Timed() {
			chosen, left = append(chosen, j), left-j.seconds
		}
	}
	// The longest start first, or they would be the ones to be cut short.
	slices.SortStableFunc(chosen, func(a, b longJob) int { return b.seconds - a.seconds })
	number := 0
	for _, j := range chosen {
		for _, goal := range search.Goals(max(1, j.search), j.search, search.UsualK, false) {
			if do := c.search(goal); do != nil {
				c.add(q, rankLong, number, do)
				number++
			}
		}
		if j.search == 0 && scope.Holds(j.stream) {
			c.add(q, rankLong, number, func(ctx context.Context) (string, check.Result) {
				return SourceLong, c.runToEnd(ctx, j.stream.Why, j.stream, check.Options{})
			})
			number++
		}
	}
	return q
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
		Why:    "a large window fills and slides, with every step checked",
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

package campaign

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/fehcheck/fehcheck/props/check"
)

// A job is one case or one search. Its rank is its place in the plan, whichever
// worker gets it.
type job struct {
	rank uint64
	do   func(context.Context) (source string, res check.Result)
}

// A queue is one kind of work, which ends with ctx.
type queue struct {
	ctx context.Context
	// what names one job.
	what string
	jobs []job
	// more, if set, makes job number i in place of the list.
	more func(i int) (job, bool)
	// share is the queue's claim on the time. It has at most workers at once, if that
	// is set, and waits for delay after the start.
	share, workers int
	delay          time.Duration

	started, running int
	spent            time.Duration
}

func (q *queue) next() (job, bool) {
	if q.more != nil {
		return q.more(q.started)
	}
	if q.started < len(q.jobs) {
		return q.jobs[q.started], true
	}
	return job{}, false
}

// A scheduler gives each worker a job of the queue that has had least of its share,
// so that a slow counter meets every source.
type scheduler struct {
	mu          sync.Mutex
	queues      []*queue
	start, last time.Time
}

// take ends a job of the queue done, if that is not nil, and starts another.
func (s *scheduler) take(done *queue) (*queue, job) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	for _, q := range s.queues {
		q.spent += time.Duration(q.running) * now.Sub(s.last)
	}
	if s.last = now; done != nil {
		done.running--
	}
	slices.SortStableFunc(s.queues, func(a, b *queue) int {
		return cmp.Compare(a.spent/time.Duration(a.share), b.spent/time.Duration(b.share))
	})
	for _, q := range s.queues {
		if q.ctx.Err() != nil || q.workers > 0 && q.running >= q.workers || now.Sub(s.start) < q.delay {
			continue
		}
		if j, ok := q.next(); ok {
			q.started++
			q.running++
			return q, j
		}
	}
	return nil, job{}
}

// drain runs the queues' jobs until none is left. ctx ends the shrinking too.
func (c *Campaign) drain(ctx context.Context, queues []*queue) {
	s := scheduler{queues: slices.Clone(queues), start: time.Now(), last: time.Now()}
	var wg sync.WaitGroup
	for range c.plan.Workers {
		wg.Go(func() {
			for q, j := s.take(nil); q != nil; q, j = s.take(q) {
				source, res := j.do(q.ctx)
				c.record(ctx, j.rank, source, res)
			}
		})
	}
	wg.Wait()
}

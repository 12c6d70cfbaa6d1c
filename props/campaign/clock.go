package campaign

import (
	"context"
	"errors"
	"time"
)

// Why work is cut short.
var (
	errTime   = errors.New("out of time")
	errFailed = errors.New("cut short after a failure")
)

// A clock shares out the time of a campaign that must end within it. Once there is
// a failure, the search leaves a reserve for shrinking and for the diagnosis.
type clock struct {
	// timed is false if the campaign has no such limit.
	timed           bool
	start           time.Time
	budget, reserve time.Duration
}

func newClock(p Plan) clock {
	return clock{timed: p.Cases == 0 && p.Time > 0, start: time.Now(), budget: p.Time, reserve: min(p.Time/4, 30*time.Second)}
}

func (c clock) left() time.Duration { return c.budget - time.Since(c.start) }

func (c clock) untilReserve() time.Duration { return c.left() - c.reserve }

func (c clock) limit(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	if !c.timed {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, d, errTime)
}

// forCase keeps one case from taking a slow counter's whole time.
func (c clock) forCase(ctx context.Context) (context.Context, context.CancelFunc) {
	return c.limit(ctx, max(c.budget/4, time.Second))
}

// forWholeCase also lets a case go on for a moment after ctx ends. All but a slow
// counter's generated cases then finish, so that their number repeats the run.
func (c clock) forWholeCase(ctx context.Context) (context.Context, context.CancelFunc) {
	const grace = 400 * time.Millisecond
	whole, cancel := c.forCase(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return whole, func() {
		stop()
		cancel()
	}
}

// forShrinking allows a failure that comes late a moment beyond the budget, since it is worth little as found.
func (c clock) forShrinking(ctx context.Context) (context.Context, context.CancelFunc) {
	const least, overtime = 500 * time.Millisecond, time.Second
	return c.limit(ctx, min(max(c.budget/2, 3*time.Second), max(c.left()-c.reserve/2, min(least, c.left()+overtime))))
}

func (c clock) forDiagnosis(ctx context.Context) (context.Context, context.CancelFunc) {
	return c.limit(ctx, min(max(c.reserve, time.Second), max(c.left(), 300*time.Millisecond)))
}

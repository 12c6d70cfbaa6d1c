// Package check is the run: it drives an exact oracle and some counters through
// one case, survives their crashes and hangs, asks the invariants after every
// step, and counts what it saw.
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/internal/step"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// defaultPatience is how long a counter in this process may take over one call.
const defaultPatience = 5 * time.Second

// ErrSteps is in the error of a case that is refused for [Options.MaxSteps].
var ErrSteps = errors.New("above the limit")

// Options adjusts a run. The zero value checks the whole case as it is.
type Options struct {
	// MaxSteps refuses a case that would take these counters more steps.
	MaxSteps uint64
	// Until ends the run at the first violation with this key.
	Until Key
	// Only, if set, names the one invariant to ask. A crash is reported all the same.
	Only string
	// Watch is called after each step from WatchFrom on, and makes the run take
	// every zero there by itself.
	Watch     func(Frame)
	WatchFrom uint64
	// Period, if set, lets the run shorten the case for counters that must take
	// every zero by itself. See [corpus.Case.Shorten].
	Period uint64
	// Patience is how long a counter in this process may take over one call, or 0 for 5 s.
	Patience time.Duration
	// AsWritten asks a timed counter only where the case does, and not after each add too.
	AsWritten bool
	// Brief does not ask a program for its bounds after each step, which takes many
	// times as long as the step. The counter that goes unread is still asked.
	Brief bool
}

// Result is what a run found.
type Result struct {
	// Case is the case that ran.
	Case corpus.Case
	// Violations holds the first of each key, in the order they came.
	Violations []Violation
	Tally      Tally
	// Hung is set if a counter in this process never returned. Its goroutine still runs.
	Hung bool
	// Worst is the broken promise that was furthest from the count, if there was one.
	Worst Miss
	// Err says why the case was refused or cut short.
	Err error
}

// Find returns the violation with the given key.
func (r Result) Find(key Key) (Violation, bool) {
	i := slices.IndexFunc(r.Violations, func(v Violation) bool { return v.Key == key })
	if i < 0 {
		return Violation{}, false
	}
	return r.Violations[i], true
}

// Run steps the oracle and the subjects through c together, and checks every
// invariant after every step. A counter that gives a wrong answer stays in the
// run, and one that crashes leaves it to the others.
//
// A case is for the subjects of its kind that have it in scope. If all subjects are
// timed, a case of bits becomes calls.
func Run(ctx context.Context, subjects []Subject, c corpus.Case, opts Options) Result {
	if !c.Timed() && !slices.ContainsFunc(subjects, func(s Subject) bool { return !s.Timed() }) {
		var err error
		if c, err = c.AsCalls(); err != nil {
			return Result{Case: c, Err: err}
		}
	}
	r := &run{ctx: ctx, opts: opts, lean: c.ReadLast > 0 || opts.AsWritten}
	res := r.supervise(subjects, c, func() {
		steps := c.Steps()
		if !r.skips && !c.Timed() {
			if opts.Period > 0 {
				r.c = c.Shorten(opts.Period)
			}
			steps = r.c.SingleSteps()
		}
		switch {
		case opts.MaxSteps > 0 && steps > opts.MaxSteps:
			r.err = fmt.Errorf("the case takes %s steps, %w of %s", text.Count(steps), ErrSteps, text.Count(opts.MaxSteps))
		case c.Timed():
			r.playCalls(c.Calls)
		default:
			r.playWords(slices.Values(r.c.Stream))
		}
	})
	res.Case = r.c
	return res
}

// Period returns the [Options.Period] at which a counter that takes every zero by
// itself gets through c in about so many steps. That is 2^16, which keeps the wrap
// of a 16-bit clock, if the steps allow it.
func Period(c corpus.Case, steps uint64) uint64 {
	if c.Shorten(1<<16).Stream.Len() <= steps {
		return 1 << 16
	}
	return uint64(2*min(c.Window, 1<<12) + corpus.IdleSteps)
}

// RunWords is [Run] for a stream of bits that is not held in memory. It ends after the
// first word with a violation, while the caller still has the words that led to it.
func RunWords(ctx context.Context, subjects []Subject, cfg impl.Config, words iter.Seq[corpus.Word]) Result {
	r := &run{ctx: ctx}
	return r.supervise(subjects, corpus.Case{Config: cfg}, func() {
		r.playWords(func(yield func(corpus.Word) bool) {
			words(func(w corpus.Word) bool { return yield(w) && len(r.judge.violations) == 0 })
		})
	})
}

// A run drives the truth and the lineup through a case, and hands each step's
// readings to the judge and the observer. None of the four knows the run.
type run struct {
	ctx  context.Context
	opts Options
	c    corpus.Case

	truth    truth
	lineup   lineup
	judge    judge
	observer observer

	// lean is set if no subject gets a second counter that goes unread, and skips if
	// every counter can add a run of zeros at once.
	lean, skips bool
	// piece is the most steps in one request.
	piece uint64
	// ahead and later hold the bits or calls that counters have been sent, and the
	// truth has not had.
	ahead string
	later []corpus.Stamp
	// deserted is set once no subject is left.
	deserted bool
	err      error
}

// supervise lines the subjects up and calls body, unless none takes the case.
func (r *run) supervise(subjects []Subject, c corpus.Case, body func()) Result {
	r.c, r.piece, r.judge = c, firstPiece, newJudge(r.opts.Until, r.opts.Only)
	r.lineup.cfg, r.lineup.brief, r.lineup.crashed = c.Config, r.opts.Brief, r.crash
	looksBack := false
	for _, s := range subjects {
		rule, err := s.Promise.Rule()
		if err != nil {
			return Result{Err: err}
		}
		looksBack = looksBack || rule.LooksBack
	}
	if r.truth, r.err = newTruth(c, looksBack); r.err != nil {
		return Result{Err: r.err}
	}
	subjects = Those(subjects, func(s Subject) bool { return s.Timed() == c.Timed() && s.Scope.Holds(c) }, true)

	patience := cmp.Or(r.opts.Patience, defaultPatience)
	hung := r.lineup.guard.Supervise(patience, func() {
		defer r.lineup.release()
		r.lineup.gather(subjects, r.lean)
		r.observer.choose(&r.lineup)
		if r.skips, r.deserted = r.lineup.skips(), !r.lineup.alive(); !r.deserted {
			body()
		}
	})
	res := Result{Violations: slices.Clone(r.judge.violations), Hung: hung, Worst: r.judge.worst, Err: r.err}
	if res.Hung {
		stuck := Crash{Kind: Hang, Detail: fmt.Sprintf("a call did not return within %v", patience), Ahead: r.lineup.pushed}
		res.Violations = append(res.Violations, r.violation(r.lineup.current, stuck))
	}
	switch {
	case r.observer.steps > 0 || r.observer.unread > 0 || len(res.Violations) > 0:
		res.Tally = r.observer.tally(c.Config, r.judge.checked, res.Violations)
	case r.deserted:
		res.Tally = Tally{Work: Work{Skipped: 1}, SkippedConfigs: []impl.Config{{Window: c.Window, K: c.K}}}
	}
	return res
}

func (r *run) stopped() bool { return r.judge.done || r.deserted || r.err != nil }

func (r *run) checkContext() {
	if r.err == nil && r.ctx.Err() != nil {
		r.err = context.Cause(r.ctx)
	}
}

func (r *run) crash(l *lane, c Crash) {
	l.Failed, r.deserted = true, !r.lineup.alive()
	r.judge.record(r.violation(l, c))
}

// violation places a crash at the last step that the counter had been sent.
func (r *run) violation(l *lane, c Crash) Violation {
	t := &r.truth
	ahead := min(c.Ahead, uint64(len(r.ahead)+len(r.later)))
	v := Violation{
		Key: Key{invariant.NoCrash, c.Kind, l.Name}, Step: max(1, t.position+ahead), Count: t.Count,
		Detail: c.Detail, Output: c.Output, Unread: l.second,
	}
	if ahead > 0 && t.Timed() {
		v.Count = t.countAfterCalls(r.later[:ahead])
	} else if ahead > 0 {
		v.Count = t.countAfter(r.ahead[:ahead])
	}
	return v
}

func (r *run) ask(moment step.Moment) {
	if r.lineup.changed {
		r.lineup.changed = false
		r.judge.plan(r.lineup.subjects)
	}
	r.judge.ask(moment, &r.truth.Truth, r.truth.position)
}

// verify ends a step after which the counters were read: a bit, or a call of some events.
func (r *run) verify(bit bool, events uint64) {
	t, o := &r.truth, &r.observer
	ticked := t.now > 1 && !o.off && !o.gap && !t.Timed()
	for _, l := range r.lineup.subjects {
		l.relate(ticked, bit, t.Window)
	}
	r.ask(step.EveryStep)
	o.observe(t, bit)
	for i := 0; !t.Expired && i < len(r.lineup.stepped); i++ {
		l := r.lineup.stepped[i]
		t.Expired = len(l.Buckets) > 0 && l.Buckets[0].Age >= t.Window-1 && !l.Gone // by the next step
	}
	if r.opts.Watch != nil && t.position >= r.opts.WatchFrom {
		f := Frame{Step: t.position, Bit: bit, Events: events, Count: t.Count, Readings: r.lineup.readings()}
		if t.Timed() {
			f.Time = t.now
		}
		if allowed := r.lineup.subjects[0].Promise.Allowed; allowed != nil {
			lo, hi := allowed(&t.Truth)
			f.Allowed = []int{lo, hi}
		}
		r.opts.Watch(f)
	}
	if o.steps%16 == 0 {
		r.checkContext()
	}
}

func (r *run) reset() {
	r.truth.reset()
	r.observer.reset(r.truth.Timed())
	r.lineup.reset()
}

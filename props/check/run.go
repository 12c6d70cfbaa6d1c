// Package check is the run: it drives an exact oracle and some counters through
// one case, survives their crashes and hangs, asks the invariants after every
// step, and counts what it saw.
package check

import (
	"cmp"
	"context"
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

// Options adjusts a run. The zero value checks the whole case as it is.
type Options struct {
	// MaxSteps refuses a case that would take these counters more steps.
	MaxSteps uint64
	// Until ends the run at the first violation with this key.
	Until Key
	// Watch is called after each step from WatchFrom on, and makes the run take
	// every zero there by itself.
	Watch     func(Frame)
	WatchFrom uint64
	// Period, if set, lets the run shorten the case for counters that must take
	// every zero by itself. See [corpus.Case.Shorten].
	Period uint64
	// Patience is how long a counter in this process may take over one call, or 0 for 5 s.
	Patience time.Duration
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
func Run(ctx context.Context, subjects []Subject, c corpus.Case, opts Options) Result {
	r := &run{ctx: ctx, opts: opts}
	ran := &c
	res := r.supervise(subjects, c.Config, func() {
		steps := c.Steps()
		if !r.skips {
			if opts.Period > 0 {
				*ran = c.Shorten(opts.Period)
			}
			steps = ran.Stream.Len()
		}
		if opts.MaxSteps > 0 && steps > opts.MaxSteps {
			r.err = fmt.Errorf("the case takes %s steps, above the limit of %s", text.Count(steps), text.Count(opts.MaxSteps))
			return
		}
		r.playWords(slices.Values(ran.Stream))
	})
	res.Case = *ran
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

// RunWords is [Run] for a stream that is not held in memory. It ends after the
// first word with a violation, while the caller still has the words that led to it.
func RunWords(ctx context.Context, subjects []Subject, cfg impl.Config, words iter.Seq[corpus.Word]) Result {
	r := &run{ctx: ctx}
	return r.supervise(subjects, cfg, func() {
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

	truth    truth
	lineup   lineup
	judge    judge
	observer observer

	// skips is set if every counter can add a run of zeros at once.
	skips bool
	// ahead holds the bits that remote counters were sent beyond the current one.
	ahead string
	// deserted is set once no subject is left.
	deserted bool
	err      error
}

// supervise lines the subjects up and calls body, unless none takes the configuration.
func (r *run) supervise(subjects []Subject, cfg impl.Config, body func()) Result {
	if r.truth, r.err = newTruth(cfg); r.err != nil {
		return Result{Err: r.err}
	}
	r.lineup.cfg, r.lineup.crashed, r.judge = cfg, r.crash, newJudge(r.opts.Until)
	patience := cmp.Or(r.opts.Patience, defaultPatience)
	hung := r.lineup.guard.Supervise(patience, func() {
		defer r.lineup.release()
		r.lineup.gather(subjects)
		r.observer.choose(&r.lineup)
		if r.skips, r.deserted = r.lineup.skips(), !r.lineup.alive(); !r.deserted {
			body()
		}
	})
	res := Result{Violations: slices.Clone(r.judge.violations), Hung: hung > 0, Err: r.err}
	if res.Hung {
		res.Violations = append(res.Violations, r.violation(r.lineup.lanes[hung-1], Crash{Kind: Hang, Detail: fmt.Sprintf("a call did not return within %v", patience)}))
	}
	switch {
	case r.observer.steps > 0 || len(res.Violations) > 0:
		res.Tally = r.observer.tally(cfg, r.judge.checked, res.Violations)
	case r.deserted:
		res.Tally = Tally{Work: Work{Skipped: 1}, SkippedConfigs: []impl.Config{cfg}}
	}
	return res
}

func (r *run) stopped() bool { return r.judge.done || r.deserted || r.err != nil }

func (r *run) crash(l *lane, c Crash) {
	l.Failed, r.deserted = true, !r.lineup.alive()
	r.judge.record(r.violation(l, c))
}

func (r *run) violation(l *lane, c Crash) Violation {
	v := Violation{Key: Key{invariant.NoCrash, c.Kind, l.Name}, Step: max(1, r.truth.position+c.Ahead), Count: r.truth.Count, Detail: c.Detail, Output: c.Output}
	if c.Ahead > 0 {
		v.Count = r.truth.countAfter(r.ahead[:c.Ahead])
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

// verify ends a step after which the counters were read.
func (r *run) verify(bit bool) {
	t := &r.truth
	for _, l := range r.lineup.subjects {
		l.relate(t.now > 1 && !r.observer.off, bit, t.Window)
	}
	r.ask(step.EveryStep)
	r.observer.observe(t, bit)
	for _, l := range r.lineup.stepped {
		if len(l.Buckets) > 0 && l.Buckets[0].Age >= t.Window-1 && !l.Gone {
			t.Expired = true // by the next step
		}
	}
	if r.opts.Watch != nil && t.position >= r.opts.WatchFrom {
		r.opts.Watch(Frame{Step: t.position, Bit: bit, Count: t.Count, Readings: r.lineup.readings()})
	}
	if r.observer.steps%256 == 0 && r.ctx.Err() != nil {
		r.err = context.Cause(r.ctx)
	}
}

func (r *run) reset() {
	r.truth.reset()
	r.observer.reset()
	r.lineup.reset()
}

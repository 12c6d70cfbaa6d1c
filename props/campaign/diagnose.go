package campaign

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
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// diagnosisCases is the most cases on which a reading is tried.
const diagnosisCases = 2000

// Diagnosis says what a counter that breaks its promise does instead. It never
// changes the verdict.
type Diagnosis struct {
	Counter string `json:"counter"`
	// Holds is the first near reading that held, such as "as a window of N+1", and
	// Cases is on how many. If none held, Cases is how many gave Worst.
	Holds string `json:"holds,omitempty"`
	Cases int    `json:"cases"`
	// Open is set if time ran out before every reading had failed.
	Open bool `json:"open,omitempty"`
	// Worst is the worst answer seen with an ordinary window, and Config its configuration.
	Worst  check.Miss  `json:"worst,omitzero"`
	Config impl.Config `json:"config,omitzero"`
}

// String returns, for instance, "holds as a window of N+1, on 2,000 cases".
func (d Diagnosis) String() string {
	if d.Holds != "" {
		return fmt.Sprintf("holds %s, on %s", d.Holds, text.Plural(d.Cases, "case"))
	}
	s := "no near reading holds"
	if d.Open {
		s = "no near reading was shown to hold in the time left"
	}
	if d.Config.Window == 0 {
		return fmt.Sprintf("%s; no wrong answer was seen with a window of %d or more, in %s", s, failure.OrdinaryWindow, text.Plural(d.Cases, "case"))
	}
	return fmt.Sprintf("%s; the worst error seen with a window of %d or more is %s for a count of %s (%s)",
		s, failure.OrdinaryWindow, d.Worst.Estimate, text.Count(d.Worst.Count), d.Config)
}

// A reading is another meaning that a counter's parameters or answers may have.
type reading struct {
	name string
	// config returns what a counter that was made for a configuration is held to.
	config  func(impl.Config) impl.Config
	promise invariant.Promise
}

// readings returns the near ones, the most telling first.
func readings(own invariant.Promise) []reading {
	own = cmp.Or(own, invariant.Relative)
	change := func(name string, window, divisor, less int) reading {
		return reading{name, func(c impl.Config) impl.Config { return impl.Config{Window: c.Window + window, K: c.K/divisor - less} }, own}
	}
	list := []reading{change("as a window of N+1", 1, 1, 0), change("as a window of N−1", -1, 1, 0)}
	for _, p := range invariant.Promises() {
		if other := change("under the promise "+string(p), 0, 1, 0); p != own {
			other.promise = p
			list = append(list, other)
		}
	}
	if own != invariant.Exact {
		list = append(list, change("with k−1 in place of k", 0, 1, 1), change("with k/2 in place of k", 0, 2, 0), change("with k/4 in place of k", 0, 4, 0))
	}
	return list
}

// try runs c on a counter that is made for c and held to the reading. It reports
// whether the case ran to its end, and whether the answers held.
func (r reading) try(ctx context.Context, s check.Subject, c corpus.Case) (res check.Result, ran, held bool) {
	made := c.Config
	plain := check.Subject{Name: s.Name, Remote: s.Remote, Promise: r.promise}
	if s.Timed() {
		plain.NewTimed = func(impl.Config) (impl.Timed, error) { return s.NewTimed(made) }
	} else {
		plain.New = func(impl.Config) (impl.Counter, error) { return s.New(made) }
	}
	// A k of 1 allows an estimate of 0, and so would excuse nearly anything.
	if c.Config = r.config(made); c.K < min(made.K, 2) {
		return res, false, true
	}
	res = check.Run(ctx, []check.Subject{plain}, c, check.Options{Period: check.Period(c, 0), Brief: true})
	held = !slices.ContainsFunc(res.Violations, breaksPromise)
	return res, !held || res.Err == nil && res.Tally.Steps > 0 && res.Tally.Violated[invariant.NoCrash] == 0, held
}

func breaksPromise(v check.Violation) bool { return v.Answer != check.Answer{} }

func (c *Campaign) diagnose(ctx context.Context) {
	o := c.Outcome()
	if o.Hung || !c.explores() {
		return
	}
	ctx, cancel := c.clock.forDiagnosis(ctx)
	defer cancel()
	for _, s := range c.plan.Subjects {
		d := doctor{subject: s, seed: c.plan.Seed, cases: int(min(cmp.Or(c.plan.Cases, diagnosisCases), diagnosisCases))}
		for _, f := range o.Failures {
			if f.Counter == s.Name && breaksPromise(f.Violation) {
				if d.witnesses = append(d.witnesses, f.Case); f.Ordinary != nil && f.Ordinary.Case != nil {
					d.witnesses = append(d.witnesses, *f.Ordinary.Case)
				}
			}
		}
		if len(d.witnesses) > 0 && ctx.Err() == nil {
			diagnosis := d.examine(ctx)
			c.mu.Lock()
			c.outcome.Diagnoses = append(c.outcome.Diagnoses, diagnosis)
			c.mu.Unlock()
		}
	}
}

type doctor struct {
	subject check.Subject
	seed    uint64
	cases   int
	// witnesses holds cases on which the counter breaks its promise.
	witnesses []corpus.Case
}

// sample yields generated cases, except the few whose windows are so wide that they would take all the time.
func (d *doctor) sample(ctx context.Context, scope corpus.Scope) iter.Seq[corpus.Case] {
	return func(yield func(corpus.Case) bool) {
		source := generate.New(scope, d.subject.Timed())
		for i := uint64(0); i < 20*uint64(d.cases) && ctx.Err() == nil; i++ {
			if c, _ := source.Case(d.seed, i); (c.Timed() || c.Window < 1<<13 || len(scope.Windows) > 0) && !yield(c) {
				return
			}
		}
	}
}

func (d *doctor) examine(ctx context.Context) Diagnosis {
	out := d.worst(ctx)
	for _, r := range readings(d.subject.Promise) {
		if n := d.holds(ctx, r); n > 0 {
			return Diagnosis{Counter: out.Counter, Holds: r.name, Cases: n}
		}
	}
	out.Open = ctx.Err() != nil
	return out
}

// worst looks for the worst answer at an ordinary size, and gathers more witnesses on the way.
func (d *doctor) worst(ctx context.Context) Diagnosis {
	const cases, mostWitnesses = 100, 20
	out, scope := Diagnosis{Counter: d.subject.Name}, d.subject.Scope
	if len(scope.Windows) == 0 {
		scope.Windows = []int{failure.OrdinaryWindow, 120, 128, 600}
	}
	own := reading{config: func(c impl.Config) impl.Config { return c }, promise: d.subject.Promise}
	see := func(ctx context.Context, c corpus.Case) (broken bool) {
		res, ran, held := own.try(ctx, d.subject, c)
		if ran && c.Window >= failure.OrdinaryWindow {
			if out.Cases++; res.Worst.Off() > out.Worst.Off() {
				out.Worst, out.Config = res.Worst, c.Config
			}
		}
		return !held
	}
	if end, ok := ctx.Deadline(); ok { // most of the time is for the readings
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(end)/4)
		defer cancel()
	}
	for _, c := range d.witnesses {
		see(ctx, c)
	}
	for c := range d.sample(ctx, scope) {
		if see(ctx, c) && len(d.witnesses) < mostWitnesses {
			d.witnesses = append(d.witnesses, c)
		}
		if out.Cases >= min(cases, d.cases) {
			break
		}
	}
	return out
}

// holds returns the number of cases on which a reading held, or 0. It must explain
// a witness: holding only where the promise holds too shows nothing.
func (d *doctor) holds(ctx context.Context, r reading) (n int) {
	const enough = 20 // of cases, if time cuts the rest
	for _, c := range d.witnesses {
		if _, ran, held := r.try(ctx, d.subject, c); !held {
			return 0
		} else if ran {
			n++
		}
	}
	if n == 0 {
		return 0
	}
	for c := range d.sample(ctx, d.subject.Scope) {
		if n >= d.cases {
			return n
		}
		if _, ran, held := r.try(ctx, d.subject, c); !held {
			return 0
		} else if ran {
			n++
		}
	}
	if n < enough {
		return 0
	}
	return n
}

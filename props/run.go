package props

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/oracle"
)

// pieceBits is the most bits that a counter in another process gets at once,
// and the most between two looks at the context.
const pieceBits = 1 << 16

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

// Run steps the oracle and the subjects through c together, and checks every
// invariant after every step. A counter that gives a wrong answer stays in the
// run, and one that crashes leaves it to the others.
func Run(ctx context.Context, subjects []Subject, c corpus.Case, opts Options) Result {
	r := &run{ctx: ctx, cfg: c.Config, opts: opts}
	ran := &c
	res := r.supervise(subjects, func() {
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
		r.play(slices.Values(ran.Stream))
	})
	res.Case = *ran
	return res
}

// RunWords is [Run] for a stream that is not held in memory. It ends after the
// first word with a violation, while the caller still has the words that led to it.
func RunWords(ctx context.Context, subjects []Subject, cfg impl.Config, words iter.Seq[corpus.Word]) Result {
	r := &run{ctx: ctx, cfg: cfg}
	return r.supervise(subjects, func() {
		r.play(func(yield func(corpus.Word) bool) {
			words(func(w corpus.Word) bool { return yield(w) && len(r.violations) == 0 })
		})
	})
}

type run struct {
	ctx  context.Context
	cfg  impl.Config
	opts Options
	// width, rows and slots are w, R and m.
	width, rows, slots int

	oracle *oracle.Counter
	// lanes holds every counter. Those in stepped get each bit, and those in
	// subjects are checked.
	lanes, stepped, subjects []*lane
	checks                   []check
	// skips is set if every counter can add a run of zeros at once.
	skips bool

	// position counts the case's bits, and now those since the last reset.
	position, now uint64
	count         int
	// ahead holds the bits that remote counters were sent beyond the current one.
	ahead string
	// exceeded is set once the count has been above MaxOnes, and expired from
	// the first step that drops a bucket.
	exceeded, expired bool

	invariant  int
	violations []Violation
	stopped    bool
	err        error

	steps    uint64
	checked  [invariantCount]uint64
	observer observer

	calls     uint64
	heartbeat atomic.Uint64
}

// check is one invariant with the lanes that it applies to.
type check struct {
	invariant int
	check     func(*run, *lane) bool
	lanes     []*lane
}

func (r *run) play(words iter.Seq[corpus.Word]) {
	r.heartbeat.Store(0) // the wait for a word is no counter's
	for w := range words {
		if w == corpus.Reset {
			r.reset()
		} else {
			r.word(w)
		}
		if r.heartbeat.Store(0); r.stopped {
			return
		}
	}
}

func (r *run) word(w corpus.Word) {
	leading := r.now == 0 && w.Silent()
	single := w.Len()
	if w.Silent() && r.skips {
		single = min(single, r.untilEmpty()+corpus.IdleSteps)
	}
	r.bits(w, single)
	if rest := w.Len() - single; rest > 0 {
		watched := uint64(0)
		if end := r.position + rest; r.opts.Watch != nil && end >= r.opts.WatchFrom {
			watched = min(rest, end-r.opts.WatchFrom+1)
		}
		r.skip(rest - watched)
		r.bits(w, watched)
	}
	if !r.stopped {
		r.batch(w)
	}
	if leading && !r.stopped {
		r.welcome(func(l *lane) bool { return l.histogram != nil && !l.wasReset })
	}
}

// untilEmpty returns how many zeros will empty the window.
func (r *run) untilEmpty() uint64 {
	if r.count == 0 {
		return 0
	}
	return uint64(r.cfg.Window) - (r.now - r.observer.lastOne)
}

// bits steps through the first n bits of w.
func (r *run) bits(w corpus.Word, n uint64) {
	for done := uint64(0); done < n && !r.stopped; done += pieceBits {
		piece := spell(w, done, min(pieceBits, n-done))
		for _, l := range r.stepped {
			if l.remote != nil {
				r.call(l, func() { l.remote.Feed(piece) })
			}
		}
		for i := 0; i < len(piece) && !r.stopped; i++ {
			r.ahead = piece[i+1:]
			if r.step(piece[i] == '1'); r.steps%256 == 0 && r.ctx.Err() != nil {
				r.err, r.stopped = context.Cause(r.ctx), true
			}
		}
	}
}

// spell returns n bits of w, from the given offset.
func spell(w corpus.Word, offset, n uint64) string {
	size := uint64(len(w.Bits))
	offset %= size
	if offset+n <= size {
		return w.Bits[offset : offset+n]
	}
	return strings.Repeat(w.Bits, int((offset+n+size-1)/size))[offset : offset+n]
}

func (r *run) step(bit bool) {
	r.position++
	r.now++
	r.oracle.Add(bit)
	r.count = r.oracle.Count()
	for _, l := range r.stepped {
		r.add(l, bit)
	}
	r.verify(bit)
}

// skip adds n zeros to an empty window as one step.
func (r *run) skip(n uint64) {
	if n == 0 || r.stopped {
		return
	}
	r.position += n
	r.now += n
	r.oracle.AddZeros(n)
	r.count = r.oracle.Count()
	for _, l := range r.stepped {
		r.call(l, func() {
			l.counter.(impl.ZeroAdder).AddZeros(n)
			l.read()
		})
	}
	r.verify(false)
}

func (r *run) verify(bit bool) {
	r.steps++
	r.checked[noCrash]++
	r.exceeded = r.exceeded || r.count > r.cfg.Ones()
	for _, l := range r.subjects {
		r.relate(l, bit)
	}
	for i := range r.checks {
		c := &r.checks[i]
		r.invariant = c.invariant
		checked := false
		for _, l := range c.lanes {
			checked = c.check(r, l) || checked
		}
		if checked {
			r.checked[c.invariant]++
		}
	}
	r.observe(bit)
	for _, l := range r.stepped {
		if len(l.buckets) > 0 && l.buckets[0].Age >= r.cfg.Window-1 {
			r.expired = true // by the next step
		}
	}
	if r.opts.Watch != nil && r.position >= r.opts.WatchFrom {
		r.opts.Watch(r.frame(bit))
	}
}

// reset starts a new stream. A counter that can be reset must then match a new one.
func (r *run) reset() {
	r.oracle.Reset()
	r.now, r.count, r.exceeded, r.expired = 0, 0, false, false
	r.observer.reset()
	for _, l := range r.lanes {
		if resetter, ok := l.counter.(impl.Resetter); ok {
			r.call(l, func() {
				resetter.Reset()
				l.wasReset = true
			})
		} else if !l.dead {
			r.open(l)
		}
	}
	r.welcome(func(l *lane) bool { return l.wasReset })
}

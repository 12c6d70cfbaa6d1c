package props

import (
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
)

// remote is a counter in another process. It is told each run of bits before it
// gets them one by one, so that one request carries them all. It keeps its own
// time limit, and panics with a [Crash].
type remote interface {
	Feed(bits string)
	Release()
}

// A lane is one counter in a run, with what it answered at the current step.
type lane struct {
	name    string
	family  family
	subject Subject
	checked bool
	// id is the lane's place in run.lanes, plus one.
	id uint64
	// dead is set once the counter has crashed or refused the configuration.
	dead bool

	// The optional interfaces are nil if the counter lacks them.
	counter      impl.Counter
	bounded      impl.Bounded
	histogram    impl.Histogram
	interpolator impl.Interpolator
	tagged       impl.Tagged
	remote       remote

	// interpolated repeats the estimate if there is no interpolator.
	estimate, interpolated float64
	lo, hi                 int
	buckets, previous      []impl.Bucket
	layout                 impl.Layout
	firstRows              int
	usedRows               uint64
	worstError             float64

	// failed is set from the lane's first violation on. While it is not, aged
	// says that this step only made each bucket one older, and like is a checked
	// lane with the same buckets. See [lane.settled].
	failed, aged bool
	like         *lane

	references []*lane
	beside     *lane
	// twin is a second counter, which takes each word as a batch.
	twin *lane
	// newcomer is a counter that was made after a reset or after leading zeros.
	newcomer *lane
	wasReset bool
}

// enter must come before a call into a counter, with a deferred leave.
func (r *run) enter(l *lane) {
	if r.calls += 1 << laneBits; !l.subject.Remote {
		r.heartbeat.Store(r.calls | l.id)
	} else {
		r.heartbeat.Store(0)
	}
}

// leave turns a counter's panic into a violation.
func (r *run) leave(l *lane) {
	p := recover()
	if p == nil {
		return
	}
	c, ok := p.(Crash)
	if !ok {
		message := fmt.Sprint(p)
		c = Crash{Kind: "panic: " + digits.ReplaceAllString(message, "N"), Detail: "panic: " + message, Output: panicSite()}
	}
	r.crash(l, c)
	l.dead = true
	r.plan()
}

// digits is what two panics may differ in and still be the same failure.
var digits = regexp.MustCompile(`-?\b(0x[0-9a-f]+|[0-9.]+)\b`)

// panicSite lists the counter's own frames of the panic being recovered.
func panicSite() string {
	pcs := make([]uintptr, 16)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(3, pcs)])
	var lines []string
	for more := true; more; {
		var f runtime.Frame
		if f, more = frames.Next(); strings.Contains(f.Function, "/props.(*run).") {
			break
		}
		if !strings.HasPrefix(f.Function, "runtime.") {
			lines = append(lines, fmt.Sprintf("%s (%s:%d)", filepath.Base(f.Function), filepath.Base(f.File), f.Line))
		}
	}
	return strings.Join(lines, "\n")
}

// open gives the lane a new counter.
func (r *run) open(l *lane) {
	defer r.leave(l)
	l.release()
	l.dead, l.wasReset = true, false
	r.enter(l)
	c, err := l.subject.New(r.cfg)
	if err != nil {
		if l.family != foreign {
			panic(Crash{Kind: "refused", Detail: "refused a valid configuration: " + err.Error()})
		}
		return
	}
	l.counter, l.dead = c, false
	l.bounded, _ = c.(impl.Bounded)
	l.histogram, _ = c.(impl.Histogram)
	l.interpolator, _ = c.(impl.Interpolator)
	l.tagged, _ = c.(impl.Tagged)
	l.remote, _ = c.(remote)
	if l.tagged != nil {
		l.tagged.Layout(&l.layout)
		l.firstRows = len(l.layout.Rows)
	}
}

func (l *lane) release() {
	if l.remote != nil {
		l.remote.Release()
		l.remote = nil
	}
}

// call runs f, which uses the lane's counter, unless that has crashed.
func (r *run) call(l *lane, f func()) {
	if !l.dead {
		defer r.leave(l)
		r.enter(l)
		f()
	}
}

// add is call for one bit, written out because nearly all time goes here.
func (r *run) add(l *lane, bit bool) {
	defer r.leave(l)
	r.enter(l)
	l.counter.Add(bit)
	l.read()
}

func (l *lane) read() {
	l.estimate = l.counter.Estimate()
	l.interpolated = l.estimate
	if l.interpolator != nil {
		l.interpolated = l.interpolator.Interpolate()
	}
	if l.bounded != nil {
		l.lo, l.hi = l.bounded.Bounds()
	}
	if l.histogram != nil {
		l.buckets, l.previous = l.histogram.AppendBuckets(l.previous[:0]), l.buckets
	}
	if l.tagged != nil {
		l.tagged.Layout(&l.layout)
	}
}

// last is the size of the oldest bucket, or 0 if there is none.
func (l *lane) last() int {
	if len(l.buckets) == 0 {
		return 0
	}
	return l.buckets[0].Size
}

// differs names the first answer that both lanes give and that is not the same
// in both, and describes the other lane's.
func (l *lane) differs(o *lane) (what, detail string) {
	same := func(a, b float64) bool { return a == b || a != a && b != b } // NaN is relative-error's to report
	switch {
	case l.like != o && l.histogram != nil && o.histogram != nil && !slices.Equal(l.buckets, o.buckets):
		return "buckets", "has buckets " + FormatBuckets(o.buckets)
	case l.bounded != nil && o.bounded != nil && (l.lo != o.lo || l.hi != o.hi):
		return "bounds", fmt.Sprintf("has bounds %d to %d, not %d to %d", o.lo, o.hi, l.lo, l.hi)
	case !same(l.estimate, o.estimate):
		return "estimate", fmt.Sprintf("estimates %s, not %s", Number(o.estimate), Number(l.estimate))
	case l.interpolator != nil && o.interpolator != nil && !same(l.interpolated, o.interpolated):
		return "interpolation", fmt.Sprintf("interpolates %v, not %v", o.interpolated, l.interpolated)
	}
	return "", ""
}

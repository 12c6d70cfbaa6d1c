package check

import (
	"slices"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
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
	step.Answers
	subject *Subject
	checked bool
	// id is the lane's place in the lineup, plus one.
	id int

	// The optional interfaces are nil if the counter lacks them.
	counter      impl.Counter
	bounded      impl.Bounded
	histogram    impl.Histogram
	interpolator impl.Interpolator
	tagged       impl.Tagged
	sized        impl.Sized
	zeros        impl.ZeroAdder
	ones         impl.OneAdder
	packed       impl.BitAdder
	resetter     impl.Resetter
	remote       remote

	// previous holds the buckets of the step before.
	previous []impl.Bucket

	// These are the lanes of the answers that have the same names.
	references                []*lane
	beside, newcomer, batched *lane
}

// open gives the lane a new counter, unless the subject refuses the configuration.
func (l *lane) open(cfg impl.Config) {
	l.release()
	l.Gone, l.WasReset = true, false
	c, err := l.subject.New(cfg)
	if err != nil {
		if l.Family != step.Foreign {
			panic(Crash{Kind: "refused", Detail: "refused a valid configuration: " + err.Error()})
		}
		return
	}
	l.counter, l.Gone = c, false
	l.bounded, l.HasBounds = c.(impl.Bounded)
	l.histogram, l.HasBuckets = c.(impl.Histogram)
	l.interpolator, l.Interpolates = c.(impl.Interpolator)
	l.tagged, l.HasLayout = c.(impl.Tagged)
	l.sized, _ = c.(impl.Sized)
	l.zeros, _ = c.(impl.ZeroAdder)
	l.ones, _ = c.(impl.OneAdder)
	l.packed, _ = c.(impl.BitAdder)
	l.resetter, _ = c.(impl.Resetter)
	l.remote, _ = c.(remote)
	if l.HasLayout {
		l.tagged.Layout(&l.Layout)
		l.FirstRows = len(l.Layout.Rows)
	}
}

func (l *lane) release() {
	if l.remote != nil {
		l.remote.Release()
		l.remote = nil
	}
}

func (l *lane) read() {
	l.Estimate = l.counter.Estimate()
	l.Interpolated = l.Estimate
	if l.Interpolates {
		l.Interpolated = l.interpolator.Interpolate()
	}
	if l.HasBounds {
		l.Lo, l.Hi = l.bounded.Bounds()
	}
	if l.HasBuckets {
		l.Buckets, l.previous = l.histogram.AppendBuckets(l.previous[:0]), l.Buckets
	}
	if l.HasLayout {
		l.tagged.Layout(&l.Layout)
	}
}

// relate compares the lane's buckets with its references' and, if it was read one
// tick ago, with its own of that step.
func (l *lane) relate(ticked, bit bool, window int) {
	l.Kept, l.Aged = 0, false
	if before := l.previous; ticked {
		if len(before) > 0 && before[0].Age == window-1 {
			before = before[1:]
		}
		l.Kept = oneOlder(before, l.Buckets)
		l.Aged = !bit && l.Kept == len(l.Buckets) && l.Kept == len(l.previous)
	}
	l.Like = nil
	for _, ref := range l.references {
		if ref.checked && !ref.Gone && ref.Family == l.Family && ref.HasBuckets && slices.Equal(l.Buckets, ref.Buckets) {
			l.Like = &ref.Answers
		}
	}
}

// oneOlder returns how many of the oldest buckets have only become one tick older.
func oneOlder(before, after []impl.Bucket) int {
	after = after[:min(len(before), len(after))]
	for i, b := range after {
		if b.Size != before[i].Size || b.Age != before[i].Age+1 {
			return i
		}
	}
	return len(after)
}

package check

import (
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// A counter in another process keeps its own time limit, and panics with a [Crash].
// These are the methods by which a run keeps its requests few.
type (
	// remote holds its process until it is released.
	remote interface{ Release() }
	// A feeder is told each run of bits before it gets them one by one, and a
	// callFeeder each run of timed calls.
	feeder     interface{ Feed(bits string) }
	callFeeder interface{ FeedCalls([]corpus.Stamp) }
	// A pusher adds bits with no query, if its program offers that.
	pusher interface{ Push(bits string) }
	// A program has the methods of the optional interfaces, and says which of them the other side answers.
	program interface {
		Offers(request string) bool
		Decline(request string)
	}
)

// A lane is one counter in a run, with what it answered at the current step.
type lane struct {
	step.Answers
	subject *Subject
	// checked is set for a subject, and second for a counter that is not read after every step.
	checked, second bool
	// measures is where the lane's memory is noted, or nil.
	measures *step.Memory
	// id is the lane's place in the lineup, plus one.
	id int

	// The optional interfaces are nil if the counter lacks them.
	value        any
	counter      impl.Counter
	timed        impl.Timed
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
	feeder       feeder
	program      program

	// now is the time of a timed counter's last call.
	now uint64

	// previous holds the buckets of the step before.
	previous []impl.Bucket

	// These are the lanes of the answers that have the same names.
	references                        []*lane
	beside, newcomer, unread, batched *lane
}

// open gives the lane a new counter, unless the subject refuses the configuration.
func (l *lane) open(cfg impl.Config, brief bool) {
	l.release()
	l.Gone, l.WasReset = true, false
	var err error
	if l.subject.Timed() {
		l.timed, err = l.subject.NewTimed(cfg)
		l.value = l.timed
	} else {
		l.counter, err = l.subject.New(cfg)
		l.value = l.counter
	}
	if err != nil {
		if l.value = nil; l.Family != step.Foreign {
			panic(Crash{Kind: "refused", Detail: "refused a valid configuration: " + err.Error()})
		}
		return
	}
	c := l.value
	l.Gone = false
	if l.subject.Remote {
		l.remote, _ = c.(remote)
		l.feeder, _ = c.(feeder)
		l.program, _ = c.(program)
	}
	if l.program != nil && brief {
		l.program.Decline("bounds")
	}
	l.bounded, l.HasBounds = offered[impl.Bounded](l, "bounds")
	l.histogram, l.HasBuckets = offered[impl.Histogram](l, "buckets")
	l.sized, _ = offered[impl.Sized](l, "bytes")
	l.resetter, _ = c.(impl.Resetter)
	if l.timed != nil {
		return
	}
	l.zeros, _ = offered[impl.ZeroAdder](l, "zeros")
	l.interpolator, l.Interpolates = c.(impl.Interpolator)
	l.tagged, l.HasLayout = c.(impl.Tagged)
	l.ones, _ = c.(impl.OneAdder)
	l.packed, _ = c.(impl.BitAdder)
	if l.HasLayout {
		l.tagged.Layout(&l.Layout)
		l.FirstRows = len(l.Layout.Rows)
	}
}

// offered returns the lane's counter as an I, unless it is a program that does not answer the request.
func offered[I any](l *lane, request string) (counter I, ok bool) {
	if l.program == nil || l.program.Offers(request) {
		counter, ok = l.value.(I)
	}
	return counter, ok
}

// goesUnread reports whether the counter can take a step with no query.
func (l *lane) goesUnread() bool {
	return l.feeder == nil || l.program != nil && l.program.Offers("push")
}

func (l *lane) release() {
	if l.remote != nil {
		l.remote.Release()
	} else if held, ok := l.value.(step.Leaver); ok {
		held.LeaveRun()
	}
	l.value, l.remote = nil, nil
}

// take makes a timed call, and then reads the counter if read is set.
func (l *lane) take(stamp corpus.Stamp, read bool) {
	if l.now = stamp.Time; stamp.Events > 0 {
		if err := l.timed.Add(stamp.Time, stamp.Events); err != nil {
			panic(Crash{Kind: "add refused", Detail: "an add within the limits returned an error: " + err.Error()})
		}
	}
	if read {
		l.read()
	}
}

func (l *lane) read() {
	if l.timed != nil {
		l.Estimate = l.timed.Estimate(l.now)
	} else {
		l.Estimate = l.counter.Estimate()
	}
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
	l.Like, l.Same = nil, false
	for _, ref := range l.references {
		if ref.checked && !ref.Gone && ref.Family == l.Family && ref.HasBuckets && slices.Equal(l.Buckets, ref.Buckets) {
			l.Like = &ref.Answers
			l.Same = ref.id < l.id && ref.Promise == l.Promise && ref.Estimate == l.Estimate && ref.Interpolated == l.Interpolated &&
				ref.HasBounds == l.HasBounds && ref.Lo == l.Lo && ref.Hi == l.Hi
		}
	}
	if l.Kept, l.Aged = 0, false; l.Like == nil && ticked {
		before := l.previous
		if len(before) > 0 && before[0].Age == window-1 {
			before = before[1:]
		}
		l.Kept = oneOlder(before, l.Buckets)
		l.Aged = !bit && l.Kept == len(l.Buckets) && l.Kept == len(l.previous)
	}
}

// oneOlder returns how many of the oldest buckets have only become one tick older.
func oneOlder(before, after []impl.Bucket) int {
	after = after[:min(len(before), len(after))]
	before = before[:len(after)]
	for i, b := range after {
		if b.Size != before[i].Size || b.Age != before[i].Age+1 {
			return i
		}
	}
	return len(after)
}

package check

import (
	"github.com/fehcheck/fehcheck/corpus"
)

// unixMilliseconds is the start of 2020.
const unixMilliseconds = 1_577_836_800_000

// callsBefore describes the calls before, in a timed case.
type callsBefore struct {
	started bool
	latest  corpus.Stamp
	sum     int
	// asked is the time of the last ask, and unasked counts the adds since. The last
	// polls asks each came period after the one before.
	asked, period  uint64
	unasked, polls int
}

func (o *observer) observeCall(t *truth, stamp corpus.Stamp) {
	window, slot, wait := uint64(t.Window), uint64(t.G), stamp.Time-o.latest.Time
	o.note(lateStart, !o.started && wait > max(4*window, 1<<16))
	if o.sum > 0 {
		near := func(n uint64) bool { return wait > 0 && wait+1 >= n && wait <= n+1 }
		laps := (wait + 1) / window
		o.note(slotSilence, near(slot))
		o.note(windowSilence, near(window))
		o.note(lapSilence, laps >= 2 && near(laps*window))
		o.note(time31, stamp.Time>>31 != o.latest.Time>>31 && wait < window)
		o.note(time32, stamp.Time>>32 != o.latest.Time>>32 && wait < window)
		o.note(unixTime, stamp.Time >= unixMilliseconds)
	}
	if uint64(t.Count) < uint64(o.sum)+stamp.Events {
		o.reached[eventExpires]++
		o.note(kDivides, t.K > 1 && t.Window > t.K && t.Window%t.K == 0)
		o.reach.Span = t.Window
	}
	if stamp.Events > 0 {
		crosses := func(n uint64) bool { return uint64(o.sum) < n && stamp.Events < n && uint64(t.Count) >= n }
		o.note(sameTick, wait == 0 && o.latest.Events > 0)
		o.note(weight31, stamp.Events>>31 == 1)
		o.note(weight32, stamp.Events >= 1<<32)
		o.note(sum31, crosses(1<<31))
		o.note(sum32, crosses(1<<32))
		o.reach.Weight = max(o.reach.Weight, stamp.Events)
		o.unasked++
	} else {
		o.observeAsk(t, stamp.Time)
	}
	o.started, o.latest, o.sum = true, stamp, t.Count
}

func (o *observer) observeAsk(t *truth, time uint64) {
	period := time - o.asked
	o.note(longUnasked, o.unasked >= 16 && period >= 2*uint64(t.Window))
	if o.polls++; period != o.period {
		o.polls = 1
	}
	if o.polls >= 4 && period > 0 && t.Count > 0 {
		o.note(evenPolling, uint64(t.G)%period == 0)
		o.note(oddPolling, uint64(t.G)%period != 0)
	}
	o.asked, o.period, o.unasked = time, period, 0
}

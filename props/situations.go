package props

import (
	"math"
	"slices"
)

// A situation is a moment at which faults tend to hide. Counting them shows
// what the generators reach.
type situation int

const (
	expiry situation = iota
	expiryAndMerge
	cascade2
	cascade4
	cascade8
	newTop
	topFalls
	descent
	fullWindow
	drained
	refilled
	beyondMaxOnes
	rowReuse
	clock16
	clock31
	clock32
	wasReset
	batchZeros
	batchOnes
	batchPacked
	batchExpiry
	windowOfOne
	wideWindow
	oddK
	kAboveWindow
	situationCount
)

var situationNames = [situationCount]string{
	expiry: "expiry", expiryAndMerge: "expiry-and-merge",
	cascade2: "cascade-of-2", cascade4: "cascade-of-4", cascade8: "cascade-of-8",
	newTop: "new-top-level", topFalls: "top-level-empties", descent: "descent-after-burst",
	fullWindow: "full-window", drained: "drained-window", refilled: "one-after-drain",
	beyondMaxOnes: "beyond-max-ones", rowReuse: "row-reuse",
	clock16: "clock-wrap-2^16", clock31: "clock-wrap-2^31", clock32: "clock-wrap-2^32",
	wasReset: "reset", batchZeros: "batch-of-zeros", batchOnes: "batch-of-ones",
	batchPacked: "batch-of-bits", batchExpiry: "expiry-in-batch",
	windowOfOne: "expiry-in-window-of-1", wideWindow: "expiry-in-window-above-2^16",
	oddK: "merge-with-odd-k", kAboveWindow: "expiry-with-k-above-window",
}

// Situations returns the names of the situations that a run counts.
func Situations() []string { return slices.Clone(situationNames[:]) }

// observer gathers a run's figures. It decides nothing about pass or fail.
type observer struct {
	// off is set when steps do not follow each other, as in the exhaustive search.
	off bool
	// The situations are read from witness's buckets and from rows' tags, and the
	// refuted claim from flat and the EH beside it. The last two may be nil.
	witness, rows, flat *lane

	// These describe the step before.
	count, buckets, last, oldestAge int
	usedRows, freedRows             uint64

	// lastOne is the time of the newest 1, or 0.
	lastOne      uint64
	expiryInWord bool

	reached    [situationCount]uint64
	maxCascade int
	maxClock   uint64
	refuted    Refuted
}

func (o *observer) choose(r *run, laneOf func(Subject) *lane) {
	for _, l := range r.stepped {
		if !l.dead && l.histogram != nil && l.family != foreign && (o.witness == nil || l.family > o.witness.family) {
			o.witness = l
		}
		if l.beside != nil && o.flat == nil {
			o.flat = l
		}
		if l.tagged != nil && o.rows == nil {
			o.rows = l
		}
	}
	if o.witness == nil {
		o.witness = laneOf(FEH())
	}
}

func (o *observer) reset() {
	o.count, o.buckets, o.last, o.lastOne, o.usedRows, o.freedRows = 0, 0, 0, 0, 0, 0
	o.reached[wasReset]++
}

func (o *observer) note(s situation, reached bool) {
	if reached {
		o.reached[s]++
	}
}

func (o *observer) batched(method string) {
	o.note(batchZeros, method == "AddZeros")
	o.note(batchOnes, method == "AddOnes")
	o.note(batchPacked, method == "AddBits")
	o.note(batchExpiry, o.expiryInWord)
}

func (r *run) observe(bit bool) {
	o := &r.observer
	count := float64(r.count)
	for _, l := range r.subjects {
		if off := math.Abs(l.estimate-count) * float64(r.cfg.K); off > l.worstError*count && r.count > 0 && !l.dead {
			l.worstError = min(off/count, math.MaxFloat64)
		}
	}
	if o.off {
		return
	}
	if o.flat != nil && !o.flat.dead {
		o.refuted.compare(math.Abs(o.flat.estimate-count), o.flat.last(), o.flat.beside.last())
	}

	w := o.witness
	expired := o.buckets > 0 && o.oldestAge == r.cfg.Window-1
	if expired {
		o.buckets--
		o.expiryInWord = true
		o.reached[expiry]++
		o.note(topFalls, w.last() < o.last && r.count > 0)
		o.note(drained, r.count == 0)
		o.note(windowOfOne, r.cfg.Window == 1)
		o.note(wideWindow, r.cfg.Window > 1<<16)
		o.note(kAboveWindow, r.cfg.K > r.cfg.Window)
	}
	if bit {
		r.observePush(o.buckets+1-len(w.buckets), expired)
		o.lastOne = r.now
	}
	if r.now%(1<<16) == 0 && r.count > 0 {
		o.reached[clock16]++
		o.note(clock31, r.now%(1<<31) == 0)
		o.note(clock32, r.now%(1<<32) == 0)
	}
	if o.rows != nil && o.rows.usedRows != o.usedRows {
		used := o.rows.usedRows
		o.note(rowReuse, used&^o.usedRows&o.freedRows != 0)
		o.freedRows |= o.usedRows &^ used
		o.usedRows = used
	}
	o.count, o.buckets, o.last, o.maxClock = r.count, len(w.buckets), w.last(), max(o.maxClock, r.now)
	if o.buckets > 0 {
		o.oldestAge = w.buckets[0].Age
	}
}

func (r *run) observePush(merges int, expired bool) {
	o, w := &r.observer, r.observer.witness
	o.note(fullWindow, r.count == r.cfg.Window)
	o.note(beyondMaxOnes, r.count > r.cfg.Ones())
	o.note(refilled, o.count == 0 && o.lastOne > 0)
	if merges > 0 {
		o.maxCascade = max(o.maxCascade, merges)
		o.note(expiryAndMerge, expired)
		o.note(oddK, r.cfg.K%2 == 1)
		o.note(cascade2, merges >= 2)
		o.note(cascade4, merges >= 4)
		o.note(cascade8, merges >= 8)
		o.note(newTop, w.last() > o.last)
	}
	// The descent is a push that leaves level top−1 one above its quota.
	if size := w.last() / 2; w.family == flattened && merges >= 0 && size == 1<<merges {
		held, quota := 0, r.width
		if size == 1 {
			quota *= 2
		}
		for _, b := range w.buckets {
			if b.Size == size {
				held++
			}
		}
		o.note(descent, held == quota+1)
	}
}

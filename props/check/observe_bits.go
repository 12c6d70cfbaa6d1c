package check

import (
	"math"
	"slices"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// bitsBefore describes the step before, in a stream of bits.
type bitsBefore struct {
	count, buckets, last, oldestAge, rowsInUse int
	tags                                       []uint64
	usedRows, freedRows                        uint64
	hadOne, expiryInWord                       bool
}

func (o *observer) endWord() {
	for _, l := range o.subjects {
		if l.Batch != "" && l.Batched.Present() {
			o.note(batchZeros, l.Batch == "AddZeros")
			o.note(batchOnes, l.Batch == "AddOnes")
			o.note(batchPacked, l.Batch == "AddBits")
			o.note(batchExpiry, o.expiryInWord)
		}
	}
	o.expiryInWord = false
}

func (o *observer) observeBit(t *truth, bit bool) {
	if o.flat != nil && !o.flat.Gone {
		o.refuted.compare(math.Abs(o.flat.Estimate-float64(t.Count)), o.flat.Last(), o.flat.Beside.Last())
	}
	// A step that only ages the buckets is no situation, and moves no row.
	aged := o.witness != nil && o.witness.Aged
	if !o.gap && !aged {
		o.observeChange(t, bit)
	}
	if t.now%(1<<16) == 0 && t.Count > 0 {
		o.reached[clock16]++
		o.note(clock31, t.now%(1<<31) == 0)
		o.note(clock32, t.now%(1<<32) == 0)
	}
	if o.rows != nil && !o.rows.Gone && (!aged || o.usedRows == 0) {
		o.observeRows(&o.rows.Layout)
	}
	if t.Count > o.reach.Count {
		if o.reach.Count = t.Count; t.Count == t.Window {
			o.reach.Window = t.Window
		}
		if t.Count > t.M {
			o.reach.K = t.K
		}
	}
	if !o.skipped {
		o.reach.Clock = max(o.reach.Clock, t.now)
	}
	o.count, o.maxClock, o.hadOne, o.gap = t.Count, max(o.maxClock, t.now), t.lastOne > 0, false
	if w := o.witness; w != nil {
		if o.buckets, o.last = len(w.Buckets), w.Last(); o.buckets > 0 {
			o.oldestAge = w.Buckets[0].Age
		}
	}
}

// observeChange counts what one step did. An expiry is a bucket's if there is a
// witness, and otherwise a 1's.
func (o *observer) observeChange(t *truth, bit bool) {
	w := o.witness
	expired := t.Count < o.count || bit && t.Count == o.count
	if w != nil {
		expired = o.buckets > 0 && o.oldestAge == t.Window-1
	}
	if expired {
		o.buckets--
		o.expiryInWord = true
		o.reached[expiry]++
		o.note(topFalls, w != nil && w.Last() < o.last && t.Count > 0)
		o.note(drained, t.Count == 0)
		o.note(windowOfOne, t.Window == 1)
		o.note(wideWindow, t.Window > 1<<16)
		o.note(kAboveWindow, t.K > t.Window)
	}
	if bit {
		o.note(fullWindow, t.Count == t.Window)
		o.note(beyondMaxOnes, t.Count > t.Ones())
		o.note(refilled, o.count == 0 && o.hadOne)
	}
	if bit && w != nil {
		o.observePush(t, o.buckets+1-len(w.Buckets), expired)
	}
}

func (o *observer) observePush(t *truth, merges int, expired bool) {
	w := o.witness
	if merges > 0 {
		o.maxCascade = max(o.maxCascade, merges)
		o.note(expiryAndMerge, expired)
		o.note(oddK, t.K%2 == 1)
		o.note(cascade2, merges >= 2)
		o.note(cascade4, merges >= 4)
		o.note(cascade8, merges >= 8)
		o.note(newTop, w.Last() > o.last)
	}
	// The descent is a push that leaves level top−1 one above its quota.
	if size := w.Last() / 2; w.Family == step.Flattened && merges >= 0 && size == 1<<merges {
		held, quota := 0, t.W
		if size == 1 {
			quota *= 2
		}
		for _, b := range w.Buckets {
			if b.Size == size {
				held++
			}
		}
		o.note(descent, held == quota+1)
	}
}

func (o *observer) observeRows(m *impl.Layout) {
	inUse := step.RowsInUse(m)
	if inUse == o.rowsInUse && o.usedRows != 0 && slices.Equal(m.Tags, o.tags) || !step.Decodable(m) {
		return
	}
	o.rowsInUse, o.tags = inUse, append(o.tags[:0], m.Tags...)
	var used uint64
	for pos := range inUse {
		used |= 1 << uint(step.TagAt(m, pos))
	}
	o.note(rowReuse, used&^o.usedRows&o.freedRows != 0)
	o.freedRows |= o.usedRows &^ used
	o.usedRows = used
}

package check

import (
	"math"
	"slices"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// observer gathers a run's figures. It decides nothing about pass or fail.
type observer struct {
	// off is set when steps do not follow each other, as in the exhaustive search.
	off bool
	// The situations are read from witness's buckets and from rows' tags, and the
	// refuted claim from flat and the EH beside it. The last two may be nil.
	witness, rows, flat *lane
	subjects            []*lane

	// These describe the step before.
	count, buckets, last, oldestAge, rowsInUse int
	tags                                       []uint64
	usedRows, freedRows                        uint64

	// lastOne is the time of the newest 1, or 0.
	lastOne      uint64
	expiryInWord bool

	steps uint64
	// worstError holds each subject's largest error, as a share of count/k.
	worstError []float64
	reached    [situationCount]uint64
	maxCascade int
	maxClock   uint64
	refuted    Refuted
}

func (o *observer) choose(u *lineup) {
	o.subjects, o.worstError = u.subjects, make([]float64, len(u.subjects))
	for _, l := range u.stepped {
		if !l.Gone && l.HasBuckets && l.Family != step.Foreign && (o.witness == nil || l.Family > o.witness.Family) {
			o.witness = l
		}
		if l.beside != nil && o.flat == nil {
			o.flat = l
		}
		if l.HasLayout && o.rows == nil {
			o.rows = l
		}
	}
	if o.witness == nil {
		o.witness = u.laneOf(FEH())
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

func (o *observer) endWord(subjects []*lane) {
	for _, l := range subjects {
		if l.Batch != "" && l.Batched.Present() {
			o.note(batchZeros, l.Batch == "AddZeros")
			o.note(batchOnes, l.Batch == "AddOnes")
			o.note(batchPacked, l.Batch == "AddBits")
			o.note(batchExpiry, o.expiryInWord)
		}
	}
	o.expiryInWord = false
}

func (o *observer) observe(t *truth, bit bool) {
	o.steps++
	count := float64(t.Count)
	for i, l := range o.subjects {
		if off := math.Abs(l.Estimate-count) * float64(t.K); off > o.worstError[i]*count && t.Count > 0 && !l.Gone {
			o.worstError[i] = min(off/count, math.MaxFloat64)
		}
	}
	if o.off {
		return
	}
	if o.flat != nil && !o.flat.Gone {
		o.refuted.compare(math.Abs(o.flat.Estimate-count), o.flat.Last(), o.flat.beside.Last())
	}

	w := o.witness
	expired := o.buckets > 0 && o.oldestAge == t.Window-1
	if expired {
		o.buckets--
		o.expiryInWord = true
		o.reached[expiry]++
		o.note(topFalls, w.Last() < o.last && t.Count > 0)
		o.note(drained, t.Count == 0)
		o.note(windowOfOne, t.Window == 1)
		o.note(wideWindow, t.Window > 1<<16)
		o.note(kAboveWindow, t.K > t.Window)
	}
	if bit {
		o.observePush(t, o.buckets+1-len(w.Buckets), expired)
		o.lastOne = t.now
	}
	if t.now%(1<<16) == 0 && t.Count > 0 {
		o.reached[clock16]++
		o.note(clock31, t.now%(1<<31) == 0)
		o.note(clock32, t.now%(1<<32) == 0)
	}
	if o.rows != nil && !o.rows.Gone {
		o.observeRows(&o.rows.Layout)
	}
	o.count, o.buckets, o.last, o.maxClock = t.Count, len(w.Buckets), w.Last(), max(o.maxClock, t.now)
	if o.buckets > 0 {
		o.oldestAge = w.Buckets[0].Age
	}
}

func (o *observer) observePush(t *truth, merges int, expired bool) {
	w := o.witness
	o.note(fullWindow, t.Count == t.Window)
	o.note(beyondMaxOnes, t.Count > t.Ones())
	o.note(refilled, o.count == 0 && o.lastOne > 0)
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

func (o *observer) tally(cfg impl.Config, checked []uint64, violations []Violation) Tally {
	t := Tally{
		Work:    Work{Cases: 1, Steps: o.steps},
		Checked: map[string]uint64{}, Violated: map[string]uint64{}, Situations: map[string]uint64{}, WorstError: map[string]float64{},
		Refuted: o.refuted, MaxWindow: cfg.Window, MaxClock: o.maxClock, MaxSteps: o.steps, MaxCascade: o.maxCascade,
	}
	for i, n := range checked {
		if n > 0 {
			t.Checked[invariants[i].Name] = n
		}
	}
	for _, v := range violations {
		t.Violated[v.Invariant] = 1
	}
	for s, n := range o.reached {
		if n > 0 {
			t.Situations[situationNames[s]] = n
		}
	}
	for i, l := range o.subjects {
		t.WorstError[l.Name] = o.worstError[i]
	}
	return t
}

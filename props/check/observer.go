package check

import (
	"math"

	"github.com/fehcheck/fehcheck/impl"
)

// observer gathers a run's figures. It decides nothing about pass or fail.
type observer struct {
	// off is set when steps do not follow each other, as in the exhaustive search.
	// gap is set if the step before went unread, and skipped once a silence was.
	off, gap, skipped bool
	subjects          []*lane

	steps, unread uint64
	// worstError holds each subject's largest error, as a share of count/k.
	worstError []float64
	reached    [situationCount]uint64
	reach      Reach
	sizes      []Size
	maxCascade int
	maxClock   uint64
	refuted    Refuted

	// The situations are read from witness's buckets and from rows' tags, and the
	// refuted claim from flat and the EH beside it. Any of them may be nil.
	witness, rows, flat *lane
	bitsBefore
	callsBefore
}

func (o *observer) choose(u *lineup) {
	o.subjects, o.worstError = u.subjects, make([]float64, len(u.subjects))
	for _, l := range u.stepped {
		if !l.Gone && l.HasBuckets && (o.witness == nil || l.Family > o.witness.Family) {
			o.witness = l
		}
		if l.beside != nil && o.flat == nil {
			o.flat = l
		}
		if l.HasLayout && o.rows == nil {
			o.rows = l
		}
	}
}

func (o *observer) reset(timed bool) {
	o.bitsBefore, o.callsBefore, o.skipped = bitsBefore{}, callsBefore{}, false
	o.note(wasReset, !timed)
}

func (o *observer) note(s situation, reached bool) {
	if reached {
		o.reached[s]++
	}
}

// leave counts unread steps, which the counters that are checked took too if lead is set.
func (o *observer) leave(steps uint64, lead bool) {
	o.unread += steps
	o.gap = o.gap || lead
}

// observe counts a checked step.
func (o *observer) observe(t *truth, bit bool) {
	o.steps++
	count := float64(t.Count)
	for i, l := range o.subjects {
		if off := math.Abs(l.Estimate-count) * float64(t.K); off > o.worstError[i]*count && t.Count > 0 && !l.Gone {
			o.worstError[i] = min(off/count, math.MaxFloat64)
		}
	}
	switch {
	case t.Timed():
		o.reach.Sum, o.reach.Time = max(o.reach.Sum, t.Count), max(o.reach.Time, t.now)
	case !o.off:
		o.observeBit(t, bit)
	}
}

func (o *observer) tally(cfg impl.Config, checked []uint64, violations []Violation) Tally {
	t := Tally{
		Work:    Work{Cases: 1, Steps: o.steps, Unread: o.unread},
		Checked: map[string]uint64{}, Violated: map[string]uint64{}, Situations: map[string]uint64{}, WorstError: map[string]float64{},
		Refuted: o.refuted, MaxWindow: cfg.Window, MaxClock: o.maxClock, MaxSteps: o.steps, MaxCascade: o.maxCascade,
		Reached: o.reach, Sizes: o.sizes,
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
			t.Situations[situations[s].name] = n
		}
	}
	for i, l := range o.subjects {
		if l.Promise != nil && l.Promise.Allowed == nil {
			t.WorstError[l.Name] = o.worstError[i]
		}
	}
	return t
}

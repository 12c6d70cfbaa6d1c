package check

import (
	"iter"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
)

func (r *run) playWords(words iter.Seq[corpus.Word]) {
	r.lineup.guard.Rest() // the wait for a word is no counter's
	for w := range words {
		if w == corpus.Reset {
			r.reset()
		} else {
			r.word(w)
		}
		if r.lineup.guard.Rest(); r.stopped() {
			return
		}
	}
}

func (r *run) word(w corpus.Word) {
	t, u := &r.truth, &r.lineup
	leading := t.now == 0 && w.Silent()
	single := w.Len()
	if w.Silent() && r.skips {
		single = min(single, t.untilEmpty()+corpus.IdleSteps)
	}
	for _, l := range u.subjects {
		l.Batch = ""
	}
	done := r.c.Unread(single)
	r.push(u.stepped, w, done, true)
	// A stream that starts with a 0 also tries a query on a new counter. That 0 changes
	// no answer, so the counters that have had it stand for the truth before it.
	if t.now == 0 && w.Bits[0] == '0' && len(u.unread) > 0 {
		done = 1
		if r.bits(w, 0, done); !r.stopped() {
			r.readFollowers()
		}
	}
	r.bits(w, done, single)
	if rest := w.Len() - single; rest > 0 {
		watched := uint64(0)
		if end := t.position + rest; r.opts.Watch != nil && end >= r.opts.WatchFrom {
			watched = min(rest, end-r.opts.WatchFrom+1)
		}
		r.skip(rest - watched)
		r.bits(w, 0, watched)
	}
	if !r.stopped() {
		r.follow(w, single)
	}
	if leading && !r.stopped() {
		u.welcome(func(l *lane) bool { return l.HasBuckets && !l.WasReset })
	}
}

// bits checks each step of w from one offset to another.
func (r *run) bits(w corpus.Word, from, to uint64) {
	u := &r.lineup
	var s sampler
	if from == 0 && len(u.unread) == 0 { // no counter goes unread, so these show the memory
		s = newSampler(r.truth.Window, uint64(len(w.Bits)), to)
	}
	r.pieces(to-from, &s, func(done, size uint64) {
		piece := shape.Spell(w, from+done, size)
		for _, l := range u.stepped {
			if l.feeder != nil {
				u.call(l, func() { l.feeder.Feed(piece) })
			}
		}
		for i := 0; i < len(piece) && !r.stopped(); i++ {
			r.ahead = piece[i+1:]
			r.bit(piece[i] == '1')
		}
		if r.ahead = ""; !r.stopped() {
			u.sample(&s, done+size, u.stepped)
		}
	})
}

func (r *run) bit(bit bool) {
	r.truth.add(bit)
	r.lineup.add(bit)
	r.verify(bit, 0)
}

// skip adds n zeros to an empty window as one step.
func (r *run) skip(n uint64) {
	if n == 0 || r.stopped() {
		return
	}
	r.truth.addZeros(n)
	r.observer.skipped = true
	for _, l := range r.lineup.stepped {
		r.lineup.call(l, func() {
			l.zeros.AddZeros(n)
			l.read()
		})
	}
	r.verify(false, 0)
}

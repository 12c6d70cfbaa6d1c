package check

import (
	"iter"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/props/internal/shape"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// pieceBits is the most bits that a counter in another process gets at once.
const pieceBits = 1 << 16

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
	leading := r.truth.now == 0 && w.Silent()
	single := w.Len()
	if w.Silent() && r.skips {
		single = min(single, r.truth.untilEmpty()+corpus.IdleSteps)
	}
	r.bits(w, single)
	if rest := w.Len() - single; rest > 0 {
		watched := uint64(0)
		if end := r.truth.position + rest; r.opts.Watch != nil && end >= r.opts.WatchFrom {
			watched = min(rest, end-r.opts.WatchFrom+1)
		}
		r.skip(rest - watched)
		r.bits(w, watched)
	}
	if !r.stopped() {
		r.lineup.batch(w, r.truth.position)
		r.ask(step.EndOfWord)
		r.observer.endWord(r.lineup.subjects)
	}
	if leading && !r.stopped() {
		r.lineup.welcome(func(l *lane) bool { return l.HasBuckets && !l.WasReset })
	}
}

// bits steps through the first n bits of w.
func (r *run) bits(w corpus.Word, n uint64) {
	for done := uint64(0); done < n && !r.stopped(); done += pieceBits {
		piece := shape.Spell(w, done, min(pieceBits, n-done))
		for _, l := range r.lineup.stepped {
			if l.remote != nil {
				r.lineup.call(l, func() { l.remote.Feed(piece) })
			}
		}
		for i := 0; i < len(piece) && !r.stopped(); i++ {
			r.ahead = piece[i+1:]
			r.bit(piece[i] == '1')
		}
	}
}

func (r *run) bit(bit bool) {
	r.truth.add(bit)
	r.lineup.add(bit)
	r.verify(bit)
}

// skip adds n zeros to an empty window as one step.
func (r *run) skip(n uint64) {
	if n == 0 || r.stopped() {
		return
	}
	r.truth.addZeros(n)
	for _, l := range r.lineup.stepped {
		r.lineup.call(l, func() {
			l.zeros.AddZeros(n)
			l.read()
		})
	}
	r.verify(false)
}

package check

import (
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// A counter's first request holds firstPiece steps. Later ones hold more while
// they are quick, so that a slow program neither times out nor outlasts the run.
const (
	firstPiece   = 1 << 8
	largestPiece = 1 << 16
	quickPiece   = 50 * time.Millisecond
)

// pieces splits n steps, and gives take the number done and the size of each piece.
func (r *run) pieces(n uint64, s *sampler, take func(done, size uint64)) {
	for done := uint64(0); done < n && !r.stopped(); {
		size := s.limit(done, min(r.piece, n-done))
		if size < r.piece || r.piece == largestPiece {
			take(done, size)
		} else {
			start := time.Now()
			if take(done, size); time.Since(start) < quickPiece {
				r.piece *= 4
			}
		}
		done += size
		r.checkContext()
	}
}

// push gives the lanes the first n bits of w with no query, and measures their
// memory on the way. If they lead, the truth follows them. Otherwise it is there already.
func (r *run) push(lanes []*lane, w corpus.Word, n uint64, lead bool) {
	if len(lanes) == 0 || n == 0 {
		return
	}
	s := newSampler(r.truth.Window, uint64(len(w.Bits)), n)
	r.pieces(n, &s, func(done, size uint64) {
		piece := shape.Spell(w, done, size)
		if r.ahead = ""; lead {
			r.ahead = piece
		}
		r.lineup.push(lanes, piece)
		if r.ahead = ""; lead {
			r.truth.push(piece)
		}
		if lead || len(r.lineup.unread) > 0 {
			r.observer.leave(size, lead)
		}
		r.lineup.sample(&s, done+size, lanes)
	})
}

// push adds bits one by one with no query. The counters in this process take each
// bit in turn, so that only the first pays for a branch on it.
func (u *lineup) push(lanes []*lane, bits string) {
	local := make([]*lane, 0, 8)
	for _, l := range lanes {
		if p, ok := l.value.(pusher); ok && l.program != nil {
			u.call(l, func() { p.Push(bits) })
			continue
		}
		if l.feeder != nil {
			u.call(l, func() { l.feeder.Feed(bits) })
		}
		if !l.Gone {
			local = append(local, l)
		}
	}
	for !u.pushTo(local, bits) {
		// The counters after the one that panicked have yet to get its bit.
		for _, l := range local[slices.Index(local, u.current)+1:] {
			u.call(l, func() { l.counter.Add(bits[u.pushed-1] == '1') })
		}
		local = slices.DeleteFunc(local, func(l *lane) bool { return l.Gone })
	}
	u.pushed = 0
}

// pushTo goes on after the bits that have been pushed, and stops at a counter that panics.
func (u *lineup) pushTo(lanes []*lane, bits string) (done bool) {
	defer u.leave()
	for first, i := int(u.pushed), int(u.pushed); i < len(bits) && len(lanes) > 0; i++ {
		if u.pushed++; (i-first)%32 == 0 {
			u.enter(lanes[0]) // the time limit is not for the whole piece
		}
		for _, l := range lanes {
			u.current = l
			l.counter.Add(bits[i] == '1')
		}
	}
	return true
}

// follow gives a word to the counters that are read only at its end: its first
// single bits one by one, and the rest, which is silence, at once.
func (r *run) follow(w corpus.Word, single uint64) {
	u := &r.lineup
	lanes := slices.Clip(u.unread)
	for _, l := range u.subjects {
		if !l.Gone && l.Batched.Present() {
			if l.Batch = l.batched.method(w); l.Batch == "" {
				lanes = append(lanes, l.batched)
			}
		}
	}
	r.push(lanes, w, single, false)
	for _, l := range u.unread {
		if rest := w.Len() - single; rest > 0 && !r.stopped() {
			u.call(l, func() { l.zeros.AddZeros(rest) })
		}
	}
	for _, l := range u.subjects {
		if l.Batch != "" && !r.stopped() {
			r.batch(l.batched, l.Batch, w)
		}
	}
	if !r.stopped() {
		r.readFollowers()
	}
}

// readFollowers reads the counters that are read only now and then, and judges them.
func (r *run) readFollowers() {
	u := &r.lineup
	for _, l := range u.subjects {
		for _, second := range [...]*lane{l.unread, l.batched} {
			if second != nil && !l.Gone {
				u.call(second, second.read)
			}
		}
		// A sound lazy counter may trim at other moments after a batch. The two then part
		// on single steps, and from there on each is held only to the promise.
		if l.Family == step.Foreign && l.Batch == "" && l.Peer.Present() && l.Batched.Present() {
			if what, _ := l.Peer.Differs(l.Batched); what != "" {
				l.Peer = nil
			}
		}
	}
	r.ask(step.EndOfWord)
	r.observer.endWord()
	r.askMemory()
}

// askMemory judges what was measured during a word or a repeated call, if anything was.
func (r *run) askMemory() {
	subjects := r.lineup.subjects
	if slices.ContainsFunc(subjects, func(l *lane) bool { return l.Memory.Steps > 0 }) {
		r.ask(step.EndOfRepeat)
		for _, l := range subjects {
			l.Memory = step.Memory{}
		}
	}
	// A case that goes far is where a window is filled, and so shows how bytes grow with it.
	if t := &r.truth; r.c.ReadLast > 0 && t.Count == t.Window && r.observer.sizes == nil {
		r.observer.sizes = []Size{}
		for _, l := range subjects {
			if bytes, whole := r.lineup.measure(l); whole {
				r.observer.sizes = append(r.observer.sizes, Size{l.Name, t.Window, t.K, bytes})
			}
		}
	}
}

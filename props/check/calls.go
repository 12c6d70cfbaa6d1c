package check

import (
	"errors"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

var errSum = errors.New("the sum in the window passes the limit of 2^52 − 1")

func (r *run) playCalls(calls corpus.Calls) {
	for len(calls) > 0 && !r.stopped() {
		// A program gets all the calls up to the next reset or long repeat in one request.
		n := slices.IndexFunc(calls, func(c corpus.Call) bool { return c.Count == 0 || c.Count >= firstPiece || r.c.Unread(c.Count) > 0 })
		switch {
		case n < 0:
			n = len(calls)
		case n == 0:
			n = 1
		}
		if calls[0].Count == 0 {
			r.reset()
		} else {
			r.calls(calls[:n])
		}
		calls = calls[n:]
	}
}

func (r *run) calls(calls corpus.Calls) {
	// Only a repeated add that moves the clock on is a steady stream.
	var s sampler
	var unread uint64
	if first := calls[0]; len(calls) == 1 && first.Events > 0 {
		s, unread = newSampler(r.truth.Window, min(first.Wait, 1), first.Count), r.c.Unread(first.Count)
	}
	origin, u := r.truth.now, &r.lineup
	var piece []corpus.Stamp
	r.pieces(calls.Len(), &s, func(done, size uint64) {
		piece = piece[:0]
		for stamp := range calls.Stamps(done) {
			if stamp.Time += origin; uint64(len(piece)) == size {
				break
			}
			piece = append(piece, stamp)
		}
		quiet := int(min(unread-min(unread, done), size))
		r.feed(piece, quiet)
		for i := 0; i < len(piece) && !r.stopped(); i++ {
			r.later = piece[i+1:]
			r.call(piece[i], i >= quiet && !r.opts.AsWritten)
		}
		if r.later = nil; !r.stopped() {
			u.sample(&s, done+size, u.lanes)
		}
	})
	if !r.stopped() {
		r.askMemory()
	}
}

// feed tells each program the calls that it is about to get. After the first quiet
// calls, those that are read after every step also get an ask after each add.
func (r *run) feed(piece []corpus.Stamp, quiet int) {
	for _, l := range r.lineup.lanes {
		program, ok := l.value.(callFeeder)
		if !ok || !l.subject.Remote {
			continue
		}
		script := piece
		if !l.second && !r.opts.AsWritten {
			script = make([]corpus.Stamp, 0, 2*len(piece))
			for i, stamp := range piece {
				if script = append(script, stamp); stamp.Events > 0 && i >= quiet {
					script = append(script, corpus.Stamp{Time: stamp.Time})
				}
			}
		}
		r.lineup.call(l, func() { program.FeedCalls(script) })
	}
}

// call is one step. The counters that are read after every step are asked after an add too, if read is set.
func (r *run) call(stamp corpus.Stamp, read bool) {
	t, u := &r.truth, &r.lineup
	if t.call(stamp); t.Count > impl.MaxSum {
		r.err = errSum
		return
	}
	asks := stamp.Events == 0
	for _, l := range u.stepped {
		u.call(l, func() { l.take(stamp, read || asks) })
	}
	for _, l := range u.unread {
		u.call(l, func() { l.take(stamp, asks) })
	}
	if r.observer.observeCall(t, stamp); !asks && len(u.unread) > 0 || !read && !asks {
		r.observer.leave(1, false)
	}
	if read || asks {
		r.verify(false, stamp.Events)
	}
	if asks && !r.stopped() {
		r.ask(step.EndOfWord)
	}
}

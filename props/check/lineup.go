package check

import (
	"slices"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/guard"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// A lineup is the counters of one run. Every call into one goes through it, so
// that a crash takes out that counter and no other.
type lineup struct {
	cfg impl.Config
	// brief is that of the options.
	brief bool
	guard guard.Guard
	// lanes holds every counter. Those in stepped are read after each step and those
	// in unread are not. Those in subjects are checked, and a frame has those in shown.
	lanes, stepped, unread, subjects, shown []*lane
	// current is the lane that was called last, and pushed counts the unread bits that it has had in that call.
	current *lane
	pushed  uint64
	// changed is set when a counter has come or gone.
	changed bool
	crashed func(*lane, Crash)
}

// gather makes a lane for each subject, and the lanes that those are compared
// with. If lean is set the subjects themselves go unread, and need no second counter for it.
func (u *lineup) gather(subjects []Subject, lean bool) {
	for _, s := range subjects {
		u.subjects = append(u.subjects, u.laneOf(s))
	}
	for i, l := range u.subjects {
		l.checked, l.measures = true, &l.Memory
		l.Promise, _ = subjects[i].Promise.Rule() // the run has checked the name
		for _, s := range l.subject.References {
			ref := u.laneOf(s)
			l.references, l.References = append(l.references, ref), append(l.References, &ref.Answers)
		}
		if l.Family == step.Flattened && !l.subject.Timed() {
			l.beside = u.laneOf(EH())
			l.Beside = &l.beside.Answers
		}
		if !l.Gone {
			u.second(l, lean)
		}
	}
}

// second gives a subject the counters that are not read after every step.
func (u *lineup) second(l *lane, lean bool) {
	if !lean && l.goesUnread() {
		l.unread = u.newLane(l.subject, l)
		l.Unread, l.Peer, u.unread = &l.unread.Answers, &l.unread.Answers, append(u.unread, l.unread)
		l.unread.measures, l.measures = l.measures, nil
	} else if l.Family != step.Foreign {
		l.Peer = &l.Answers // no read changes its buckets
	}
	// In a lean run, a counter that only has AddZeros is not worth a second pass over all the 1s.
	if l.ones != nil || l.packed != nil || l.zeros != nil && !lean {
		l.batched = u.newLane(l.subject, l)
		l.Batched = &l.batched.Answers
	}
}

// laneOf returns the subject's stepped lane, which it adds if there is none.
func (u *lineup) laneOf(s Subject) *lane {
	if i := slices.IndexFunc(u.stepped, func(l *lane) bool { return l.Name == s.Name }); i >= 0 {
		return u.stepped[i]
	}
	l := u.newLane(&s, nil)
	u.stepped = append(u.stepped, l)
	return l
}

// newLane adds a lane, which is a second counter if it has a first.
func (u *lineup) newLane(s *Subject, first *lane) *lane {
	l := &lane{Answers: step.Answers{Name: s.Name, Family: s.family}, subject: s, id: len(u.lanes) + 1}
	if first != nil {
		l.second, l.Promise = true, first.Promise
	}
	u.lanes = append(u.lanes, l)
	u.open(l)
	return l
}

func (u *lineup) open(l *lane) {
	defer u.leave()
	u.enter(l)
	u.changed = true
	l.open(u.cfg, u.brief && !l.second)
}

// welcome starts a new counter beside each subject that wants one.
func (u *lineup) welcome(wants func(*lane) bool) {
	for _, l := range u.subjects {
		switch n := l.newcomer; {
		case l.Gone || l.subject.Remote:
		case wants(l) && n == nil:
			l.newcomer = u.newLane(l.subject, nil)
			l.Newcomer, u.stepped = &l.newcomer.Answers, append(u.stepped, l.newcomer)
		case wants(l):
			u.open(n)
		}
	}
}

// reset empties every counter, or replaces one that cannot be reset. One that
// can must then match a new one.
func (u *lineup) reset() {
	for _, l := range u.subjects {
		if l.newcomer != nil {
			l.newcomer.Gone = true
			l.newcomer.release()
		}
	}
	for _, l := range u.lanes {
		if l.resetter != nil {
			u.call(l, func() {
				l.resetter.Reset()
				l.WasReset = true
			})
		} else if !l.Gone {
			u.open(l)
		}
	}
	u.welcome(func(l *lane) bool { return l.WasReset })
}

func (u *lineup) alive() bool {
	return slices.ContainsFunc(u.subjects, func(l *lane) bool { return !l.Gone })
}

// skips reports whether every counter can add a run of zeros at once.
func (u *lineup) skips() bool {
	return !slices.ContainsFunc(u.stepped, func(l *lane) bool { return !l.Gone && l.zeros == nil })
}

func (u *lineup) release() {
	for _, l := range u.lanes {
		u.enter(l) // a counter's Close can hang too
		l.release()
	}
	u.guard.Rest()
}

// call runs f, which uses the lane's counter, unless that has crashed.
func (u *lineup) call(l *lane, f func()) {
	if !l.Gone {
		defer u.leave()
		u.enter(l)
		f()
	}
}

// add gives a bit to every stepped counter and reads it. It is [lineup.call]
// written out, because nearly all time goes here.
func (u *lineup) add(bit bool) {
	for rest := u.stepped; !u.addTo(rest, bit); {
		rest = rest[slices.Index(rest, u.current)+1:]
	}
}

// addTo stops at a counter that panics.
func (u *lineup) addTo(lanes []*lane, bit bool) (done bool) {
	defer u.leave()
	timing := false // the counters in this process share one time limit for the step
	for _, l := range lanes {
		if !l.Gone {
			if u.current = l; !timing || l.subject.Remote {
				u.enter(l)
				timing = !l.subject.Remote
			}
			l.counter.Add(bit)
			l.read()
		}
	}
	return true
}

// enter must come before a call into a counter, with a deferred leave.
func (u *lineup) enter(l *lane) {
	if u.current = l; l.subject.Remote {
		u.guard.Rest()
	} else {
		u.guard.Beat()
	}
}

// leave takes a counter that panics out of the run.
func (u *lineup) leave() {
	p := recover()
	if p == nil {
		return
	}
	c, ok := p.(Crash)
	if !ok {
		c.Kind, c.Detail, c.Output = guard.Describe(p)
	}
	c.Ahead += u.pushed
	u.current.Gone, u.changed = true, true
	u.crashed(u.current, c)
}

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
	cfg   impl.Config
	guard guard.Guard
	// lanes holds every counter. Those in stepped get each step, and those in
	// subjects are checked. A frame has those in shown.
	lanes, stepped, subjects, shown []*lane
	// current is the lane that was called last.
	current *lane
	// changed is set when a counter has come or gone.
	changed bool
	crashed func(*lane, Crash)
}

// gather makes a lane for each subject, and the lanes that those are compared with.
func (u *lineup) gather(subjects []Subject) {
	for _, s := range subjects {
		u.subjects = append(u.subjects, u.laneOf(s))
	}
	for _, l := range u.subjects {
		l.checked = true
		for _, s := range l.subject.References {
			ref := u.laneOf(s)
			l.references, l.References = append(l.references, ref), append(l.References, &ref.Answers)
		}
		if l.Family == step.Flattened {
			l.beside = u.laneOf(EH())
			l.Beside = &l.beside.Answers
		}
		if !l.Gone && (l.zeros != nil || l.ones != nil || l.packed != nil) {
			l.batched = u.newLane(l.subject)
			l.Batched = &l.batched.Answers
		}
	}
}

// laneOf returns the subject's stepped lane, which it adds if there is none.
func (u *lineup) laneOf(s Subject) *lane {
	if i := slices.IndexFunc(u.stepped, func(l *lane) bool { return l.Name == s.Name }); i >= 0 {
		return u.stepped[i]
	}
	l := u.newLane(&s)
	u.stepped = append(u.stepped, l)
	return l
}

func (u *lineup) newLane(s *Subject) *lane {
	l := &lane{Answers: step.Answers{Name: s.Name, Family: s.family}, subject: s, id: len(u.lanes) + 1}
	u.lanes = append(u.lanes, l)
	u.open(l)
	return l
}

func (u *lineup) open(l *lane) {
	defer u.leave()
	u.enter(l)
	u.changed = true
	l.open(u.cfg)
}

// welcome starts a new counter beside each subject that wants one, and retires
// those beside the others.
func (u *lineup) welcome(wants func(*lane) bool) {
	for _, l := range u.subjects {
		switch n := l.newcomer; {
		case l.Gone || l.subject.Remote:
		case wants(l) && n == nil:
			l.newcomer = u.newLane(l.subject)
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
	u.guard.Rest()
	for _, l := range u.lanes {
		l.release()
	}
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
	for next := 0; next < len(u.stepped); {
		u.addFrom(&next, bit)
	}
}

func (u *lineup) addFrom(next *int, bit bool) {
	defer u.leave()
	for *next < len(u.stepped) {
		l := u.stepped[*next]
		if *next++; !l.Gone {
			u.enter(l)
			l.counter.Add(bit)
			l.read()
		}
	}
}

// enter must come before a call into a counter, with a deferred leave.
func (u *lineup) enter(l *lane) {
	if u.current = l; l.subject.Remote {
		u.guard.Rest()
	} else {
		u.guard.Enter(l.id)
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
	u.current.Gone, u.changed = true, true
	u.crashed(u.current, c)
}

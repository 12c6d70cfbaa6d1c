package props

import (
	"math/bits"
	"slices"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/oracle"
)

// lineUp makes the oracle, a lane for each subject, and the lanes that those
// are compared with.
func (r *run) lineUp(subjects []Subject) {
	if r.oracle, r.err = oracle.New(r.cfg); r.err != nil {
		r.stopped = true
		return
	}
	// The checks work these out for themselves, so as not to share a fault with the counters.
	r.width = r.cfg.K - r.cfg.K/2 + 1
	r.rows = 2 + bits.Len(uint(2*(r.cfg.Ones()-1)+1)/uint(r.cfg.K))
	r.slots = r.width * r.rows

	named := map[string]*lane{}
	laneOf := func(s Subject) *lane {
		if named[s.Name] == nil {
			named[s.Name] = r.newLane(s)
			r.stepped = append(r.stepped, named[s.Name])
		}
		return named[s.Name]
	}
	var checked []*lane
	for _, s := range subjects {
		checked = append(checked, laneOf(s))
	}
	for _, l := range checked {
		l.checked = true
		for _, ref := range l.subject.References {
			l.references = append(l.references, laneOf(ref))
		}
		if l.family == flattened {
			l.beside = laneOf(EH())
		}
		if !l.dead && takesBatches(l.counter) {
			l.twin = r.newLane(l.subject)
		}
	}
	r.observer.choose(r, laneOf)

	// Crashes so far have run plan with no subjects.
	r.subjects, r.stopped = checked, false
	r.plan()
	r.skips = !slices.ContainsFunc(r.stepped, func(l *lane) bool {
		_, ok := l.counter.(impl.ZeroAdder)
		return !ok
	})
}

func (r *run) newLane(s Subject) *lane {
	l := &lane{name: s.Name, family: s.family, subject: s, id: uint64(len(r.lanes) + 1)}
	r.lanes = append(r.lanes, l)
	r.open(l)
	return l
}

// welcome starts a new counter beside each subject that wants one, and retires
// those beside the others.
func (r *run) welcome(wants func(*lane) bool) {
	for _, l := range r.subjects {
		switch n := l.newcomer; {
		case l.dead || l.remote != nil || (l.wasReset && r.now > 0):
		case wants(l) && n == nil:
			l.newcomer = r.newLane(l.subject)
		case wants(l):
			r.open(n)
		case n != nil:
			n.dead = true
		}
		if n := l.newcomer; n != nil && !slices.Contains(r.stepped, n) {
			r.stepped = append(r.stepped, n)
		}
	}
	r.plan()
}

// plan lists what to step and what to check among the lanes that are alive. It
// builds new lists, since its caller may be in a loop over the old ones.
func (r *run) plan() {
	dead := func(l *lane) bool { return l.dead }
	r.stepped = slices.DeleteFunc(slices.Clone(r.stepped), dead)
	alive := slices.DeleteFunc(slices.Clone(r.subjects), dead)
	r.stopped = r.stopped || len(alive) == 0
	r.checks = make([]check, 0, len(invariants))
	for i, inv := range invariants {
		if inv.check == nil {
			continue
		}
		if lanes := slices.DeleteFunc(slices.Clone(alive), func(l *lane) bool { return !inv.applies(l) }); len(lanes) > 0 {
			r.checks = append(r.checks, check{i, inv.check, lanes})
		}
	}
}

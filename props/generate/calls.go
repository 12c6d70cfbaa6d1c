package generate

import (
	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
)

// A script makes a timed case from choices, which rapid or gopter supplies. A
// choice of 0 is always the simplest, since both shrink toward it.
type script struct {
	// choose returns a number below n.
	choose func(n uint64) uint64
	c      corpus.Case
	// window and slot are N and ⌈N/k⌉.
	window, slot uint64
	// now is the time of the last call, and wait what will pass before the next.
	now, wait uint64
	// heaviest is the kind of weight that the case goes up to, and sum all its events.
	heaviest, sum uint64
	// adds holds the times of some adds.
	adds []uint64
}

// An operation adds a few calls.
type operation struct {
	name string
	do   func(*script)
}

// The first basicOperations are in every case. Leaving some of the others out lets the rest go deep.
const basicOperations = 2

var operations = []operation{
	{"add", (*script).add}, {"ask", (*script).ask},
	{"same tick", (*script).sameTick}, {"silence", (*script).silence}, {"edge", (*script).edge},
	{"poll", (*script).poll}, {"no ask", (*script).unasked}, {"wrap", (*script).wrap}, {"reset", (*script).reset},
}

func newScript(scope corpus.Scope, choose func(uint64) uint64) *script {
	s := &script{choose: choose}
	s.c = corpus.Case{Config: scope.Pin(s.config()), Calls: corpus.Calls{}}
	s.window, s.slot = uint64(s.c.Window), uint64((s.c.Window-1)/s.c.K+1)
	s.heaviest = s.oneOf(0, 0, 0, 1, 1, 2, 3, 4)
	latest, _ := scope.Limits()
	if start := s.start(); start < latest {
		s.wait = start
	} else {
		s.wait = latest - min(latest, s.window*(1+s.choose(4)))
	}
	return s
}

func (s *script) oneOf(values ...uint64) uint64 { return values[s.choose(uint64(len(values)))] }

// about returns n, give or take one.
func (s *script) about(n uint64) uint64 { return max(1, n+(1+s.choose(3))%3) - 1 }

func (s *script) config() impl.Config {
	var window, k uint64
	switch s.choose(8) {
	case 0, 1:
		window, k = 1+s.choose(12), 1+s.choose(12)
	case 2, 3, 4:
		k = 1 + s.choose(12)
		window = k * (1 + s.choose(16))
	case 5:
		k = s.oneOf(1, 2, 10, 20, 60, 100)
		window = k * s.oneOf(1, 10, 50, 100, 1000, 60_000)
	case 6:
		window, k = 13+s.choose(1000), 1+s.choose(40)
	default:
		window, k = s.oneOf(1000, 1<<16, 3_600_000, 86_400_000, impl.MaxWindow), s.oneOf(1, 2, 4, 8)
	}
	cfg := impl.Config{Window: int(window), K: int(k)}
	if s.choose(3) == 2 {
		cfg.MaxOnes = int(min(1<<s.choose(46), uint64(impl.MaxSum)))
	}
	return cfg
}

// start returns the time of the first call.
func (s *script) start() uint64 {
	const unixSeconds = 1_800_000_000
	switch s.choose(8) {
	case 3:
		return s.choose(3 * s.window)
	case 4:
		wrap := wraps[s.choose(uint64(len(wraps)))]
		return wrap - min(wrap, 1+s.choose(2*s.window))
	case 5:
		return 1000*unixSeconds + s.choose(1<<32)
	case 6:
		return unixSeconds + s.choose(1<<20)
	case 7:
		return s.choose(corpus.MaxTime >> 1)
	}
	return 0
}

func (s *script) weight() uint64 {
	switch s.choose(s.heaviest + 1) {
	case 1:
		return 1 + s.choose(10)
	case 2:
		if s.choose(4) == 3 {
			return s.about(uint64(s.c.Slots()) + 1) // which an empty FEH first merges at
		}
		return 1 + s.choose(2000)
	case 3:
		return s.about(1 << (30 + s.choose(4)))
	case 4:
		return min(corpus.MaxEvents, 1<<(16+s.choose(25))+s.choose(1<<16))
	}
	return 1
}

// gap returns a wait that keeps a window busy.
func (s *script) gap() uint64 { return s.choose(1 + s.oneOf(2, s.slot, s.slot, s.window/2+1)) }

// call makes count calls, the first after the wait so far and the others period apart.
func (s *script) call(events, count, period uint64) {
	if s.sum+events*count > impl.MaxSum {
		events = 0
	}
	s.c.Calls = s.c.Calls.Append(corpus.Call{Wait: s.wait, Events: events, Count: 1}, corpus.Call{Wait: period, Events: events, Count: count - 1})
	s.now, s.wait, s.sum = s.now+s.wait+(count-1)*period, 0, s.sum+events*count
	if events > 0 {
		s.adds = append(s.adds, s.now)
	}
}

func (s *script) after(wait, events uint64) {
	s.wait += wait
	s.call(events, 1, 0)
}

func (s *script) add() { s.after(s.gap(), s.weight()) }

func (s *script) ask() { s.after(s.gap(), 0) }

func (s *script) sameTick() {
	for range 2 + s.choose(4) {
		s.after(0, s.weight()*min(1, s.choose(3)))
	}
}

// silence lasts a slot, a window or whole laps of a ring of k or k+1 slots, and ends in either call.
func (s *script) silence() {
	laps := 2 + s.choose(3)
	wait := s.about(s.oneOf(s.slot, s.window, laps*s.window, (laps-1)*(s.window+s.slot), s.window-s.slot, laps*s.slot))
	s.after(wait, s.weight()*s.choose(2))
}

// edge asks about when one of the last adds leaves the window, or its slot does.
func (s *script) edge() {
	if len(s.adds) == 0 {
		s.add()
	}
	if n := uint64(len(s.adds)); n > 0 {
		due := s.about(s.adds[n-1-s.choose(min(n, 4))] + s.oneOf(s.window, s.window-s.slot+1, s.window+s.slot))
		s.after(due-min(due, s.now), 0)
	}
}

// period divides the slot, or need not.
func (s *script) period() uint64 {
	if parts := 1 + s.choose(5); s.choose(2) == 0 && s.slot%parts == 0 {
		return s.slot / parts
	}
	return max(1, s.slot/2+s.choose(s.slot+2))
}

// poll asks steadily for up to two windows, and may add each time.
func (s *script) poll() {
	period := s.period()
	count := min(4+s.choose(2*s.window/period+1), 150)
	if s.wait += period; s.choose(2) == 0 {
		s.call(0, count, period)
		return
	}
	for weight := s.weight(); count > 0; count-- {
		s.call(weight, 1, 0)
		s.call(0, 1, 0)
		s.wait = period
	}
}

// unasked adds steadily for up to four windows, and asks once, maybe after a silence.
func (s *script) unasked() {
	count := 2 + s.choose(s.oneOf(8, 40, 40, 600))
	period := s.oneOf(s.period(), (1+s.choose(4))*s.window/count+1, 1, 0)
	s.call(s.weight(), count, period)
	s.after(s.choose(2)*s.choose(2*s.window), 0)
}

// wrap waits until the clock is about to overflow, or for as long as it takes to.
func (s *script) wrap() {
	wrap := wraps[s.choose(uint64(len(wraps)))]
	if s.choose(2) == 0 {
		s.after(wrap+s.choose(s.window), s.choose(2))
		return
	}
	short := 1 + s.choose(s.window)
	s.after((wrap-(s.now+s.wait+short)%wrap)%wrap, s.weight())
	s.after(short-s.choose(2), s.choose(2))
	s.ask()
}

func (s *script) reset() {
	if s.choose(4) == 3 {
		s.c.Calls, s.now, s.wait, s.adds = append(s.c.Calls, corpus.Call{}), 0, 0, nil
	}
}

// finish asks once more when all has expired, and keeps the case to the scope.
func (s *script) finish(scope corpus.Scope) corpus.Case {
	s.after(s.window+s.slot*s.choose(2), 0)
	return scope.Clamp(s.c)
}

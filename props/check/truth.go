package check

import (
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/oracle"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// truth keeps the oracle and the clock.
type truth struct {
	step.Truth
	// position counts the case's steps, and now the ticks since the last reset.
	position, now uint64
	// lastOne is the time of the newest 1, or 0.
	lastOne uint64
}

// newTruth keeps the bits behind the window too if looksBack is set.
func newTruth(c corpus.Case, looksBack bool) (t truth, err error) {
	if err := c.Validate(); err != nil {
		return t, err
	}
	if t.Truth = step.NewTruth(c.Config); c.Timed() {
		t.Events = oracle.NewTimed(uint64(t.Window) + uint64(t.G))
		return t, nil
	}
	if t.Bits, err = oracle.New(c.Config); err == nil && looksBack {
		t.Behind, err = oracle.New(impl.Config{Window: t.G, K: 1})
	}
	return t, err
}

// shift moves the oracle on, and leaves the count and the clock to its caller.
func (t *truth) shift(bit bool) {
	if t.Behind != nil {
		leaving, _ := t.Bits.At(t.Window - 1)
		t.Behind.Add(leaving)
	}
	t.Bits.Add(bit)
}

func (t *truth) add(bit bool) {
	t.position++
	t.now++
	if t.shift(bit); bit {
		t.lastOne = t.now
	}
	t.Count = t.Bits.Count()
	t.Exceeded = t.Exceeded || t.Count > t.Ones()
}

// push adds bits after which no counter is read.
func (t *truth) push(bits string) {
	if !t.Exceeded && t.Ones() < t.Window {
		for i := range len(bits) { // the count may pass MaxOnes and come back
			t.add(bits[i] == '1')
		}
	} else {
		for i := range len(bits) {
			t.shift(bits[i] == '1')
		}
		if last := strings.LastIndexByte(bits, '1'); last >= 0 {
			t.lastOne = t.now + uint64(last) + 1
		}
		t.position, t.now, t.Count = t.position+uint64(len(bits)), t.now+uint64(len(bits)), t.Bits.Count()
	}
	// No bucket was seen to go, so one may have as soon as a 1 can be that old.
	t.Expired = t.Expired || t.now >= uint64(t.Window)
}

// addZeros adds zeros to an empty window.
func (t *truth) addZeros(n uint64) {
	t.position += n
	t.now += n
	if t.Bits.AddZeros(n); t.Behind != nil {
		t.Behind.AddZeros(n)
	}
	t.Count = t.Bits.Count()
}

func (t *truth) call(stamp corpus.Stamp) {
	t.position++
	t.now = stamp.Time
	if t.Events.Advance(stamp.Time); stamp.Events > 0 {
		t.Events.Add(stamp.Events)
	}
	t.Count = int(min(t.Events.Count(uint64(t.Window)), impl.MaxSum+1))
	t.Exceeded = t.Exceeded || t.Count > t.Ones()
}

func (t *truth) reset() {
	if t.Timed() {
		t.Events = oracle.NewTimed(uint64(t.Window) + uint64(t.G))
	} else if t.Bits.Reset(); t.Behind != nil {
		t.Behind.Reset()
	}
	t.now, t.lastOne, t.Count, t.Exceeded, t.Expired = 0, 0, 0, false, false
}

// untilEmpty returns how many zeros will empty the window.
func (t *truth) untilEmpty() uint64 {
	if t.Count == 0 {
		return 0
	}
	return uint64(t.Window) - (t.now - t.lastOne)
}

// countAfter returns what the count will be after some more bits.
func (t *truth) countAfter(bits string) int {
	if len(bits) >= t.Window {
		return strings.Count(bits[len(bits)-t.Window:], "1")
	}
	_, staying := t.Bits.At(t.Window - 1 - len(bits))
	return staying + strings.Count(bits, "1")
}

// countAfterCalls returns what the count will be after one or more further calls.
func (t *truth) countAfterCalls(calls []corpus.Stamp) int {
	end, window := calls[len(calls)-1].Time, uint64(t.Window)
	count := t.Events.Count(window - min(window, end-t.now))
	for _, stamp := range calls {
		if end-stamp.Time < window {
			count += stamp.Events
		}
	}
	return int(count)
}

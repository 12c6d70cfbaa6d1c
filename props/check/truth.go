package check

import (
	"strings"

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

func newTruth(cfg impl.Config) (t truth, err error) {
	bits, err := oracle.New(cfg)
	if err == nil {
		t.Truth = step.NewTruth(cfg)
		t.Bits = bits
	}
	return t, err
}

func (t *truth) add(bit bool) {
	t.position++
	t.now++
	if t.Bits.Add(bit); bit {
		t.lastOne = t.now
	}
	t.Count = t.Bits.Count()
	t.Exceeded = t.Exceeded || t.Count > t.Ones()
}

func (t *truth) addZeros(n uint64) {
	t.position += n
	t.now += n
	t.Bits.AddZeros(n)
	t.Count = t.Bits.Count()
}

func (t *truth) reset() {
	t.Bits.Reset()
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

package fuzz

import (
	"fmt"
	"hash/crc32"
	"math/bits"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/props/generate"
)

// A stored input is the values that Go's fuzzer gives a target. Their types say
// which kind of target that is, so that a file means the same in any folder.
type stored struct {
	kind   kind
	values [2]string
}

type kind int

const (
	ofBytes kind = iota // one []byte, for [Decode]
	ofDraws             // one string, for rapid's state machine
	ofCalls             // two []byte, for a timed counter
)

// String returns the values as Go writes them.
func (s stored) String() string {
	switch s.kind {
	case ofDraws:
		return fmt.Sprintf("string(%q)", s.values[0])
	case ofCalls:
		return fmt.Sprintf("[]byte(%q)\n[]byte(%q)", s.values[0], s.values[1])
	}
	return fmt.Sprintf("[]byte(%q)", s.values[0])
}

// A trial is a case, with the most steps that a counter without AddZeros may spend on it.
type trial struct {
	corpus.Case
	steps uint64
}

// leastBudget is what an input gets while fuzzing, in the units of [generate.Fit]:
// enough for some 60 steps.
const leastBudget = 1 << 11

// whole returns the input's own case.
func (s stored) whole(scope corpus.Scope) trial {
	switch s.kind {
	case ofDraws:
		return trial{decodeDraws(s.values[0]), 1 << 17}
	case ofCalls:
		return trial{Case: decodeCalls([]byte(s.values[0]), []byte(s.values[1]), scope)}
	}
	return fit(decode([]byte(s.values[0]), scope, false), scope, budget)
}

// quick returns what the fuzzer runs in place of the whole case: the input folded to
// a small, deep case, and for some inputs the start of the whole one too. The
// input's hash sets the length, and each doubling of it is half as likely. So a wide
// window or a large k still gets its steps, while most inputs take a fraction of a millisecond.
func (s stored) quick(scope corpus.Scope) []trial {
	if s.kind != ofBytes {
		return []trial{s.whole(scope)}
	}
	data := []byte(s.values[0])
	hash := crc32.ChecksumIEEE(data)
	trials := []trial{fit(decode(data, scope, true), scope, leastBudget<<bits.TrailingZeros32(hash|1<<3))}
	if luck := bits.LeadingZeros32(hash|1<<19) - 3; luck >= 0 {
		// Making the counters costs as much as their slots.
		if c := decode(data, scope, false); c.Slots() <= leastBudget<<luck {
			trials = append(trials, fit(c, scope, leastBudget<<luck))
		}
	}
	return trials
}

// all returns the whole case, and then any others that the fuzzer runs.
func (s stored) all(scope corpus.Scope) []trial {
	if s.kind != ofBytes {
		return s.quick(scope)
	}
	return append([]trial{s.whole(scope)}, s.quick(scope)...)
}

// fit cuts c to a budget, which is raised until a window that the user chose can slide.
func fit(c corpus.Case, scope corpus.Scope, units uint64) trial {
	if len(scope.Windows) > 0 {
		units = max(units, 3*uint64(min(c.Window, 1<<17))*uint64(shape.StepCost+min(c.Window, c.Slots()+8*c.Width())))
	}
	return trial{generate.Fit(c, units), units / 8}
}

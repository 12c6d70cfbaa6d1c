package step

import (
	"github.com/fehcheck/fehcheck/impl"
)

// Walker is a run whose steps the exhaustive search chooses.
type Walker interface {
	// Truth and Counters return readings that each step brings up to date.
	Truth() *Truth
	Counters() ([]impl.Counter, []*Answers)
	// Restore starts again and replays, unchecked, a stream of the characters 0 and 1.
	Restore(path []byte)
	// Step adds a bit and checks every invariant.
	Step(bit bool) (held bool)
}

// Leaver is a counter of the suite's own making that holds something until its run ends.
type Leaver interface{ LeaveRun() }

package step

// Laps is how many laps of a steady stream the space invariant looks at.
const Laps = 16

// Lap returns the steps of one lap. They leave room for a counter that trims now and then.
func Lap(window int) uint64 { return max(8*uint64(window), 1<<14) }

// Memory is what a counter held while it took one steady word unread.
type Memory struct {
	// First is the most bytes seen in the first Lap steps, and Peak the most in all
	// Steps, which make Laps whole laps.
	First, Peak, Laps int
	Lap, Steps        uint64
	// Partial is set if some of the memory could not be seen.
	Partial bool
}

// Grown reports whether the peak is above 4 times the first lap's. Less than 64
// bytes count as 64, since the samples can miss a small counter's every entry.
func (m Memory) Grown() bool { return float64(m.Peak) > 4*float64(max(m.First, 64)) }

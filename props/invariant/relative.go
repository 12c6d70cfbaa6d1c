package invariant

import "math"

// relativeError compares |estimate − count|·k with count, exactly, for any count
// that a float holds.
func relativeError(count, k, estimate float64) (high, low bool) {
	if estimate > 2*count || estimate < count/2 {
		return estimate > count, estimate < 0 || estimate < count && k > 1
	}
	// Within a factor of two the difference is exact, and FMA rounds only once.
	off := estimate - count
	return math.FMA(off, k, -count) > 0, math.FMA(-off, k, -count) > 0
}

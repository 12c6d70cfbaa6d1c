package invariant

import (
	"math"
	"math/bits"

	"github.com/fehcheck/fehcheck/props/internal/step"
)

// ehBound claims that the error is within EH's two bounds, on the counter's own buckets.
func ehBound(t *step.Truth, a *step.Answers) (v verdict) {
	last, count := a.Last(), float64(t.Count)
	if half := float64(last) / 2; !(count-half <= a.Estimate && a.Estimate <= count+half) {
		v.Fail("error above Last/2", "estimate %s is off by more than half the oldest bucket, %d", step.Number(a.Estimate), last)
	}
	if last > 1 && !settled(a) {
		rest, enough := int64(0), int64(math.MaxInt64)
		if high, low := bits.Mul64(uint64(last), uint64(t.K)); high == 0 {
			enough = int64((low - 1) / 2)
		}
		for i := 1; i < len(a.Buckets) && rest < enough; i++ {
			rest += int64(a.Buckets[i].Size)
		}
		if rest < enough {
			v.Fail("oldest bucket too large", "the oldest bucket holds %d, and all the others only %d", last, rest)
		}
	}
	return v
}

// besideEH claims that the oldest bucket is no larger than that of an EH on the
// same stream until the first expiry, and at most twice as large after it.
func besideEH(t *step.Truth, a *step.Answers) (v verdict) {
	if a.Beside.Gone {
		return verdict{Silent: true}
	}
	last, other := a.Last(), a.Beside.Last()
	if !t.Expired && last > other {
		v.Fail("before any expiry", "the oldest bucket holds %d, and EH's only %d", last, other)
	}
	if last-other > other {
		v.Fail("above twice EH's", "the oldest bucket holds %d, and EH's only %d", last, other)
	}
	return v
}

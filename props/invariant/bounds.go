package invariant

import (
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// bounds claims that the bounds hold the count and the estimates.
func bounds(t *step.Truth, a *step.Answers) (v verdict) {
	if t.Count < a.Lo || t.Count > a.Hi {
		v.Fail("count outside", "bounds %d to %d do not hold the count", a.Lo, a.Hi)
	}
	if a.Family != step.Foreign && a.Hi-a.Lo >= max(1, a.Last()) {
		v.Fail("too wide", "bounds %d to %d are further apart than the oldest bucket, %d, allows", a.Lo, a.Hi, a.Last())
	}
	for _, estimate := range [...]float64{a.Estimate, a.Interpolated} {
		if !(float64(a.Lo) <= estimate && estimate <= float64(a.Hi)) {
			v.Fail("estimate outside", "bounds %d to %d do not hold the estimate %s", a.Lo, a.Hi, step.Number(estimate))
		}
	}
	return v
}

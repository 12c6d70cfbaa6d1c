package invariant

import (
	"math"

	"github.com/fehcheck/fehcheck/props/internal/step"
)

// relativeError claims that |estimate − count|·k ≤ count.
func relativeError(t *step.Truth, a *step.Answers) (v verdict) {
	holdWithin(&v, t, "", a.Estimate)
	if a.Interpolates && (a.Interpolated != a.Estimate || v.Fault != nil) {
		holdWithin(&v, t, "interpolated ", a.Interpolated)
	}
	return v
}

func holdWithin(v *verdict, t *step.Truth, which string, estimate float64) {
	// count·(k±1) is below 2^53 and FMA rounds once, so both signs are exact.
	count, k := float64(t.Count), float64(t.K)
	var kind string
	switch {
	case math.FMA(estimate, k, -count*(k+1)) > 0:
		kind = "too high"
	case math.FMA(estimate, k, -count*(k-1)) < 0:
		kind = "too low"
	case math.IsNaN(estimate):
		kind = "not a number"
	default:
		return
	}
	v.Fail(which+kind, "%sestimate %s, allowed %s to %s", which, step.Number(estimate), step.Number(count-count/k), step.Number(count+count/k))
}

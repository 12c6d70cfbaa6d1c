package invariant

import (
	"fmt"
	"slices"

	"github.com/fehcheck/fehcheck/props/internal/step"
)

// matchesReference claims that a counter answers as its references do, bucket for
// bucket, and as a new counter does after a reset or after leading zeros.
func matchesReference(_ *step.Truth, a *step.Answers) (v verdict) {
	v.Silent = true
	for _, ref := range a.References {
		if !ref.Gone {
			v.Silent = false
			if what, detail := differs(a, ref); what != "" {
				v.Fail(what+" unlike "+ref.Name, "%s %s", ref.Name, detail)
			}
		}
	}
	switch n := a.Newcomer; {
	case !n.Present():
		return v
	case a.WasReset:
		if what, detail := differs(a, n); what != "" {
			v.Fail("unlike a new counter after a reset", "a new counter %s", detail)
		}
	case !slices.Equal(a.Buckets, n.Buckets):
		v.Fail("changed by leading zeros", "without the leading zeros it has buckets %s", step.FormatBuckets(n.Buckets))
	}
	v.Silent = false
	return v
}

// differs names the first answer that both counters give and that is not the
// same in both, and describes the other's.
func differs(a, o *step.Answers) (what, detail string) {
	same := func(x, y float64) bool { return x == y || x != x && y != y } // NaN is the promise's to report
	switch {
	case a.Like != o && a.HasBuckets && o.HasBuckets && !slices.Equal(a.Buckets, o.Buckets):
		return "buckets", "has buckets " + step.FormatBuckets(o.Buckets)
	case a.HasBounds && o.HasBounds && (a.Lo != o.Lo || a.Hi != o.Hi):
		return "bounds", fmt.Sprintf("has bounds %d to %d, not %d to %d", o.Lo, o.Hi, a.Lo, a.Hi)
	case !same(a.Estimate, o.Estimate):
		return "estimate", fmt.Sprintf("estimates %s, not %s", step.Number(o.Estimate), step.Number(a.Estimate))
	case a.Interpolates && o.Interpolates && !same(a.Interpolated, o.Interpolated):
		return "interpolation", fmt.Sprintf("interpolates %v, not %v", o.Interpolated, a.Interpolated)
	}
	return "", ""
}

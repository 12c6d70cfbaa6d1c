package invariant

import (
	"slices"

	"github.com/fehcheck/fehcheck/props/internal/step"
)

// matchesReference claims that a counter answers as its references do, bucket for
// bucket, and as a new counter does after a reset or after leading zeros.
func matchesReference(_ *step.Truth, a *step.Answers) (v verdict) {
	v.Silent = true
	for _, ref := range a.References {
		if v.Silent = v.Silent && ref.Gone; !ref.Gone && (!a.Same || ref != a.Like) {
			if what, detail := a.Differs(ref); what != "" {
				v.Fail(what+" unlike "+ref.Name, "%s %s", ref.Name, detail)
			}
		}
	}
	switch n := a.Newcomer; {
	case !n.Present():
		return v
	case a.WasReset:
		if what, detail := a.Differs(n); what != "" {
			v.Fail("unlike a new counter after a reset", "a new counter %s", detail)
		}
	case !slices.Equal(a.Buckets, n.Buckets):
		v.Fail("changed by leading zeros", "without the leading zeros it has buckets %s", step.FormatBuckets(n.Buckets))
	}
	v.Silent = false
	return v
}

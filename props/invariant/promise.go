package invariant

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/props/internal/step"
)

// Promise names what a counter's answers must satisfy. The empty one is [Relative].
// Below, count(W) is the true count in the last W ticks, and g is ⌈N/k⌉.
type Promise string

// The promises.
const (
	// Relative is within count(N)/k of count(N), as a histogram is.
	Relative Promise = "relative"
	// Exact is count(N), as a log of events is.
	Exact Promise = "exact"
	// Slots is from count(N−g+1) to count(N), as a ring of k slots is.
	Slots Promise = "slots"
	// Edge is from count(N−g+1) to count(N+g), as a ring of k+1 slots is.
	Edge Promise = "edge"
)

// Each of the promises is also an invariant in [all].
var promises = []*step.Promise{
	{Name: string(Relative), Invariant: "relative-error", Says: "within count/k of the count"},
	{Name: string(Exact), Invariant: "exact", Says: "the count itself", Allowed: func(t *step.Truth) (int, int) { return t.Count, t.Count }},
	{Name: string(Slots), Invariant: "slots", Says: "from count(N−g+1) to count(N), with g = ⌈N/k⌉", Allowed: func(t *step.Truth) (int, int) { return t.Narrow(), t.Count }},
	{Name: string(Edge), Invariant: "edge", Says: "from count(N−g+1) to count(N+g), with g = ⌈N/k⌉", LooksBack: true, Allowed: func(t *step.Truth) (int, int) { return t.Narrow(), t.Wide() }},
}

// Promises returns every promise.
func Promises() (names []Promise) {
	for _, p := range promises {
		names = append(names, Promise(p.Name))
	}
	return names
}

// Rule returns the promise's definition, or an error if there is no such promise.
func (p Promise) Rule() (*step.Promise, error) {
	if i := slices.IndexFunc(promises, func(r *step.Promise) bool { return r.Name == string(cmp.Or(p, Relative)) }); i >= 0 {
		return promises[i], nil
	}
	return nil, fmt.Errorf("no promise is called %q: choose from %s", p, strings.ReplaceAll(strings.Trim(fmt.Sprint(Promises()), "[]"), " ", ", "))
}

// IsPromise reports whether the named invariant is that of a promise.
func IsPromise(name string) bool {
	return slices.ContainsFunc(promises, func(r *step.Promise) bool { return r.Invariant == name })
}

// ofPromises returns each promise as an invariant.
func ofPromises() (list []step.Invariant) {
	for _, p := range promises {
		list = append(list, step.Invariant{Name: p.Invariant, Needs: "an estimate", Applies: func(a *step.Answers) bool { return a.Promise == p }, Check: keepsPromise, Shared: true})
	}
	return list
}

// keepsPromise claims that each of the counter's estimates is what it promises.
func keepsPromise(t *step.Truth, a *step.Answers) (v verdict) {
	if count := float64(t.Count); a.Estimate == count && a.Interpolated == count {
		return v // which every promise allows
	}
	if kind := breach(t, a.Promise, a.Estimate); kind != "" {
		v.Miss(kind, "", t.Answer(a.Promise, a.Estimate))
	} else if a.Interpolated == a.Estimate {
		return v
	}
	if kind := breach(t, a.Promise, a.Interpolated); kind != "" && a.Interpolates {
		v.Miss("interpolated "+kind, "interpolated ", t.Answer(a.Promise, a.Interpolated))
	}
	return v
}

// breach says how an estimate breaks a promise, or returns "".
func breach(t *step.Truth, p *step.Promise, estimate float64) string {
	var high, low bool
	if p.Allowed == nil {
		high, low = relativeError(float64(t.Count), float64(t.K), estimate)
	} else {
		lo, hi := p.Allowed(t)
		high, low = estimate > float64(hi), estimate < float64(lo)
	}
	switch {
	case high:
		return "too high"
	case low:
		return "too low"
	case math.IsNaN(estimate):
		return "not a number"
	}
	return ""
}

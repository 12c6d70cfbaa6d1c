package props

import (
	"math"
	"slices"
)

// An invariant is a claim about one counter at one step.
type invariant struct {
	name string
	// needs says what a counter must offer, for the certificate of one that does not.
	needs   string
	applies func(*lane) bool
	// check reports failures through run.fail, and returns false if the claim
	// says nothing about this step. It is nil if the run itself does the check.
	check func(*run, *lane) bool
}

// The invariants that the run itself checks, by their place in the list.
const (
	batchEqualsSteps = 9
	noCrash          = 10
	invariantCount   = 11
)

// invariants is filled in init, since the checks refer back to it for their names.
var invariants [invariantCount]invariant

func init() {
	always := func(*lane) bool { return true }
	hasBuckets := func(l *lane) bool { return l.histogram != nil }
	invariants = [...]invariant{
		{"relative-error", "an estimate", always, checkRelativeError},
		{"bounds", "bounds", func(l *lane) bool { return l.bounded != nil }, checkBounds},
		{"eh-bound", "buckets", hasBuckets, checkEHBound},
		{"beside-eh", "a flattened histogram", func(l *lane) bool { return l.beside != nil }, checkBesideEH},
		{"matches-reference", "a reference", always, checkReferences},
		{"tag-order", "P-FEH's layout", func(l *lane) bool { return l.tagged != nil }, checkTagOrder},
		{"bucket-shape", "buckets", hasBuckets, checkBucketShape},
		{"bucket-truth", "buckets", hasBuckets, checkBucketTruth},
		{"slot-budget", "buckets", hasBuckets, checkSlotBudget},
		batchEqualsSteps: {name: "batch-equals-steps", needs: "a batch method"},
		noCrash:          {name: "no-crash", needs: "an estimate"},
	}
}

// Invariants returns the names of all invariants, in the order they are checked.
func Invariants() []string {
	names := make([]string, len(invariants))
	for i, inv := range invariants {
		names[i] = inv.name
	}
	return names
}

// Needs returns what a counter must offer for the named invariant to be checked.
func Needs(name string) string {
	if i := slices.Index(Invariants(), name); i >= 0 {
		return invariants[i].needs
	}
	return "a newer release"
}

func checkRelativeError(r *run, l *lane) bool {
	r.checkEstimate(l, "", l.estimate)
	if l.interpolator != nil {
		r.checkEstimate(l, "interpolated ", l.interpolated)
	}
	return true
}

func (r *run) checkEstimate(l *lane, which string, estimate float64) {
	// count·(k±1) is below 2^53 and FMA rounds once, so both signs are exact.
	count, k := float64(r.count), float64(r.cfg.K)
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
	r.fail(l, which+kind, "%sestimate %s, allowed %s to %s", which, Number(estimate), Number(count-count/k), Number(count+count/k))
}

func checkBounds(r *run, l *lane) bool {
	if r.count < l.lo || r.count > l.hi {
		r.fail(l, "count outside", "bounds %d to %d do not hold the count", l.lo, l.hi)
	}
	if l.family != foreign && l.hi-l.lo >= max(1, l.last()) {
		r.fail(l, "too wide", "bounds %d to %d are further apart than the oldest bucket, %d, allows", l.lo, l.hi, l.last())
	}
	for _, estimate := range [...]float64{l.estimate, l.interpolated} {
		if !(float64(l.lo) <= estimate && estimate <= float64(l.hi)) {
			r.fail(l, "estimate outside", "bounds %d to %d do not hold the estimate %s", l.lo, l.hi, Number(estimate))
		}
	}
	return true
}

func checkEHBound(r *run, l *lane) bool {
	last, count := l.last(), float64(r.count)
	if half := float64(last) / 2; !(count-half <= l.estimate && l.estimate <= count+half) {
		r.fail(l, "error above Last/2", "estimate %s is off by more than half the oldest bucket, %d", Number(l.estimate), last)
	}
	if last > 1 {
		var rest int64
		for _, b := range l.buckets[1:] {
			rest += int64(b.Size)
		}
		if int64(last) > 2*(1+rest)/int64(r.cfg.K) {
			r.fail(l, "oldest bucket too large", "the oldest bucket holds %d, and all the others only %d", last, rest)
		}
	}
	return true
}

func checkBesideEH(r *run, l *lane) bool {
	if l.beside.dead {
		return false
	}
	last, other := l.last(), l.beside.last()
	if !r.expired && last > other {
		r.fail(l, "before any expiry", "the oldest bucket holds %d, and EH's only %d", last, other)
	}
	if last-other > other {
		r.fail(l, "above twice EH's", "the oldest bucket holds %d, and EH's only %d", last, other)
	}
	return true
}

func checkReferences(r *run, l *lane) (checked bool) {
	for _, ref := range l.references {
		if !ref.dead {
			checked = true
			if what, detail := l.differs(ref); what != "" {
				r.fail(l, what+" unlike "+ref.name, "%s %s", ref.name, detail)
			}
		}
	}
	switch n := l.newcomer; {
	case n == nil || n.dead:
		return checked
	case l.wasReset:
		if what, detail := l.differs(n); what != "" {
			r.fail(l, "unlike a new counter after a reset", "a new counter %s", detail)
		}
	case !slices.Equal(l.buckets, n.buckets):
		r.fail(l, "changed by leading zeros", "without the leading zeros it has buckets %s", FormatBuckets(n.buckets))
	}
	return true
}

package props

import (
	"fmt"
	"slices"
	"strings"
)

// Hang is the kind of no-crash violation in which a counter does not answer in time.
const Hang = "hang"

// Key tells one failure from another.
type Key struct {
	Invariant string `json:"invariant"`
	// Kind is the way the invariant fails, such as "too high".
	Kind    string `json:"kind"`
	Counter string `json:"counter"`
}

// String returns, for instance, "relative-error (too high) in pfeh".
func (k Key) String() string { return fmt.Sprintf("%s (%s) in %s", k.Invariant, k.Kind, k.Counter) }

// Violation is the first step of a case at which a counter fails in some way.
type Violation struct {
	Key
	// Step counts the case's bits up to and including the one that failed.
	Step uint64 `json:"step"`
	// Count is the true count at that step.
	Count  int    `json:"count"`
	Detail string `json:"detail"`
	// Output is an excerpt of a program's standard error, or the place of a panic.
	Output string `json:"output,omitempty"`
}

// Crash is what a counter that stands for another process panics with when
// that process fails.
type Crash struct {
	Kind, Detail, Output string
	// Ahead is how many bits beyond the current one the failed request held.
	Ahead uint64
}

// fail records a violation of the invariant being checked, unless the case has
// had one like it.
func (r *run) fail(l *lane, kind, format string, args ...any) {
	l.failed = true
	key := Key{invariants[r.invariant].name, kind, l.name}
	if slices.ContainsFunc(r.violations, func(v Violation) bool { return v.Key == key }) {
		return
	}
	r.violations = append(r.violations, Violation{Key: key, Step: r.position, Count: r.count, Detail: fmt.Sprintf(format, args...)})
	r.stopped = r.stopped || key == r.opts.Until
}

// crash records a violation of no-crash.
func (r *run) crash(l *lane, c Crash) {
	n := len(r.violations)
	r.invariant = noCrash
	r.fail(l, c.Kind, "%s", c.Detail)
	if len(r.violations) > n {
		r.violations[n].Step = max(1, r.position+c.Ahead)
		r.violations[n].Output = c.Output
		if c.Ahead > 0 {
			r.violations[n].Count = r.countAfter(r.ahead[:c.Ahead])
		}
	}
}

// countAfter returns what the count will be after some more bits.
func (r *run) countAfter(bits string) int {
	if len(bits) >= r.cfg.Window {
		return strings.Count(bits[len(bits)-r.cfg.Window:], "1")
	}
	_, staying := r.oracle.At(r.cfg.Window - 1 - len(bits))
	return staying + strings.Count(bits, "1")
}

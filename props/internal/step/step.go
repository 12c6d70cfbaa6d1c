// Package step holds one step's readings: what is true, and what each counter
// answered. The run fills them in, and the invariants read them.
package step

import (
	"fmt"
	"slices"

	"github.com/fehcheck/fehcheck/impl"
)

// Family says which of the project's histograms a counter is. These may refuse
// no valid configuration, and are held to more than others.
type Family int

// The families.
const (
	Foreign Family = iota
	Classic
	Flattened
)

// Answers is what one counter answered at one step.
type Answers struct {
	Name    string
	Family  Family
	Promise *Promise
	// Gone is set once the counter has crashed or refused the configuration.
	Gone bool
	// These say which of the answers below the counter gives.
	Interpolates, HasBounds, HasBuckets, HasLayout bool

	// Interpolated repeats the estimate if the counter has no second one.
	Estimate, Interpolated float64
	Lo, Hi                 int
	Buckets                []impl.Bucket
	Layout                 impl.Layout
	// FirstRows is the number of rows that the layout had when the counter was new.
	FirstRows int

	// References must give the same answers. Beside is an EH on the same stream.
	References []*Answers
	Beside     *Answers
	// Newcomer was made after leading zeros or, if WasReset is set, after a reset.
	Newcomer *Answers
	WasReset bool
	// Unread has taken the same steps, and is read only at the end of each word or
	// where a timed case asks. Memory is what it held during the last word.
	Unread *Answers
	Memory Memory
	// Batched has taken each word at once, the last one by the method Batch. Peer is
	// the counter that it must equal, if there is one.
	Batched, Peer *Answers
	Batch         string

	// Failed is set from the counter's first violation on. This step only made the Kept
	// oldest buckets one tick older, and if Aged is set it did nothing else. Like is a
	// checked counter with the same buckets.
	Kept         int
	Failed, Aged bool
	Like         *Answers
	// Same is set if Like is checked first, and has the same promise and estimates and bounds too.
	Same bool
}

// Last is the size of the oldest bucket, or 0 if there is none.
func (a *Answers) Last() int {
	if len(a.Buckets) == 0 {
		return 0
	}
	return a.Buckets[0].Size
}

// Present reports whether there is such a counter, and it still answers.
func (a *Answers) Present() bool { return a != nil && !a.Gone }

// Differs names the first answer that both counters give and that is not the
// same in both, and describes the other's.
func (a *Answers) Differs(o *Answers) (what, detail string) {
	same := func(x, y float64) bool { return x == y || x != x && y != y } // NaN is the promise's to report
	switch {
	case a.Like != o && a.HasBuckets && o.HasBuckets && !slices.Equal(a.Buckets, o.Buckets):
		return "buckets", "has buckets " + FormatBuckets(o.Buckets)
	case a.HasBounds && o.HasBounds && (a.Lo != o.Lo || a.Hi != o.Hi):
		return "bounds", fmt.Sprintf("has bounds %d to %d, not %d to %d", o.Lo, o.Hi, a.Lo, a.Hi)
	case !same(a.Estimate, o.Estimate):
		return "estimate", fmt.Sprintf("estimates %s, not %s", Number(o.Estimate), Number(a.Estimate))
	case a.Interpolates && o.Interpolates && !same(a.Interpolated, o.Interpolated):
		return "interpolation", fmt.Sprintf("interpolates %v, not %v", o.Interpolated, a.Interpolated)
	}
	return "", ""
}

// Package step holds one step's readings: what is true, and what each counter
// answered. The run fills them in, and the invariants read them.
package step

import (
	"math/bits"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/oracle"
)

// Truth is what the oracle knows at one step.
type Truth struct {
	impl.Config
	// W, R and M are the row width, the rows and the slot budget.
	W, R, M int
	Count   int
	// Bits holds the window's bits.
	Bits *oracle.Counter
	// Exceeded is set once the count has been above MaxOnes, and Expired from the
	// first step that drops a bucket.
	Exceeded, Expired bool
}

// NewTruth works the sizes out for itself, so as not to share a fault with the counters.
func NewTruth(cfg impl.Config) Truth {
	w, r := cfg.K-cfg.K/2+1, 2+bits.Len(uint(2*(cfg.Ones()-1)+1)/uint(cfg.K))
	return Truth{Config: cfg, W: w, R: r, M: w * r}
}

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
	Name   string
	Family Family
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
	// Batched has taken each word at once, the last one by the method Batch.
	Batched *Answers
	Batch   string

	// Failed is set from the counter's first violation on. This step only made the Kept
	// oldest buckets one tick older, and if Aged is set it did nothing else. Like is a
	// checked counter with the same buckets.
	Kept         int
	Failed, Aged bool
	Like         *Answers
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

package invariant

import (
	"math/bits"
	"slices"

	"github.com/fehcheck/fehcheck/props/internal/step"
)

// settled reports whether the claims that depend on the buckets and the 1s alone
// follow without a walk through them. They hold
// if a 0 has only aged buckets for which they held, or if they hold for another
// counter with the same buckets.
func settled(a *step.Answers) bool {
	return a.Aged && !a.Failed || a.Like != nil && !a.Like.Failed
}

// bucketShape claims that sizes and times are in order, and that each level keeps to its quota.
func bucketShape(t *step.Truth, a *step.Answers) (v verdict) {
	if len(a.Buckets) == 0 || settled(a) {
		return v
	}
	top := a.Buckets[0].Size
	if top < 1 || bits.OnesCount(uint(top)) != 1 {
		v.Fail("size", "the oldest bucket's size, %d, is not a power of two", top)
		return v
	}
	size, held, older, shared := top, 0, t.Window, 0
	if t.Timed() {
		shared = 1 // buckets can share a tick
	}
	// The walk starts at the last level that has buckets which were in shape a tick ago.
	first := 0
	if !a.Failed && a.Kept > 0 {
		for first, size = a.Kept-1, a.Buckets[a.Kept-1].Size; first > 0 && a.Buckets[first-1].Size == size; {
			first--
		}
	}
	for _, b := range a.Buckets[first:] {
		if uint(b.Age) >= uint(older) {
			v.Fail("time", "bucket %d:%d is out of order or outside the window", b.Size, b.Age)
			return v
		}
		if b.Size != size {
			switch {
			case b.Size < 1 || b.Size > size || bits.OnesCount(uint(b.Size)) != 1:
				v.Fail("size", "a bucket of size %d follows one of size %d", b.Size, size)
				return v
			case held < t.W-1 && size != top:
				v.Fail("thin level", "size %d has %d buckets, and needs %d", size, held, t.W-1)
				return v
			case held > t.W && capped(a, size, top):
				v.Fail("full level", "size %d has %d buckets, allowed %d", size, held, t.W)
				return v
			case b.Size != size/2:
				v.Fail("thin level", "size %d has no buckets", size/2)
				return v
			}
			size, held = b.Size, 0
		}
		older = b.Age + shared
		held++
	}
	least := t.K
	if a.Family == step.Flattened {
		least = 2*t.W - 1
	}
	if size > 1 {
		held = 0
	}
	if top > 1 && held < least {
		v.Fail("thin level", "size 1 has %d buckets, and needs %d", held, least)
	}
	if held > least+1 && capped(a, 1, top) {
		v.Fail("full level", "size 1 has %d buckets, allowed %d", held, least+1)
	}
	return v
}

// capped reports whether a level must keep to its quota: any of EH's, and those
// below a flattened histogram's two elastic ones.
func capped(a *step.Answers, size, top int) bool {
	return a.Family == step.Classic || a.Family == step.Flattened && size < top/2
}

// bucketTruth claims that each bucket ends at a 1, and holds the 1s since the one before.
func bucketTruth(t *step.Truth, a *step.Answers) (v verdict) {
	if settled(a) {
		return v
	}
	if t.Timed() {
		return timedBucketTruth(t, a)
	}
	// after counts the 1s that are newer than the previous bucket.
	// The walk starts after the buckets that were true a tick ago and have only aged.
	after, first := t.Count, 0
	if !a.Failed && a.Kept > 1 {
		_, ones := t.Bits.At(a.Buckets[a.Kept-1].Age)
		after, first = ones-1, a.Kept
	}
	for i := first; i < len(a.Buckets); i++ {
		b := a.Buckets[i]
		if uint(b.Age) >= uint(t.Window) {
			v.Fail("time", "bucket %d:%d ends outside the window", b.Size, b.Age)
			return v
		}
		bit, ones := t.Bits.At(b.Age)
		if !bit {
			v.Fail("time", "bucket %d:%d ends at a 0", b.Size, b.Age)
			return v
		}
		// Only the oldest bucket may reach back beyond the window.
		if held := after - ones + 1; held != b.Size && (i > 0 || held > b.Size) {
			v.Fail("size", "bucket %d:%d covers %d 1s", b.Size, b.Age, held)
			return v
		}
		after = ones - 1
	}
	if after > 0 {
		v.Fail("lost 1s", "the newest %d 1s are in no bucket", after)
	}
	return v
}

// timedBucketTruth claims that each bucket has the time of the event that it ends
// at, counting back from the newest, and that together they hold the window's events.
func timedBucketTruth(t *step.Truth, a *step.Answers) (v verdict) {
	var newer uint64
	for _, b := range slices.Backward(a.Buckets) {
		if age := uint64(b.Age); age >= uint64(t.Window) || newer < t.Events.Count(age) || newer >= t.Events.Count(age+1) {
			v.Fail("time", "bucket %d:%d does not end at the event that has %d after it", b.Size, b.Age, newer)
			return v
		}
		newer += uint64(b.Size)
	}
	if newer < uint64(t.Count) {
		v.Fail("lost 1s", "the buckets hold only %d events", newer)
	}
	return v
}

// slotBudget claims that a stream which keeps to MaxOnes needs no more than m buckets.
func slotBudget(t *step.Truth, a *step.Answers) (v verdict) {
	if t.Exceeded {
		return verdict{Silent: true}
	}
	if len(a.Buckets) > t.M {
		v.Fail("buckets", "%d buckets, allowed %d", len(a.Buckets), t.M)
	}
	if a.HasLayout {
		if rows := len(a.Layout.Rows); rows > t.R+3 {
			v.Fail("rows", "%d rows, allowed %d", rows, t.R+3)
		} else if rows != a.FirstRows {
			v.Fail("allocation", "grew from %d rows to %d within maxOnes", a.FirstRows, rows)
		}
	}
	return v
}

package props

import (
	"math/bits"
	"slices"
	"strconv"

	"github.com/fehcheck/fehcheck/impl"
)

// FormatBuckets writes SIZE:AGE for each bucket, or "none".
func FormatBuckets(buckets []impl.Bucket) string {
	if len(buckets) == 0 {
		return "none"
	}
	var out []byte
	for _, b := range buckets {
		out = strconv.AppendInt(append(out, ' '), int64(b.Size), 10)
		out = strconv.AppendInt(append(out, ':'), int64(b.Age), 10)
	}
	return string(out[1:])
}

// relate compares a lane's buckets with its own of the step before, and with its references'.
func (r *run) relate(l *lane, bit bool) {
	l.aged = !bit && r.now > 1 && !r.observer.off && oneOlder(l.previous, l.buckets, r.cfg.Window)
	l.like = nil
	for _, ref := range l.references {
		if ref.checked && !ref.dead && ref.family == l.family && ref.histogram != nil && slices.Equal(l.buckets, ref.buckets) {
			l.like = ref
		}
	}
}

func oneOlder(before, after []impl.Bucket, window int) bool {
	if len(before) != len(after) {
		return false
	}
	for i, b := range after {
		if b.Size != before[i].Size || b.Age != before[i].Age+1 {
			return false
		}
	}
	return len(after) == 0 || after[0].Age < window
}

// settled reports whether bucket-shape and bucket-truth follow without a walk
// through the oracle. Both depend on the buckets and the 1s alone. So they hold
// if a 0 has only aged buckets for which they held, or if they hold for another
// lane with the same buckets.
func (l *lane) settled() bool {
	return l.aged && !l.failed || l.like != nil && !l.like.failed
}

func checkBucketShape(r *run, l *lane) bool {
	if len(l.buckets) == 0 || l.settled() {
		return true
	}
	top := l.buckets[0].Size
	if top < 1 || bits.OnesCount(uint(top)) != 1 {
		r.fail(l, "size", "the oldest bucket's size, %d, is not a power of two", top)
		return true
	}
	size, held, older := top, 0, r.cfg.Window
	for _, b := range l.buckets {
		if uint(b.Age) >= uint(older) {
			r.fail(l, "time", "bucket %d:%d is out of order or outside the window", b.Size, b.Age)
			return true
		}
		if b.Size != size {
			switch {
			case b.Size < 1 || b.Size > size || bits.OnesCount(uint(b.Size)) != 1:
				r.fail(l, "size", "a bucket of size %d follows one of size %d", b.Size, size)
				return true
			case held < r.width-1 && size != top:
				r.fail(l, "thin level", "size %d has %d buckets, and needs %d", size, held, r.width-1)
				return true
			case held > r.width && l.capped(size, top):
				r.fail(l, "full level", "size %d has %d buckets, allowed %d", size, held, r.width)
				return true
			case b.Size != size/2:
				r.fail(l, "thin level", "size %d has no buckets", size/2)
				return true
			}
			size, held = b.Size, 0
		}
		older = b.Age
		held++
	}
	least := r.cfg.K
	if l.family == flattened {
		least = 2*r.width - 1
	}
	if size > 1 {
		held = 0
	}
	if top > 1 && held < least {
		r.fail(l, "thin level", "size 1 has %d buckets, and needs %d", held, least)
	}
	if held > least+1 && l.capped(1, top) {
		r.fail(l, "full level", "size 1 has %d buckets, allowed %d", held, least+1)
	}
	return true
}

// capped reports whether a level must keep to its quota: any of EH's, and those
// below a flattened histogram's two elastic ones.
func (l *lane) capped(size, top int) bool {
	return l.family == classic || l.family == flattened && size < top/2
}

func checkBucketTruth(r *run, l *lane) bool {
	if l.settled() {
		return true
	}
	// after counts the 1s that are newer than the previous bucket.
	after := r.count
	for i, b := range l.buckets {
		if uint(b.Age) >= uint(r.cfg.Window) {
			r.fail(l, "time", "bucket %d:%d ends outside the window", b.Size, b.Age)
			return true
		}
		bit, ones := r.oracle.At(b.Age)
		if !bit {
			r.fail(l, "time", "bucket %d:%d ends at a 0", b.Size, b.Age)
			return true
		}
		// Only the oldest bucket may reach back beyond the window.
		if held := after - ones + 1; held != b.Size && (i > 0 || held > b.Size) {
			r.fail(l, "size", "bucket %d:%d covers %d 1s", b.Size, b.Age, held)
			return true
		}
		after = ones - 1
	}
	if after > 0 {
		r.fail(l, "lost 1s", "the newest %d 1s are in no bucket", after)
	}
	return true
}

func checkSlotBudget(r *run, l *lane) bool {
	if r.exceeded {
		return false
	}
	if len(l.buckets) > r.slots {
		r.fail(l, "buckets", "%d buckets, allowed %d", len(l.buckets), r.slots)
	}
	if l.tagged != nil {
		if rows := len(l.layout.Rows); rows > r.rows+3 {
			r.fail(l, "rows", "%d rows, allowed %d", rows, r.rows+3)
		} else if rows != l.firstRows {
			r.fail(l, "allocation", "grew from %d rows to %d within maxOnes", l.firstRows, rows)
		}
	}
	return true
}

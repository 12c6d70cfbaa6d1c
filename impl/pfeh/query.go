package pfeh

import "github.com/fehcheck/fehcheck/impl"

// expired returns the least and the most 1s of the oldest bucket that can have
// left the window.
func (c *Counter) expired() (least, most int64) {
	last := int64(c.last)
	return max(0, last-int64(c.due-c.now)), max(0, min(int64(int32(c.now-c.dropped)), last-1))
}

// Bounds returns a range that holds the true count.
func (c *Counter) Bounds() (lo, hi int) {
	least, most := c.expired()
	return int(int64(c.total) - most), int(int64(c.total) - least)
}

// Estimate returns how many of the last Window bits were 1, within 1/K. It is
// the middle of the bounds.
func (c *Counter) Estimate() float64 {
	least, most := c.expired()
	return float64(2*int64(c.total)-least-most) / 2
}

// Interpolate is a second estimate, also within 1/K, which takes the oldest
// bucket's 1s to be evenly spread. It is closer on steady streams.
func (c *Counter) Interpolate() float64 {
	least, most := c.expired()
	lo, hi := c.total-uint32(most), c.total-uint32(least)
	if least == most {
		return float64(lo)
	}
	outside := uint64(c.outside())
	inside := uint64(c.due - c.now - 1)
	estimate := float64(c.total) - float64(uint64(c.last-1)*outside)/float64(outside+inside)
	if floor := float64(max(lo, hi-hi/c.k)); estimate < floor {
		return floor
	}
	if ceiling := float64(min(hi, lo+lo/c.k)); estimate > ceiling {
		return ceiling
	}
	return estimate
}

// AppendBuckets appends the buckets to dst, oldest first.
func (c *Counter) AppendBuckets(dst []impl.Bucket) []impl.Bucket {
	topHome, now, slots := c.home(c.top), c.now, c.slots
	for pos := c.oldest(); pos > 0; pos-- {
		level := c.top
		if pos < topHome {
			level = min(pos, c.top) - 1
		}
		r := c.ringAt(pos)
		n := r.Len
		if pos < c.top {
			n = c.settledLen(r, level)
		}
		size := 1 << level
		for i := r.Tail + r.size - n; n > 0; i, n = i+1, n-1 {
			dst = append(dst, impl.Bucket{Size: size, Age: int(now - slots[r.base+r.wrap(i)])})
		}
	}
	return dst
}

// AppendHidden implements [impl.Searchable]. It leaves the order and rotation
// of the rows to [Counter.Layout].
func (c *Counter) AppendHidden(dst []uint32) []uint32 {
	return append(dst, c.total, c.last, c.spills[0].buckets, c.spills[1].buckets, uint32(c.outside()))
}

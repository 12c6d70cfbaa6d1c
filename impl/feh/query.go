package feh

import "github.com/fehcheck/fehcheck/impl"

// oldest describes the oldest bucket: it holds last 1s, which lie in (t1, t2].
func (c *Counter) oldest() (last, t1, t2 int64) {
	return 1 << c.top(), c.saturatedT1(), c.levels[c.top()][0]
}

func (c *Counter) saturatedT1() int64 { return max(c.t1, c.now-2*c.window) }

// Bounds returns a range that holds the true count.
func (c *Counter) Bounds() (lo, hi int) {
	if c.total == 0 {
		return 0, 0
	}
	last, t1, t2 := c.oldest()
	x := c.now - c.window
	return c.total - int(max(0, min(x-t1, last-1))), c.total - int(max(0, last-(t2-x)))
}

// Estimate returns how many of the last Window bits were 1, within 1/K. It is
// the middle of the bounds.
func (c *Counter) Estimate() float64 {
	lo, hi := c.Bounds()
	return (float64(lo) + float64(hi)) / 2
}

// Interpolate is a second estimate, also within 1/K, which takes the oldest
// bucket's 1s to be evenly spread. It is closer on steady streams.
func (c *Counter) Interpolate() float64 {
	lo, hi := c.Bounds()
	if lo == hi {
		return float64(lo)
	}
	last, t1, t2 := c.oldest()
	x := c.now - c.window
	expired := float64((last-1)*(x-t1)) / float64(t2-t1-1)
	least, most := max(lo, hi-hi/c.k), lo+min(hi-lo, lo/c.k)
	return min(max(float64(c.total)-expired, float64(least)), float64(most))
}

// AppendBuckets appends the buckets to dst, oldest first.
func (c *Counter) AppendBuckets(dst []impl.Bucket) []impl.Bucket {
	for i := c.top(); i >= 0; i-- {
		for _, time := range c.levels[i] {
			dst = append(dst, impl.Bucket{Size: 1 << i, Age: int(c.now - time)})
		}
	}
	return dst
}

// AppendHidden implements [impl.Searchable].
func (c *Counter) AppendHidden(dst []uint32) []uint32 {
	return append(dst, uint32(c.total), uint32(c.now-c.saturatedT1()))
}

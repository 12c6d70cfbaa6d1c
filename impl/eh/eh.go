// Package eh is a plain exponential histogram, after Datar, Gionis, Indyk and
// Motwani, "Maintaining Stream Statistics over Sliding Windows" (2002).
package eh

import (
	"slices"
	"unsafe"

	"github.com/fehcheck/fehcheck/impl"
)

// Counter is an exponential histogram. It is not safe for concurrent use.
type Counter struct {
	window   uint64
	k, width int
	now      uint64
	total    int
	// levels[i] holds the times of the buckets of size 2^i, oldest first. No
	// level is empty.
	levels [][]uint64
}

// New returns an empty counter, or an error if cfg is out of range.
func New(cfg impl.Config) (*Counter, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	return &Counter{window: uint64(cfg.Window), k: cfg.K, width: cfg.Width()}, nil
}

// Add appends one bit to the stream.
func (c *Counter) Add(bit bool) {
	c.now++
	if c.expired() {
		c.dropOldest()
	}
	if bit {
		c.total++
		c.push(c.now)
	}
}

// AddZeros appends n zeros, in time that does not grow with n.
func (c *Counter) AddZeros(n uint64) {
	c.now += min(n, c.window) // the clock only orders buckets, and none outlives this
	for c.expired() {
		c.dropOldest()
	}
}

func (c *Counter) expired() bool {
	return len(c.levels) > 0 && c.now-c.levels[len(c.levels)-1][0] >= c.window
}

func (c *Counter) dropOldest() {
	top := len(c.levels) - 1
	c.total -= c.last()
	c.levels[top] = slices.Delete(c.levels[top], 0, 1)
	if len(c.levels[top]) == 0 {
		c.levels = c.levels[:top]
	}
}

func (c *Counter) push(time uint64) {
	quota := c.k + 1
	for i := range c.levels {
		level := append(c.levels[i], time)
		if len(level) <= quota {
			c.levels[i] = level
			return
		}
		time = level[1]
		c.levels[i] = level[:copy(level, level[2:])]
		quota = c.width
	}
	c.levels = append(c.levels, []uint64{time})
}

// last is the size of the oldest bucket, or 0 if there is none.
func (c *Counter) last() int { return 1 << len(c.levels) >> 1 }

// Estimate returns how many of the last Window bits were 1, within 1/K.
func (c *Counter) Estimate() float64 { return float64(c.total - c.last()/2) }

// Bounds returns a range that holds the true count.
func (c *Counter) Bounds() (lo, hi int) {
	if c.total == 0 {
		return 0, 0
	}
	return c.total - c.last() + 1, c.total
}

// AppendBuckets appends the buckets to dst, oldest first.
func (c *Counter) AppendBuckets(dst []impl.Bucket) []impl.Bucket {
	for i := len(c.levels) - 1; i >= 0; i-- {
		for _, time := range c.levels[i] {
			dst = append(dst, impl.Bucket{Size: 1 << i, Age: int(c.now - time)})
		}
	}
	return dst
}

// AppendHidden implements [impl.Searchable].
func (c *Counter) AppendHidden(dst []uint32) []uint32 {
	return append(dst, uint32(c.total))
}

// Bytes returns the memory that the counter holds.
func (c *Counter) Bytes() int {
	n := int(unsafe.Sizeof(*c)) + cap(c.levels)*int(unsafe.Sizeof(c.levels))
	for _, level := range c.levels[:cap(c.levels)] {
		n += cap(level) * 8
	}
	return n
}

// Reset empties the counter.
func (c *Counter) Reset() { c.total, c.levels = 0, c.levels[:0] }

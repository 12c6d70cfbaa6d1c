// Package feh is a plain flattened exponential histogram, after Sun and Li,
// "Flattened Exponential Histogram for Sliding Window Queries over Data
// Streams" (arXiv:1912.03526). It is the reference for package pfeh.
package feh

import (
	"slices"
	"unsafe"

	"github.com/fehcheck/fehcheck/impl"
)

// Counter is a flattened exponential histogram. It is not safe for concurrent use.
type Counter struct {
	window          int64
	k, width, slots int
	now             int64
	// t1 is the time of the bucket that was dropped last, or 0.
	t1    int64
	total int
	// levels[i] holds the times of the buckets of size 2^i, oldest first. No
	// level is empty.
	levels [][]int64
}

// New returns an empty counter, or an error if cfg is out of range.
func New(cfg impl.Config) (*Counter, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	return &Counter{window: int64(cfg.Window), k: cfg.K, width: cfg.Width(), slots: cfg.Slots()}, nil
}

// Add appends one bit to the stream.
func (c *Counter) Add(bit bool) {
	c.now++
	c.expire()
	if bit {
		c.total++
		c.push(c.now)
	}
}

// AddZeros appends n zeros, in time that does not grow with n.
func (c *Counter) AddZeros(n uint64) {
	c.now += int64(min(n, 2*uint64(c.window))) // no age above 2N is told from 2N
	c.expire()
}

func (c *Counter) expire() {
	for top := c.top(); top >= 0 && c.levels[top][0] <= c.now-c.window; top = c.top() {
		c.t1 = c.levels[top][0]
		c.total -= 1 << top
		c.levels[top] = slices.Delete(c.levels[top], 0, 1)
		if len(c.levels[top]) == 0 {
			c.levels = c.levels[:top]
		}
	}
}

func (c *Counter) push(time int64) {
	for i := range c.levels {
		fits := c.fits(i)
		level := append(c.levels[i], time)
		if fits {
			c.levels[i] = level
			return
		}
		time = level[1]
		c.levels[i] = level[:copy(level, level[2:])]
	}
	c.levels = append(c.levels, []int64{time})
}

// fits reports whether level i takes one more bucket without a merge.
func (c *Counter) fits(i int) bool {
	top, held := c.top(), len(c.levels[i])
	if held < c.quota(i) {
		return true
	}
	if i < top-1 {
		return false
	}
	spare := c.slots - len(c.levels[top])
	for j := range top {
		spare -= max(len(c.levels[j]), c.quota(j))
	}
	return spare > 0 && (i == top || held > c.quota(i) || spare >= c.width)
}

func (c *Counter) quota(i int) int {
	if i == 0 {
		return 2 * c.width
	}
	return c.width
}

// top is the level of the oldest bucket, or −1 if there is none.
func (c *Counter) top() int { return len(c.levels) - 1 }

// Bytes returns the memory that the counter holds.
func (c *Counter) Bytes() int {
	n := int(unsafe.Sizeof(*c)) + cap(c.levels)*int(unsafe.Sizeof(c.levels))
	for _, level := range c.levels[:cap(c.levels)] {
		n += cap(level) * 8
	}
	return n
}

// Reset empties the counter.
func (c *Counter) Reset() { c.now, c.t1, c.total, c.levels = 0, 0, 0, c.levels[:0] }

package pfeh

import "github.com/fehcheck/fehcheck/impl"

// ring is a view of one circular row, or of the two rows of level 0.
type ring struct {
	*impl.Row
	base, size uint32
}

// spill is the queue of the buckets that an elastic level holds beyond its
// quota. They are its oldest, and its home row is full while there are any.
type spill struct {
	rows, buckets uint32
}

// ringAt returns the ring whose tag is in position pos.
func (c *Counter) ringAt(pos uint32) ring {
	row, size := c.tags.at(pos), c.width
	if row == 0 {
		size *= 2
	}
	return ring{&c.rows[row], 1 + row*c.width, size}
}

// wrap brings an index below 2·size into the ring.
func (r ring) wrap(i uint32) uint32 { return min(i, i-r.size) }

// back returns the slot of the ring's nth newest bucket, counted from 1.
func (r ring) back(n uint32) uint32 { return r.base + r.wrap(r.Tail+r.size-n) }

func (c *Counter) put(r ring, time uint32) {
	c.slots[r.base+r.Tail] = time
	r.Tail = r.wrap(r.Tail + 1)
	r.Len++
}

func (c *Counter) take(r ring) uint32 {
	time := c.slots[r.back(r.Len)]
	r.Len--
	return time
}

func (c *Counter) spillOf(level uint32) *spill { return &c.spills[level%2] }

// home returns the position of the tag of a level's home row.
func (c *Counter) home(level uint32) uint32 {
	if level == c.top {
		return level + 1 + c.spillOf(level-1).rows
	}
	return level + 1
}

// oldest returns the position of the tag of the oldest row in use.
func (c *Counter) oldest() uint32 { return c.top + 1 + c.spills[0].rows + c.spills[1].rows }

// freeRow returns the position of the first free row, which it allocates if a
// stream beyond MaxOnes has used them all.
func (c *Counter) freeRow() uint32 {
	pos := c.oldest() + 1
	if int(pos) == len(c.rows) {
		c.rows = append(c.rows, impl.Row{})
		c.slots = append(c.slots, make([]uint32, c.width)...)
	}
	return pos
}

// enqueue appends a bucket to an elastic level. When the home row is full, the
// new bucket takes the slot that the row's oldest leaves for the spill queue.
func (c *Counter) enqueue(level, time uint32) {
	pos := c.home(level)
	home := c.ringAt(pos)
	if home.Len == home.size {
		s := c.spillOf(level)
		if s.rows == 0 || c.rows[c.tags.at(pos+1)].Len == c.width {
			c.tags.lower(c.freeRow(), pos+1)
			s.rows++
		}
		s.buckets++
		c.put(c.ringAt(pos+1), c.take(home))
	}
	c.put(home, time)
}

// dequeue removes the oldest bucket of an elastic level and returns its time.
func (c *Counter) dequeue(level uint32) uint32 {
	s := c.spillOf(level)
	pos := c.home(level) + s.rows
	r := c.ringAt(pos)
	time := c.take(r)
	if s.rows > 0 {
		s.buckets--
		if r.Len == 0 {
			if level != c.top { // the top's oldest row already borders the free ones
				c.tags.raise(pos, c.oldest())
			}
			s.rows--
		}
	}
	return time
}

// settledLen returns the number of buckets on a level below top−1. Its row does
// not keep that: it is the quota or one less, as the level's digit of total−1 says.
func (c *Counter) settledLen(r ring, level uint32) uint32 { return r.size - 1 + (c.total-1)>>level&1 }

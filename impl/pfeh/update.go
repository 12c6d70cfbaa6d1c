package pfeh

import (
	"math/bits"

	"github.com/fehcheck/fehcheck/impl"
)

const (
	// denseLevels is how many levels step updates without a branch.
	denseLevels = 2
	// denseGap is the mean distance between 1s below which a mispredicted
	// branch on each 1 costs more than that update does on every bit.
	denseGap = 4
)

// Add appends one bit to the stream.
func (c *Counter) Add(bit bool) {
	c.now++
	if c.dense || bit || c.now == c.due {
		c.step(bit)
	}
}

// step is the part of Add that is too large to inline.
func (c *Counter) step(bit bool) {
	if !c.dense || c.now == c.due {
		c.branch(bit)
		return
	}
	var one uint32
	if bit {
		one = 1
	}
	total := c.total
	c.total = total + one
	width, rows, slots := c.width, c.rows, c.slots
	row := c.tags.at(2)
	time := turn(&rows[0], slots, 1, 2*width, c.now, one)
	one &^= total
	time = turn(&rows[row], slots, 1+row*width, width, time, one)
	if one&^(total>>1) != 0 {
		c.carry(denseLevels, time)
	}
}

// turn writes time at the tail of a settled row if one is 1, and to the scratch
// slot if it is 0. It returns the slot at the new tail: in a row that was full,
// the newer of the two buckets that merge. The older was just overwritten.
func turn(r *impl.Row, slots []uint32, base, size, time, one uint32) uint32 {
	tail := r.Tail
	slots[(base+tail)&-one] = time
	tail += one
	tail &= uint32(int32(tail-size) >> 31)
	r.Tail = tail
	return slots[base+tail]
}

// branch is step for sparse streams, and for any step with an expiry.
func (c *Counter) branch(bit bool) {
	if c.now == c.due {
		c.expire()
	}
	if bit {
		c.total++
		c.carry(0, c.now)
	}
}

// carry adds a bucket to a level on behalf of the newest 1, which is already in
// the total. The settled levels are the digits of a binary counter, so the
// total says how many of them are full.
func (c *Counter) carry(level, time uint32) {
	full := uint32(bits.TrailingZeros32(c.total - 1))
	width, rows, slots := c.width, c.rows, c.slots
	for ; level+1 < c.top; level++ {
		row, size := c.tags.at(level+1), width
		if level == 0 {
			size *= 2
		}
		time = turn(&rows[row], slots, 1+row*width, size, time, 1)
		if level == full {
			return
		}
	}
	c.push(level, time)
}

// push adds a bucket to an elastic level and merges upward until one fits.
func (c *Counter) push(level, time uint32) {
	for ; level <= c.top; level++ {
		if c.fits(level) {
			c.enqueue(level, time)
			if c.last == 0 {
				c.retime()
			}
			return
		}
		c.dequeue(level)
		merged := c.dequeue(level)
		c.enqueue(level, time)
		time = merged
	}
	c.put(c.ringAt(c.freeRow()), time)
	c.top++
	c.retime()
}

// fits reports whether level top or top−1 takes a bucket without a merge.
func (c *Counter) fits(level uint32) bool {
	if home := c.ringAt(c.home(level)); home.Len < home.size {
		return true
	}
	used := c.rows[c.tags.at(c.home(c.top))].Len + c.spills[0].buckets + c.spills[1].buckets
	if c.top > 0 {
		used += (c.top + 1) * c.width
	}
	spare := int(c.budget) - int(used)
	if level == c.top || c.spillOf(level).buckets > 0 {
		return spare > 0
	}
	return spare >= int(c.width)
}

// expire runs when the clock reaches due.
func (c *Counter) expire() {
	if c.last != 0 {
		c.dequeue(c.top)
		c.dropped = c.now
		c.total -= c.last
		if c.top > 0 && c.rows[c.tags.at(c.oldest())].Len == 0 {
			c.top--
			if c.top > 0 {
				r := c.ringAt(c.top) // level top−1, elastic again
				r.Len = c.settledLen(r, c.top-1)
			}
		}
	}
	c.retime()
}

// retime renews what is cached about the oldest bucket. It runs at least once
// in N steps, which keeps t1 saturated.
func (c *Counter) retime() {
	c.dropped = c.now - uint32(c.outside())
	t2 := c.now
	c.last = 0
	if r := c.ringAt(c.oldest()); r.Len > 0 {
		t2 = c.slots[r.back(r.Len)]
		c.last = 1 << c.top
	}
	c.due = t2 + c.window
	c.dense = c.top > denseLevels && c.total > (c.now-t2)/denseGap
}

// outside returns x − t1, the time that the oldest bucket may reach beyond the
// window, with a t1 older than now − 2N counted as now − 2N.
func (c *Counter) outside() int32 {
	// The difference can be exactly 2^31 here, so one is taken off while it is signed.
	return min(int32(c.now-c.dropped-1), int32(c.window)-1) + 1
}

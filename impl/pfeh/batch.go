package pfeh

import "fmt"

// AddZeros appends n zeros, in time that does not grow with n.
func (c *Counter) AddZeros(n uint64) {
	for c.last != 0 && n >= uint64(c.due-c.now) {
		n -= uint64(c.due - c.now)
		c.now = c.due
		c.expire()
	}
	if c.last != 0 {
		c.now += uint32(n)
		return
	}
	outside := min(int64(c.outside())+int64(min(n, 2*uint64(c.window))), int64(c.window))
	c.now += uint32(n)
	c.dropped = c.now - uint32(outside)
	c.retime()
}

// AddOnes appends n ones. Its time grows with the number of buckets that reach
// the two highest levels.
func (c *Counter) AddOnes(n uint64) {
	const longest = 1 << 62 // the most that a cursor can count
	for ; n > 0; n -= min(n, longest) {
		c.addBatch(cursor{size: int64(min(n, longest))})
	}
}

// AddBits appends the first n bits of words. Bit 0 of word 0 is the oldest. It
// panics, and changes nothing, if n is negative or words is too short.
func (c *Counter) AddBits(words []uint64, n int) {
	if n < 0 || int64(n) > 64*int64(len(words)) {
		panic(fmt.Sprintf("pfeh: AddBits of %d bits from %d words", n, len(words)))
	}
	c.addBatch(cursor{words: words[:(uint(n)+63)/64], size: int64(n)})
}

func (c *Counter) addBatch(bits cursor) {
	s := stretch{Counter: c, lead: bits}
	for s.pos < bits.size {
		s.run()
	}
}

// A stretch is a part of a batch in which the top level stays the same.
//
// The levels below the two elastic ones are a binary counter that expiry does
// not touch. A stretch leaves them as they were, finds only the 1s that carry
// out of them, and at its end writes only the buckets that they keep.
//
// It numbers the 1s as the total does when it starts, so that each bucket of
// level i ends at a multiple of 2^i.
type stretch struct {
	*Counter
	// lead finds the 1s that carry, and trail the older 1s that buckets end at.
	lead, trail cursor
	// pos counts the bits of the batch that are added, and ones the 1s among them.
	pos, ones int64
	// first is the number of the last 1 before the stretch, and the 1 with
	// number n is the batch's (n+shift)th.
	first, shift int64
	// origin is the time of the batch's first bit.
	origin uint32
}

func (s *stretch) run() {
	low := max(s.top, 1) - 1
	s.first, s.origin = int64(s.total), s.now+1-uint32(s.pos)
	s.shift, s.trail = s.ones-s.first, s.lead

	// The 1 before each carry ends the bucket that is carried w−1 carries later.
	// passed keeps its place, which saves trail from counting the same words again.
	var passed [16]place
	period := int64(1) << low
	for n := s.first + -s.first&(period-1) + 1; ; n += period {
		s.lead.seek(n - 1 + s.shift)
		passed[uint64((n-1)>>low)%uint64(len(passed))] = s.lead.place
		pos := s.lead.find(n + s.shift)
		if !s.advance(min(pos+1, s.lead.size), low) {
			s.lead = s.trail
			s.count(s.lead.rank(s.pos))
			s.settle(low)
			s.single()
			return
		}
		if pos == s.lead.size {
			s.count(s.lead.rank(pos))
			break
		}
		s.count(n + s.shift)
		time := s.now
		if low > 0 {
			carried := s.newest(low, n)
			if carried > s.first && int(s.width) <= len(passed) {
				s.trail.place = passed[uint64(carried>>low)%uint64(len(passed))]
			}
			time = s.timeOf(carried)
		}
		s.push(low, time)
		if s.top > low+1 {
			break
		}
	}
	s.settle(low)
}

// advance moves the clock over the batch's bits before end. It stops short, and
// returns false, before an expiry that would make level low−1 elastic.
func (s *stretch) advance(end int64, low uint32) bool {
	if low == 0 {
		s.AddZeros(uint64(end - s.pos))
		s.pos = end
		return true
	}
	for end-s.pos >= int64(s.due-s.now) {
		s.pos += int64(s.due-s.now) - 1
		s.now = s.due - 1
		if s.rows[s.tags.at(s.home(s.top))].Len == 1 {
			return false
		}
		s.pos++
		s.now++
		s.expire()
	}
	s.now += uint32(end - s.pos)
	s.pos = end
	return true
}

// count brings the total up to the batch's first ones 1s.
func (s *stretch) count(ones int64) {
	s.total += uint32(ones - s.ones)
	s.ones = ones
}

// single adds the batch's next bit by itself.
func (s *stretch) single() {
	s.pos++
	ones := s.lead.rank(s.pos)
	s.Add(ones > s.ones)
	s.ones = ones
}

// newest returns the number of the 1 that ends the newest bucket of a level
// below top, once n 1s have come.
func (s *stretch) newest(level uint32, n int64) int64 {
	if level == 0 {
		return n
	}
	return ((n-1)>>level - int64(s.width-1)) << level
}

// timeOf returns the time of 1 number n, which is in the batch or ended a
// bucket of a low level when the stretch began.
func (s *stretch) timeOf(n int64) uint32 {
	if n > s.first {
		return s.origin + uint32(s.trail.find(n+s.shift))
	}
	level := uint32(0)
	for n <= s.newest(level+1, s.first) {
		level++
	}
	return s.slots[s.ringAt(level+1).back(uint32((s.newest(level, s.first)-n)>>level)+1)]
}

// settle brings the levels below low up to date. It goes from the oldest
// bucket to the newest, so each level is read before it is written.
func (s *stretch) settle(low uint32) {
	n := s.ones - s.shift
	for level := low; level > 0; {
		level--
		r := s.ringAt(level + 1)
		newest := s.newest(level, n)
		pushed := (newest - s.newest(level, s.first)) >> level
		r.Tail = uint32((int64(r.Tail) + pushed) % int64(r.size))
		for i := min(pushed, int64(s.settledLen(r, level))); i > 0; i-- {
			s.slots[r.back(uint32(i))] = s.timeOf(newest - (i-1)<<level)
		}
	}
}

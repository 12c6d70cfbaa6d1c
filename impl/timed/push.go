package timed

func (c *Counter) quota(level int) int {
	if level == 0 {
		return 2 * c.width
	}
	return c.width
}

// fits reports whether a level takes one more bucket without a merge.
func (c *Counter) fits(level int) bool {
	held, quota := int(c.held[level]), c.quota(level)
	if held < quota || level < c.top-1 {
		return held < quota
	}
	spare := c.slots - int(c.held[c.top])
	if next := c.top - 1; next >= 0 {
		// No level below top−1 exceeds its quota.
		spare -= (c.top+1)*c.width + max(0, int(c.held[next])-c.quota(next))
	}
	return spare > 0 && (level == c.top || held > quota || spare >= c.width)
}

// carry counts a new bucket on a level, and the merges that follow. It returns
// the level on which a bucket fitted.
func (c *Counter) carry(level int) int {
	for ; level <= c.top && !c.fits(level); level++ {
		c.held[level]--
	}
	c.held[level]++
	c.top = max(c.top, level)
	return level
}

// push adds one event.
func (c *Counter) push() {
	if len(c.times) == cap(c.times) {
		c.rewind()
	}
	c.times = append(c.times, c.now)
	c.total++
	// A merge forgets the time that lies just before those that its level keeps and the merged one.
	kept := len(c.times)
	for _, n := range c.held[:c.carry(0)] {
		kept -= int(n)
		c.times = append(c.times[:kept-2], c.times[kept-1:]...)
		kept--
	}
}

// rewind moves the times back to the start of their array.
func (c *Counter) rewind() {
	c.times, c.head = append(c.times[:0], c.times[c.head:]...), 0
}

// pushMany leaves the buckets that n pushes would. How many each level holds
// does not depend on the times, so it works that out first.
func (c *Counter) pushMany(n int) {
	before, level, total := c.held, c.top, c.total
	c.total += n
	for n > 0 {
		n = c.countToCarry(n)
	}

	// Each bucket now ends where an old one did, or among the new events.
	c.rewind()
	old, oldEnd, end := c.times, 0, 0
	c.times = c.times[:0]
	for i := c.top; i >= 0; i-- {
		for range c.held[i] {
			time := c.now
			for end += 1 << i; oldEnd < end && end <= total; oldEnd += 1 << level {
				if before[level] == 0 {
					level--
				}
				before[level]--
				time, old = old[0], old[1:]
			}
			c.times = append(c.times, time)
		}
	}
}

// countToCarry counts up to n events, and returns how many are left. The levels
// below top−1 are a binary counter, each at its quota or one short, so it skips
// to each carry out of them. It stops when there is a new top level.
func (c *Counter) countToCarry(n int) int {
	top, low, value := c.top, max(0, c.top-1), 0
	for level := range low {
		value += (int(c.held[level]) - c.quota(level) + 1) << level
	}
	for value += n; value >= 1<<low && c.top == top; value -= 1 << low {
		c.carry(low)
	}
	for level := range low {
		c.held[level] = int32(c.quota(level) - 1 + value>>level&1)
	}
	return value >> low << low
}

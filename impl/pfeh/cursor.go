package pfeh

import "math/bits"

// A cursor locates the 1s of a batch by counting them a word at a time.
type cursor struct {
	// words is nil in a batch of all 1s. The last word may run past size.
	words []uint64
	size  int64
	place
}

// place is a word of the batch, with the number of 1s in the words before it.
type place struct {
	at   int
	ones int64
}

// find returns the position of the batch's nth 1, counted from 1, or size if
// there are fewer. That 1 must not lie before the cursor's word.
func (c *cursor) find(n int64) int64 {
	if c.words == nil {
		return min(n-1, c.size)
	}
	c.seek(n)
	word, left := c.words[c.at], n-c.ones
	if int64(bits.OnesCount64(word)) < left {
		return c.size
	}
	return min(64*int64(c.at)+nth(word, uint64(left)), c.size)
}

// seek moves on to the word that holds the nth 1, or else to the last word.
func (c *cursor) seek(n int64) {
	words, left := c.words[c.at:], n-c.ones
	for len(words) > 8 {
		ones := int64(bits.OnesCount64(words[0]) + bits.OnesCount64(words[1]) + bits.OnesCount64(words[2]) + bits.OnesCount64(words[3]) +
			bits.OnesCount64(words[4]) + bits.OnesCount64(words[5]) + bits.OnesCount64(words[6]) + bits.OnesCount64(words[7]))
		if ones >= left {
			break
		}
		words, left = words[8:], left-ones
	}
	for len(words) > 1 {
		ones := int64(bits.OnesCount64(words[0]))
		if ones >= left {
			break
		}
		words, left = words[1:], left-ones
	}
	c.place = place{len(c.words) - len(words), n - left}
}

// rank returns the number of 1s before position pos, which must not lie
// before the cursor's word.
func (c *cursor) rank(pos int64) int64 {
	if c.words == nil {
		return pos
	}
	for ; 64*int64(c.at+1) < pos; c.at++ {
		c.ones += int64(bits.OnesCount64(c.words[c.at]))
	}
	return c.ones + int64(bits.OnesCount64(c.words[c.at]<<(64*int64(c.at+1)-pos)))
}

// nth returns the position of the nth 1 of word, counted from 1, without a
// branch: it compares n with the running counts of all eight bytes at once,
// and then with those of the bits of one byte.
func nth(word, n uint64) int64 {
	const lows = 0x0101010101010101
	counts := word - word>>1&0x5555555555555555
	counts = counts&0x3333333333333333 + counts>>2&0x3333333333333333
	counts = (counts + counts>>4) & 0x0f0f0f0f0f0f0f0f * lows
	skip := 8 * below(counts, n) % 64
	spread := uint64(uint8(word>>skip)) * lows & 0x8040201008040201
	running := (spread + 0x7f7f7f7f7f7f7f7f) >> 7 & lows * lows
	return int64(skip + below(running, n-uint64(uint8(counts<<8>>skip))))
}

// below returns how many bytes of counts are less than n. All are at most 64.
func below(counts, n uint64) uint64 {
	const lows, highs = 0x0101010101010101, 0x8080808080808080
	return ((n-1)*lows | highs - counts) & highs >> 7 * lows >> 56
}

// Package oracle counts the 1s in a sliding window exactly, by keeping every
// bit of it. The suite measures all other counters against it.
package oracle

import (
	"math/bits"
	"unsafe"

	"github.com/fehcheck/fehcheck/impl"
)

// firstWords is the most of the ring that New allocates. The rest comes as the
// stream reaches it, so that a short stream in a large window is cheap.
const firstWords = 64

// Counter is a ring buffer of bits. It is not safe for concurrent use.
type Counter struct {
	window int
	// size is the ring's length in bits. It exceeds the window by a word or
	// more, so that the word being filled overwrites no bit of the window.
	size int
	// next is the ring position of the next bit.
	next  int
	words []uint64
	// before[i] counts the 1s that came before words[i], and ones all of them.
	// Both wrap at 2^32; their differences are exact.
	before []uint32
	ones   uint32
}

// New returns an empty counter, or an error if cfg is out of range.
func New(cfg impl.Config) (*Counter, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	words := cfg.Window/64 + 2
	n := min(words, firstWords)
	return &Counter{window: cfg.Window, size: 64 * words, words: make([]uint64, n), before: make([]uint32, n)}, nil
}

// Add appends one bit to the stream.
func (c *Counter) Add(bit bool) {
	if bit {
		c.words[c.next/64] |= 1 << (c.next % 64)
		c.ones++
	}
	c.next++
	if c.next == c.size {
		c.next = 0
	}
	if c.next%64 == 0 {
		if c.next/64 == len(c.words) {
			c.grow()
		}
		c.words[c.next/64], c.before[c.next/64] = 0, c.ones
	}
}

// grow takes steps so large that the old copy adds little to the peak memory.
func (c *Counter) grow() {
	n := 8 * len(c.words)
	if 4*n > c.size/64 {
		n = c.size / 64
	}
	words, before := make([]uint64, n), make([]uint32, n)
	copy(words, c.words)
	copy(before, c.before)
	c.words, c.before = words, before
}

// AddZeros appends n zeros, in time that does not grow beyond the window.
func (c *Counter) AddZeros(n uint64) {
	for ; n > 0 && c.Count() > 0; n-- {
		c.Add(false)
	}
}

// At returns the bit of the given age, which must be less than the window, and
// the number of 1s among that bit and all newer ones. The newest has age 0.
func (c *Counter) At(age int) (bit bool, ones int) {
	pos := uint(c.next - 1 - age)
	pos = min(pos, pos+uint(c.size))  // below zero, pos is huge, and the sum is its place in the ring
	if pos/64 >= uint(len(c.words)) { // before the stream began
		return false, int(c.ones)
	}
	word := c.words[pos/64]
	older := c.before[pos/64] + uint32(bits.OnesCount64(word&(1<<(pos%64)-1)))
	return word>>(pos%64)&1 == 1, int(c.ones - older)
}

// Count returns how many of the last Window bits were 1.
func (c *Counter) Count() int {
	_, ones := c.At(c.window - 1)
	return ones
}

// Estimate returns the count.
func (c *Counter) Estimate() float64 { return float64(c.Count()) }

// Bounds returns the count twice.
func (c *Counter) Bounds() (lo, hi int) { return c.Count(), c.Count() }

// AppendBuckets appends one bucket of size 1 for each 1 in the window, oldest first.
func (c *Counter) AppendBuckets(dst []impl.Bucket) []impl.Bucket {
	for age := c.window - 1; age >= 0; age-- {
		if bit, _ := c.At(age); bit {
			dst = append(dst, impl.Bucket{Size: 1, Age: age})
		}
	}
	return dst
}

// Bytes returns the memory that the counter holds: up to 1.5 bits for each bit
// of the window.
func (c *Counter) Bytes() int { return int(unsafe.Sizeof(*c)) + 8*cap(c.words) + 4*cap(c.before) }

// Reset empties the counter and keeps its memory.
func (c *Counter) Reset() {
	clear(c.words)
	clear(c.before)
	c.next, c.ones = 0, 0
}

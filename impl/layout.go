package impl

// Tagged is a counter with P-FEH's memory layout.
type Tagged interface {
	// Layout points l at the counter's own memory. The caller must not write
	// through it, nor keep it past the counter's next update.
	Layout(l *Layout)
}

// Row is the state of one circular row of slots. Its head, the slot of its
// oldest bucket, lies Len slots before Tail.
type Row struct {
	// Tail is the slot that takes the next bucket.
	Tail uint32
	Len  uint32
}

// Layout is P-FEH's memory as it is, for the tag-order invariant to decode.
//
// A tag is one byte that names a row. Read as one long little-endian number,
// the words hold from the most significant tag to the least:
//
//	the free rows
//	the TopSpill rows of level Top, oldest first, then its home row
//	the NextSpill rows of level Top−1, oldest first, then its home row
//	the home row of each lower level
//
// A home row holds the newest buckets of its level, up to the quota. Level 0
// has rows 0 and 1 as its home. They turn as one ring, kept in Rows[0].
//
// The levels below Top−1 are settled. Level i then holds its quota if bit i of
// Total−1 is set, and one less if not, and its row's Len is not kept up.
type Layout struct {
	Tags []uint64
	Rows []Row
	// Slots holds Width times for each row.
	Slots               []uint32
	Width               int
	Top, Total          int
	TopSpill, NextSpill int
	// Now is the clock. Due is when the oldest bucket expires, at most N ahead of
	// it, and Dropped is t1 + N, less than 2N behind it.
	Now, Due, Dropped uint32
}

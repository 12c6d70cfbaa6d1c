package pfeh

// tags orders the rows, one byte to a row, the newest at position 0. A counter
// has at most 36 rows: R ≤ 33, and three more.
type tags [5]uint64

// firstTags names every row once. Row 0 is at position 1, so that the home of
// each level i starts at the row in position i+1.
var firstTags = tags{0x0706050403020001, 0x0f0e0d0c0b0a0908, 0x1716151413121110, 0x1f1e1d1c1b1a1918, 0x2726252423222120}

// at returns the row in position pos.
func (t *tags) at(pos uint32) uint32 { return uint32(uint8(t[pos/8] >> (pos % 8 * 8))) }

// lower moves the tag in position from down to position to, and the tags
// between them up by one.
func (t *tags) lower(from, to uint32) {
	carry := uint64(t.at(from))
	for ; to <= from; to = to&^7 + 8 {
		word, mask := t[to/8], span(to, min(from, to|7))
		t[to/8] = word&^mask | (word&mask<<8|carry<<(to%8*8))&mask
		carry = word >> 56
	}
}

// raise is the inverse of lower: it moves the tag in position from up to position to.
func (t *tags) raise(from, to uint32) {
	carry := uint64(t.at(from))
	for end := to + 1; end > from; end = (end - 1) &^ 7 {
		pos := end - 1
		word, mask := t[pos/8], span(max(from, pos&^7), pos)
		t[pos/8] = word&^mask | (word&mask>>8|carry<<(pos%8*8))&mask
		carry = uint64(uint8(word))
	}
}

// span masks the positions from first to last, which lie in one word.
func span(first, last uint32) uint64 {
	const all = ^uint64(0)
	return (all << (first % 8 * 8)) & (all >> (56 - last%8*8))
}

package invariant

import (
	"math/bits"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// tagOrder decodes the layout by its documentation, with none of P-FEH's code.
func tagOrder(t *step.Truth, a *step.Answers) (v verdict) {
	m := &a.Layout
	if !step.Decodable(m) || m.Width != t.W {
		v.Fail("layout", "%d rows in use, %d in all, %d tags and %d slots in rows of %d do not fit together",
			step.RowsInUse(m), len(m.Rows), 8*len(m.Tags), len(m.Slots), m.Width)
		return v
	}
	// A time that drifts further would alias when the clock wraps, billions of steps later.
	if window := uint32(t.Window); m.Due-m.Now-1 >= window || m.Now-m.Dropped+window >= 3*window {
		v.Fail("clock", "at time %d the next expiry is at %d, and the last was at %d", m.Now, m.Due, m.Dropped)
	}
	used := step.RowsInUse(m)
	var seen, word uint64
	for pos := range m.Rows {
		if word >>= 8; pos%8 == 0 {
			word = m.Tags[pos/8]
		}
		seen |= 1 << uint8(word)
	}
	if seen != 1<<uint(len(m.Rows))-1 || uint16(m.Tags[0]) != 0x0001 {
		v.Fail("tags", "the tags do not name each row once, level 0's last: %s", step.FormatTags(m))
		return v
	}
	// Row 1, in position 0, must look free too, since its buckets are counted in row 0.
	for pos := 0; pos < len(m.Rows); pos = max(pos+1, used) {
		if row := step.TagAt(m, pos); m.Rows[row].Len != 0 {
			v.Fail("free row", "free row %d holds %d buckets: %s", row, m.Rows[row].Len, step.FormatTags(m))
			return v
		}
	}

	rest, topHome := a.Buckets, m.Top+1+m.NextSpill
	for pos := used - 1; pos > 0; pos-- {
		row, level, size := step.TagAt(m, pos), m.Top, m.Width
		if pos < topHome {
			level = max(0, min(pos, m.Top)-1)
		}
		if pos == 1 {
			size *= 2
		}
		tail, held := int(m.Rows[row].Tail), int(m.Rows[row].Len)
		if pos < m.Top {
			held = size - 1 + (m.Total-1)>>(uint(level)&63)&1
		}
		if uint(tail) >= uint(size) || uint(held) > uint(size) {
			v.Fail("head or tail", "row %d of %d slots has tail %d and %d buckets", row, size, tail, held)
			return v
		}
		if held > len(rest) {
			return outOfOrder(v, m)
		}
		// Where a ring wraps cannot be foreseen, so this loop has no branch.
		slots, bucketSize, wrong := m.Slots[row*m.Width:][:size], 1<<(uint(level)&63), 0
		first, now := tail-held, m.Now
		for i, b := range rest[:held] {
			at := first + i
			at += size & (at >> (bits.UintSize - 1))
			wrong |= (b.Size ^ bucketSize) | (b.Age ^ int(now-slots[at]))
		}
		if wrong != 0 {
			return outOfOrder(v, m)
		}
		rest = rest[held:]
	}
	if len(rest) > 0 {
		return outOfOrder(v, m)
	}
	return v
}

func outOfOrder(v verdict, m *impl.Layout) verdict {
	v.Fail("order", "the rows in tag order do not give the bucket list: %s", step.FormatTags(m))
	return v
}

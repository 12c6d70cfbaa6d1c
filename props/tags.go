package props

import (
	"fmt"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
)

// tagAt decodes one tag. The caller has checked that the words reach that far.
func tagAt(m *impl.Layout, pos int) int {
	return int(uint8(m.Tags[uint(pos)/8] >> (uint(pos) % 8 * 8)))
}

// rowsInUse counts the home rows, two of them level 0's, and the spilt ones.
func rowsInUse(m *impl.Layout) int { return m.Top + 2 + m.NextSpill + m.TopSpill }

// decodable reports whether the parts of a layout are large enough for each other.
func decodable(m *impl.Layout) bool {
	rows := len(m.Rows)
	return min(m.Top, m.NextSpill, m.TopSpill) >= 0 && rowsInUse(m) <= rows &&
		rows <= min(8*len(m.Tags), 64) && len(m.Slots) == rows*m.Width
}

// checkTagOrder decodes the layout by its documentation, with none of P-FEH's code.
func checkTagOrder(r *run, l *lane) bool {
	m := &l.layout
	if !decodable(m) || m.Width != r.width {
		r.fail(l, "layout", "%d rows in use, %d in all, %d tags and %d slots in rows of %d do not fit together",
			rowsInUse(m), len(m.Rows), 8*len(m.Tags), len(m.Slots), m.Width)
		return true
	}
	// A time that drifts further would alias when the clock wraps, billions of steps later.
	if window := uint32(r.cfg.Window); m.Due-m.Now-1 >= window || m.Now-m.Dropped+window >= 3*window {
		r.fail(l, "clock", "at time %d the next expiry is at %d, and the last was at %d", m.Now, m.Due, m.Dropped)
	}
	used := rowsInUse(m)
	var seen uint64
	for pos := range m.Rows {
		row := tagAt(m, pos)
		if row >= len(m.Rows) || seen>>uint(row)&1 != 0 || (pos < 2 && row != 1-pos) {
			r.fail(l, "tags", "the tags do not name each row once, level 0's last: %s", formatTags(m))
			return true
		}
		seen |= 1 << uint(row)
		if pos == used-1 {
			l.usedRows = seen
		}
		if (pos >= used || pos == 0) && m.Rows[row].Len != 0 { // row 1's buckets are counted in row 0
			r.fail(l, "free row", "free row %d holds %d buckets: %s", row, m.Rows[row].Len, formatTags(m))
			return true
		}
	}

	rest, topHome := l.buckets, m.Top+1+m.NextSpill
	for pos := used - 1; pos > 0; pos-- {
		row, level, size := tagAt(m, pos), m.Top, m.Width
		if pos < topHome {
			level = max(0, min(pos, m.Top)-1)
		}
		if pos == 1 {
			size *= 2
		}
		tail, held := int(m.Rows[row].Tail), int(m.Rows[row].Len)
		if pos < m.Top {
			held = size - 1 + (m.Total-1)>>uint(level)&1
		}
		if uint(tail) >= uint(size) || uint(held) > uint(size) {
			r.fail(l, "head or tail", "row %d of %d slots has tail %d and %d buckets", row, size, tail, held)
			return true
		}
		if held > len(rest) {
			return r.failRows(l)
		}
		slots, bucketSize := m.Slots[row*m.Width:][:size], 1<<uint(level)
		for i, b := range rest[:held] {
			at := tail - held + i
			if at < 0 {
				at += size
			}
			if b.Size != bucketSize || b.Age != int(m.Now-slots[at]) {
				return r.failRows(l)
			}
		}
		rest = rest[held:]
	}
	if len(rest) > 0 {
		return r.failRows(l)
	}
	return true
}

func (r *run) failRows(l *lane) bool {
	r.fail(l, "order", "the rows in tag order do not give the bucket list: %s", formatTags(&l.layout))
	return true
}

// formatTags lists the rows in use, oldest first, and then the free ones.
func formatTags(m *impl.Layout) string {
	if !decodable(m) {
		return fmt.Sprintf("%#x", m.Tags)
	}
	var b strings.Builder
	b.WriteString("rows")
	for pos := rowsInUse(m) - 1; pos >= 0; pos-- {
		fmt.Fprintf(&b, " %d", tagAt(m, pos))
	}
	b.WriteString(", free")
	for pos := rowsInUse(m); pos < len(m.Rows); pos++ {
		fmt.Fprintf(&b, " %d", tagAt(m, pos))
	}
	return b.String()
}

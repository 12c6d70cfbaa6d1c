package step

import (
	"fmt"
	"strconv"

	"github.com/fehcheck/fehcheck/impl"
)

// TagAt decodes one tag. The caller has checked that the words reach that far.
func TagAt(m *impl.Layout, pos int) int {
	return int(uint8(m.Tags[uint(pos)/8] >> (uint(pos) % 8 * 8)))
}

// RowsInUse counts the home rows, two of them level 0's, and the spilt ones.
func RowsInUse(m *impl.Layout) int { return m.Top + 2 + m.NextSpill + m.TopSpill }

// Decodable reports whether the parts of a layout are large enough for each other.
func Decodable(m *impl.Layout) bool {
	rows := len(m.Rows)
	return min(m.Top, m.NextSpill, m.TopSpill) >= 0 && RowsInUse(m) <= rows &&
		rows <= min(8*len(m.Tags), 64) && len(m.Slots) == rows*m.Width
}

// FormatTags lists the rows in use, oldest first, and then the free ones.
func FormatTags(m *impl.Layout) string {
	if !Decodable(m) {
		return fmt.Sprintf("%#x", m.Tags)
	}
	out := append(make([]byte, 0, 128), "rows"...)
	for pos := RowsInUse(m) - 1; pos >= 0; pos-- {
		out = strconv.AppendInt(append(out, ' '), int64(TagAt(m, pos)), 10)
	}
	out = append(out, ", free"...)
	for pos := RowsInUse(m); pos < len(m.Rows); pos++ {
		out = strconv.AppendInt(append(out, ' '), int64(TagAt(m, pos)), 10)
	}
	return string(out)
}

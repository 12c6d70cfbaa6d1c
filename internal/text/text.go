// Package text reads users' text files in the encodings that people save them
// in, and makes foreign text safe to print.
package text

import (
	"bufio"
	"bytes"
	"io"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Decode returns r as UTF-8, without a byte-order mark. It knows UTF-16 and
// UTF-32 by their marks, and UTF-16 by its zero bytes too. Other input is read
// as fallback, or passed through if that is nil.
//
// It waits for no more input than it needs, so r may be a live pipe.
func Decode(r *bufio.Reader, fallback encoding.Encoding) io.Reader {
	head, _ := r.Peek(2) // a read error comes back with the next read
	if len(head) == 2 && (head[0] >= 0xef || head[0] == 0 || head[1] == 0) {
		_, _ = r.Peek(4)
	}
	head, _ = r.Peek(min(r.Buffered(), 512))
	for _, m := range marks {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			_, _ = r.Discard(len(m.mark)) // cannot fail: the bytes are buffered
			return m.reader(r)
		}
	}
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case fallback != nil:
		return transform.NewReader(r, fallback.NewDecoder())
	case 4*zeros[1] > len(head) && zeros[1] > 8*zeros[0]:
		return utf16LE.reader(r)
	case 4*zeros[0] > len(head) && zeros[0] > 8*zeros[1]:
		return utf16BE.reader(r)
	}
	return r
}

type form struct {
	mark     string
	encoding encoding.Encoding
	unit     int
}

var (
	utf16LE = form{"\xff\xfe", utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), 2}
	utf16BE = form{"\xfe\xff", utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), 2}
	marks   = []form{
		{"\xef\xbb\xbf", nil, 1},
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4},
		utf16LE, utf16BE,
	}
)

func (f form) reader(r io.Reader) io.Reader {
	if f.encoding == nil {
		return r
	}
	return transform.NewReader(&wholeUnits{r: r, unit: f.unit}, f.encoding.NewDecoder())
}

// wholeUnits fails on input that ends inside a code unit, which the decoders
// would turn into a replacement character.
type wholeUnits struct {
	r          io.Reader
	unit, over int
}

func (w *wholeUnits) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	if w.over = (w.over + n) % w.unit; err == io.EOF && w.over != 0 {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// Printable escapes all that a terminal would act on, except line ends and tabs.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsGraphic(r) || r == '\n' || r == '\t' {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// Clip shortens s to about limit characters by leaving out its middle.
func Clip(s string, limit int) string {
	r := []rune(s)
	if len(r) <= limit {
		return s
	}
	return string(r[:limit/2]) + " … " + string(r[len(r)-limit/2:])
}

// Command joins words into a line that a POSIX shell splits into the same words.
func Command(words ...string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,@"
	quoted := make([]string, len(words))
	for i, w := range words {
		if quoted[i] = w; w == "" || strings.Trim(w, plain) != "" {
			quoted[i] = "'" + strings.ReplaceAll(w, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Count writes n with commas between the thousands.
func Count[N ~int | ~int64 | ~uint64](n N) string {
	s := strconv.FormatUint(uint64(n), 10)
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Plural writes n and a noun, with an s unless n is 1.
func Plural[N ~int | ~int64 | ~uint64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Count(n) + " " + noun + "s"
}

package trace

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/fehcheck/fehcheck/internal/text"
)

// maxLine is the longest line, and the longest row of a table. Text of 0s and 1s has no limit.
const maxLine = 16 << 20

// separators may stand between the digits of a text of 0s and 1s.
const separators = " \t\n,;"

// newlines turns CR and CRLF into LF. It does not wait to see what follows a CR.
func newlines(r io.Reader) io.Reader {
	afterCR := false
	var failed error
	return readFunc(func(p []byte) (n int, _ error) {
		for n == 0 && failed == nil {
			n, failed = r.Read(p)
			if !afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
				break
			}
			out := p[:0]
			for _, b := range p[:n] {
				if b == '\r' {
					out = append(out, '\n')
				} else if b != '\n' || !afterCR {
					out = append(out, b)
				}
				afterCR = b == '\r'
			}
			n = len(out)
		}
		return n, failed
	})
}

// line returns the next line in UTF-8, with its line end if it has one, or io.EOF.
func (r *Reader) line() ([]byte, error) {
	r.place++
	line, err := r.in.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		line = bytes.Clone(line)
	}
	for errors.Is(err, bufio.ErrBufferFull) && len(line) <= maxLine {
		var more []byte
		more, err = r.in.ReadSlice('\n')
		line = append(line, more...)
	}
	switch {
	case len(line) > maxLine:
		return nil, r.errorf("the line is longer than the limit of %d MiB", maxLine>>20)
	case errors.Is(err, io.EOF) && len(line) == 0:
		r.place--
		return nil, io.EOF
	case err != nil && err != io.EOF:
		return nil, r.errorf("%w", readError(err))
	case bytes.IndexByte(line, 0) >= 0:
		r.note("the line holds a NUL byte: is this a text file?")
	}
	if !utf8.Valid(line) {
		return r.guess(line)
	}
	return bytes.TrimPrefix(line, []byte("\uFEFF")), nil // files that were joined have a mark each
}

// guess decodes a line that is not UTF-8. The code page cannot change the
// result of a search for ASCII text, so only other uses hear of it.
func (r *Reader) guess(line []byte) ([]byte, error) {
	sought := r.pattern() + r.Column
	if _, err := charmap.Windows1252.NewEncoder().String(sought); err != nil {
		return nil, r.errorf("the line is not UTF-8: name its code page with --encoding")
	}
	if r.match == nil || strings.ContainsFunc(sought, func(c rune) bool { return c > unicode.MaxASCII }) {
		r.note("the line is not UTF-8, and such lines are read as windows-1252: --encoding names another code page")
	}
	return charmap.Windows1252.NewDecoder().Bytes(line)
}

// lines yields every line of a log. In a list of items, space around an item
// means nothing, and nor does a blank line.
func (r *Reader) lines(yield func([]byte) error) error {
	isLog := r.Contains != "" || r.Regexp != ""
	for {
		line, err := r.line()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch item := bytes.TrimSpace(line); {
		case isLog:
			if line = bytes.TrimSuffix(line, []byte("\n")); len(item) == 0 {
				r.note("the line is blank, and is a bit like any other line of a log")
			}
		case len(item) == 0:
			r.note("blank lines, of which this is the first, are left out")
			continue
		default:
			line = item
		}
		if err := yield(line); err != nil {
			return err
		}
	}
}

// digits reads text of 0s and 1s.
func (r *Reader) digits(yield func(bool)) error {
	found := false
	r.place = 1
	for column := 1; ; column++ {
		c, _, err := r.in.ReadRune()
		switch {
		case errors.Is(err, io.EOF):
			return r.finish(found, nil)
		case err != nil:
			return r.errorf("%w", readError(err))
		case c == '0' || c == '1':
			found = true
			yield(c == '1')
		case c == '\n':
			r.place, column = r.place+1, 0
		case !strings.ContainsRune(separators, c) && !unicode.IsSpace(c) && c != '\uFEFF':
			return r.errorf("character %s is %q, not 0 or 1: for a log or a table, say what counts as 1 with --contains, --regexp, --item or --column", text.Count(column), c)
		}
	}
}

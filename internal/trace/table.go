package trace

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/internal/text"
)

// maxTitle is how many lines are searched for the header.
const maxTitle = 100

type table struct {
	delimiter rune
	header    []string
	index     int
}

func newCSV(in io.Reader, delimiter rune) *csv.Reader {
	c := csv.NewReader(in)
	c.Comma, c.FieldsPerRecord, c.ReuseRecord, c.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
	return c
}

// splitLine takes a quote inside an unquoted field as text.
func splitLine(line []byte, delimiter rune) []string {
	c := newCSV(bytes.NewReader(line), delimiter)
	c.LazyQuotes = true
	fields, _ := c.Read() // with lazy quotes, only a blank line fails
	return fields
}

func blank(fields []string) bool {
	return !slices.ContainsFunc(fields, func(f string) bool { return strings.TrimSpace(f) != "" })
}

// findHeader reads up to the first line that names the column. The delimiter is
// the one that gives that line the most fields.
func (r *Reader) findHeader() (t table, err error) {
	name := strings.TrimSpace(r.Column)
	var widest []string
	for r.place < maxTitle {
		line, err := r.line()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return t, err
		}
		var found []int
		for _, delimiter := range ",;\t|" {
			fields := splitLine(line, delimiter)
			if len(fields) > len(widest) {
				widest = fields
			}
			if places := findColumn(fields, name); len(places) > 0 && len(fields) > len(t.header) {
				t, found = table{delimiter, fields, places[0]}, places
			}
		}
		switch {
		case len(found) > 1:
			return t, r.errorf("columns %d and %d are both called %q", found[0]+1, found[1]+1, name)
		case len(found) == 1 && r.place > 1:
			r.note("this is the header, and the lines above it are left out")
		}
		if len(found) == 1 {
			return t, nil
		}
	}
	if r.place = 0; len(widest) == 0 {
		return t, r.errorf("the trace is empty")
	}
	return t, r.errorf("no column is called %q in the first %d lines; the columns seem to be: %s", name, maxTitle, text.Clip(strings.Join(widest, ", "), 300))
}

// findColumn prefers the fields that have the name's own letter case.
func findColumn(fields []string, name string) []int {
	var exact, folded []int
	for i, field := range fields {
		if field = strings.TrimSpace(field); field == name {
			exact = append(exact, i)
		} else if strings.EqualFold(field, name) {
			folded = append(folded, i)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return folded
}

// column yields the column's value in each row below the header.
func (r *Reader) column(yield func([]byte) error) error {
	t, err := r.findHeader()
	if err != nil {
		return err
	}
	// The CSV reader gets one line at a time, so that r.place is its place too.
	var line, unread, item []byte
	headerLine, rowBytes := r.place, 0
	rows := newCSV(readFunc(func(p []byte) (int, error) {
		if len(unread) == 0 {
			next, err := r.line()
			if err != nil {
				return 0, err
			}
			line = append(line[:0], next...)
			if unread, rowBytes = line, rowBytes+len(line); rowBytes > maxLine {
				return 0, r.errorf("the row is longer than the limit of %d MiB: is a quote left open?", maxLine>>20)
			}
		}
		n := copy(p, unread)
		unread = unread[n:]
		return n, nil
	}), t.delimiter)

	for ; ; rowBytes = 0 {
		fields, err := rows.Read()
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			if !errors.Is(err, csv.ErrBareQuote) || bad.StartLine != bad.Line {
				r.place = headerLine + bad.StartLine
				return r.errorf("a quoted field in this row is not closed properly")
			}
			fields, err = splitLine(line, t.delimiter), nil
		}
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case blank(fields):
			r.note("blank rows, of which this is the first, are left out")
			continue
		case len(fields) > 1 && slices.Equal(fields, t.header):
			r.note("the header comes again here, and is left out")
			continue
		case len(fields) > len(t.header) && !blank(fields[len(t.header):]):
			return r.errorf("the row has %d fields, and the header only %d: does a value with %q lack its quotes?", len(fields), len(t.header), t.delimiter)
		case len(fields) <= t.index:
			return r.errorf("the row has %s, and ends before the column %q", text.Plural(len(fields), "field"), r.Column)
		case len(fields) < len(t.header) && !bytes.HasSuffix(line, []byte("\n")):
			return r.errorf("the file is cut short: the last row has %d of %d fields", len(fields), len(t.header))
		}
		item = append(item[:0], strings.TrimSpace(fields[t.index])...)
		if err := yield(item); err != nil {
			return err
		}
	}
}

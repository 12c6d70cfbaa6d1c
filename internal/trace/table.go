package trace

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/internal/text"
)

// maxTitle is how many lines are searched for the header.
const maxTitle = 100

// zeekHeader starts the line that names the columns of a Zeek log. It is no column itself.
const zeekHeader = "#fields"

type table struct {
	delimiter, quoting string
	header             []string
	index              int
	// zeek is set if lines that start with # are no rows.
	zeek bool
}

func blank(fields []string) bool {
	return !slices.ContainsFunc(fields, func(f string) bool { return strings.TrimSpace(f) != "" })
}

// findHeader reads up to the first row that names the column. The delimiter is
// the one that gives that row the most fields.
func (r *rows) findHeader() (t table, err error) {
	name := strings.TrimSpace(r.Column)
	var widest []string
	for r.place < maxTitle {
		line, err := r.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return t, err
		}
		var found []int
		var rest, mostFields int // the row's further lines, by the best reading so far
		for _, delimiter := range []string{",", ";", "\t", "|"} {
			var fields, more []string
			if r.Quoting != quotingNone {
				if fields, more, err = r.quoted(line, delimiter); err != nil {
					return t, err
				}
			}
			if r.putBack(more); fields == nil || len(more) > maxTitle {
				fields, more = plain(line, delimiter), nil
			}
			zeek := len(fields) > 1 && fields[0] == zeekHeader
			if zeek {
				fields = fields[1:]
			}
			if len(fields) > len(widest) && !blank(fields) {
				widest = fields
			}
			if places := findColumn(fields, name); len(places) > 0 && len(fields) > len(t.header) {
				t, found, rest = table{delimiter, r.Quoting, fields, places[0], zeek}, places, len(more)
			} else if found == nil && len(fields) > mostFields {
				rest, mostFields = len(more), len(fields)
			}
		}
		switch {
		case len(found) > 1:
			return t, r.errorf("columns %d and %d are both called %q", found[0]+1, found[1]+1, name)
		case t.zeek:
			t.quoting = cmp.Or(t.quoting, quotingNone)
		case len(found) == 1 && r.place > 1:
			r.note("this is the header, and the lines above it are left out")
		}
		if r.back, r.place = r.back[rest:], r.place+rest; len(found) == 1 {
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
	in := rows{Reader: r}
	t, err := in.findHeader()
	if err != nil {
		return err
	}
	for {
		fields, line, err := in.row(&t)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case t.zeek && fields[0] == zeekHeader && !slices.Equal(fields[1:], t.header):
			return r.errorf("the columns change here")
		case line == "\n" && len(fields) == 1, t.zeek && strings.HasPrefix(line, "#"):
			continue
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
		case len(fields) < len(t.header) && !strings.HasSuffix(line, "\n"):
			return r.errorf("the file is cut short: the last row has %d of %d fields", len(fields), len(t.header))
		case len(fields) < len(t.header) && !blank(t.header[len(fields):]):
			r.note("the row has %d fields, and the header %d. Such rows are read from the left, so check that this is the right column", len(fields), len(t.header))
		}
		if err := yield([]byte(strings.TrimSpace(fields[t.index]))); err != nil {
			return err
		}
	}
}

package trace

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// The values of Options.Quoting.
const (
	quotingCSV  = "csv"
	quotingNone = "none"
)

// rows reads a table's lines, and can put them back. That lets it read a row both
// with quotes and without, which encoding/csv cannot.
type rows struct {
	*Reader
	back []string
}

func (r *rows) next() (string, error) {
	if len(r.back) == 0 {
		line, err := r.line()
		return string(line), err
	}
	line := r.back[0]
	r.back, r.place = r.back[1:], r.place+1
	return line, nil
}

func (r *rows) putBack(lines []string) {
	r.back, r.place = slices.Concat(lines, r.back), r.place-len(lines)
}

func plain(line, delimiter string) []string {
	return strings.Split(strings.TrimSuffix(line, "\n"), delimiter)
}

// quoted reads the row that starts with line by CSV's rules, in which a quote inside
// an unquoted field is text. It returns the further lines that it took, and no
// fields if a quoted one is not closed properly.
func (r *rows) quoted(line, delimiter string) (fields, more []string, err error) {
	size := len(line)
	for rest, last := line, false; !last; {
		inside, opens := strings.CutPrefix(strings.TrimLeft(rest, " "), `"`)
		var field strings.Builder
		for open := opens; open; {
			part, after, found := strings.Cut(inside, `"`)
			if field.WriteString(part); found {
				if inside, open = strings.CutPrefix(after, `"`); open {
					field.WriteByte('"')
				}
				rest = inside
				continue
			}
			if inside, err = r.next(); errors.Is(err, io.EOF) {
				return nil, more, nil
			} else if err != nil {
				return nil, more, err
			}
			if more, size = append(more, inside), size+len(inside); size > maxLine {
				return nil, more, nil
			}
		}
		part, after, found := strings.Cut(rest, delimiter)
		if opens && strings.TrimSpace(part) != "" {
			return nil, more, nil
		} else if !opens {
			field.WriteString(strings.TrimSuffix(part, "\n"))
		}
		fields, rest, last = append(fields, field.String()), after, !found
	}
	return fields, more, nil
}

// row reads the next row of t, and returns its last line too.
//
// Spreadsheets quote a value in any table, and most other programs never do between
// tabs or bars. There a row is read in the way that fits the header, and a quote that
// CSV does not allow settles the matter for the rest of the file.
func (r *rows) row(t *table) (fields []string, last string, err error) {
	line, err := r.next()
	if err != nil || t.quoting == quotingNone || !strings.Contains(line, `"`) {
		return plain(line, t.delimiter), line, err
	}
	fields, more, err := r.quoted(line, t.delimiter)
	if err != nil {
		return nil, "", err
	}
	lines, either := append([]string{line}, more...), t.quoting == "" && (t.delimiter == "\t" || t.delimiter == "|")
	plainFits := !slices.ContainsFunc(lines, func(l string) bool { return l != "\n" && len(plain(l, t.delimiter)) != len(t.header) })
	bare := plain(line, t.delimiter)

	r.place -= len(more) // what is said of a row is said of its first line
	switch {
	case fields == nil && !either:
		return nil, "", r.errorf("a quoted field in this row is not closed properly: if the file has no quoting, give --quoting none")
	case fields == nil, either && plainFits && (len(more) > 0 || len(fields) != len(t.header)):
		if len(fields) == len(t.header) {
			r.note("the quote here could open a value of %d lines. It is read as text, and each line as a row: --quoting csv or --quoting none settles it", len(lines))
		} else {
			t.quoting = quotingNone
		}
		r.place += len(more)
		r.putBack(more)
		return bare, line, nil
	case t.quoting != "":
	case len(more) > 0 && (either || plainFits):
		r.note("the quote here opens a value of %d lines, which are read as one row: --quoting csv or --quoting none settles it", len(lines))
	case either && plainFits && fields[t.index] != bare[t.index]:
		r.note("the quotes around this value are read as quoting, not as text: --quoting csv or --quoting none settles it")
	}
	r.place += len(more)
	return fields, lines[len(more)], nil
}

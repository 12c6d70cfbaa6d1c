// Package trace streams users' traces: text of 0s and 1s, log lines, a column
// of a table, or captured packets, each plain or gzipped.
package trace

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"sync/atomic"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/unicode/norm"

	"github.com/fehcheck/fehcheck/internal/text"
)

// Options says how a file becomes items, and an item a bit.
type Options struct {
	// At most one of these is set: an item is a 1 if it contains the text,
	// matches the expression, or is the item.
	Contains, Regexp, Item string
	// Column takes the items from the named column of a table.
	Column string
	// Quoting is "csv" or "none" for a table whose quotes are, or are not, those of CSV.
	// If it is empty the content tells.
	Quoting string
	// Packets is "pair" or "dns": what the item of a captured packet is.
	Packets string
	// Encoding names the code page of a file without a byte-order mark.
	Encoding string

	// Note is told of anything that was left out or guessed.
	Note func(string)
	// BeforeRead, if set, is called before each wait for more input.
	BeforeRead func()
}

// Reader is an open trace. It can be read once.
type Reader struct {
	Options
	name     string
	file     *os.File
	size     int64
	done     atomic.Int64
	ctx      context.Context
	encoding encoding.Encoding
	match    func([]byte) bool

	// in is the content, unzipped and, unless it is a capture, decoded.
	in      *bufio.Reader
	capture bool
	// place counts lines, or packets.
	place int
	noted map[string]bool
}

// Open opens a file, or standard input for "-".
func Open(path string, opts Options) (*Reader, error) {
	r := &Reader{Options: opts, name: path, file: os.Stdin, noted: map[string]bool{}}
	if err := r.configure(); err != nil {
		return nil, err
	}
	if path == "-" {
		r.name = "standard input"
		return r, nil
	}
	var err error
	if r.file, err = os.Open(path); err != nil {
		return nil, err
	}
	if info, err := r.file.Stat(); err == nil && info.IsDir() {
		r.Close()
		return nil, fmt.Errorf("%s: a trace is a file, not a folder", path)
	} else if err == nil && info.Mode().IsRegular() {
		r.size = info.Size()
	}
	return r, nil
}

func (r *Reader) configure() (err error) {
	switch {
	case r.Contains != "":
		needle := []byte(r.Contains)
		r.match = func(item []byte) bool { return bytes.Contains(item, needle) }
	case r.Item != "":
		r.match = r.isItem
	case r.Regexp != "":
		re, err := regexp.Compile(r.Regexp)
		if err != nil {
			return fmt.Errorf("--regexp: %w", err)
		}
		r.match = re.Match
	}
	if r.Packets != "" && r.Packets != "pair" && r.Packets != "dns" {
		return fmt.Errorf("--packets is %q, but must be pair or dns", r.Packets)
	}
	if r.Quoting != "" && (r.Column == "" || r.Quoting != quotingCSV && r.Quoting != quotingNone) {
		return fmt.Errorf("--quoting is %q, but must be csv or none, and goes with --column", r.Quoting)
	}
	if r.Encoding != "" {
		if r.encoding, err = htmlindex.Get(r.Encoding); err != nil {
			return fmt.Errorf("--encoding: %q is not known: try a name such as windows-1251 or shift_jis", r.Encoding)
		}
	}
	return nil
}

// isItem warns of a near miss, which is more often a slip in typing than another item.
func (r *Reader) isItem(item []byte) bool {
	if string(item) == r.Item {
		return true
	}
	if bytes.EqualFold(bytes.TrimSuffix(norm.NFKC.Bytes(item), []byte(".")), []byte(r.Item)) {
		r.note("%q is nearly the item %q, and counts as 0", item, r.Item)
	}
	return false
}

// Name returns the file's name.
func (r *Reader) Name() string { return r.name }

// Close closes the file.
func (r *Reader) Close() { _ = r.file.Close() } // it was only read

// Progress says how far the reading is. Any goroutine may call it.
func (r *Reader) Progress() string {
	if r.size > 0 {
		return fmt.Sprintf("reading %s: %d%%", r.name, 100*r.done.Load()/r.size)
	}
	return fmt.Sprintf("reading %s: %d MiB", r.name, r.done.Load()>>20)
}

type readFunc func([]byte) (int, error)

func (f readFunc) Read(p []byte) (int, error) { return f(p) }

func (r *Reader) readFile(p []byte) (int, error) {
	if r.BeforeRead != nil {
		r.BeforeRead()
	}
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.file.Read(p)
	r.done.Add(int64(n))
	return n, err
}

var foreignFormats = map[string]string{
	"PK\x03\x04": "a zip archive or a workbook", "\xd0\xcf\x11\xe0": "a workbook",
	"\x28\xb5\x2f\xfd": "compressed with zstd", "\xfd7zXZ": "compressed with xz", "BZh91AY": "compressed with bzip2",
}

// startsWith waits for no more input than it takes to tell.
func startsWith(in *bufio.Reader, magic string) bool {
	for n := 1; n <= len(magic); n++ {
		if head, _ := in.Peek(n); string(head) != magic[:n] { // an error comes back with the next read
			return false
		}
	}
	return true
}

// sniff tells the format from the content.
func (r *Reader) sniff(ctx context.Context) error {
	if r.ctx = ctx; r.in != nil {
		return nil
	}
	in := bufio.NewReaderSize(readFunc(r.readFile), 1<<16)
	if startsWith(in, "\x1f\x8b") {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return r.errorf("%w", readError(err))
		}
		// A bufio.Reader reports an error once only, and the peeks below would swallow it.
		var failed error
		in = bufio.NewReaderSize(readFunc(func(p []byte) (n int, _ error) {
			if failed == nil {
				n, failed = unzipped.Read(p)
			}
			return n, failed
		}), 1<<16)
	}
	for magic, what := range foreignFormats {
		if startsWith(in, magic) {
			return r.errorf("the file is %s: unpack it, or save it as CSV", what)
		}
	}
	if r.in, r.capture = in, isCapture(in); !r.capture {
		r.in = bufio.NewReaderSize(newlines(text.Decode(in, r.encoding)), 1<<16)
	}
	switch {
	case r.capture && r.Column != "":
		return r.errorf("the file is a packet capture, which has no columns")
	case !r.capture && r.Packets != "":
		return r.errorf("the file is not a pcap or pcapng capture")
	}
	return nil
}

func readError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the file is cut short")
	}
	return err
}

func (r *Reader) where() string {
	switch {
	case r.place == 0:
		return r.name
	case r.capture:
		return fmt.Sprintf("%s: packet %d", r.name, r.place)
	}
	return fmt.Sprintf("%s:%d", r.name, r.place)
}

func (r *Reader) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", r.where(), fmt.Errorf(format, args...))
}

// note tells the user something about the current place, once for each format.
func (r *Reader) note(format string, args ...any) {
	if r.Note != nil && !r.noted[format] {
		r.noted[format] = true
		r.Note(r.where() + ": " + fmt.Sprintf(format, args...))
	}
}

// Items calls yield with each packet's item, each value of the column, or each
// line. The item is valid during the call, and is empty if the record has none.
func (r *Reader) Items(ctx context.Context, yield func(item []byte)) error {
	return r.each(ctx, func(item []byte) error {
		yield(item)
		return nil
	})
}

// each is Items for a yield that can refuse an item. The error gets the item's place.
func (r *Reader) each(ctx context.Context, yield func(item []byte) error) error {
	if err := r.sniff(ctx); err != nil {
		return err
	}
	read, records := r.lines, 0
	if r.capture {
		read = r.packets
	} else if r.Column != "" {
		read = r.column
	}
	err := read(func(item []byte) error {
		records++
		if err := yield(item); err != nil {
			return r.errorf("%w", err)
		}
		return nil
	})
	return r.finish(records > 0, err)
}

func (r *Reader) finish(found bool, err error) error {
	if r.place = 0; err == nil && !found {
		return r.errorf("the trace is empty")
	}
	return err
}

// IsBits reports whether the trace is one stream of bits, and not of items:
// if the options say which items are 1s, or if it starts as text of 0s and 1s.
func (r *Reader) IsBits(ctx context.Context) (bool, error) {
	if err := r.sniff(ctx); err != nil || r.match != nil || r.capture || r.Column != "" {
		return r.match != nil, err
	}
	head, _ := r.in.Peek(4096)
	return len(bytes.Trim(head, "01"+separators)) == 0, nil
}

// Bits calls yield with each bit.
func (r *Reader) Bits(ctx context.Context, yield func(bit bool)) error {
	if err := r.sniff(ctx); err != nil {
		return err
	}
	switch {
	case r.match == nil && r.capture:
		return r.errorf("say which packets are 1s, with --item, --contains or --regexp")
	case r.match == nil && r.Column == "":
		return r.digits(yield)
	}
	matched := false
	err := r.each(ctx, func(item []byte) error {
		if r.match == nil && string(item) != "0" && string(item) != "1" {
			return fmt.Errorf("%q is not 0 or 1: say which values are 1s, with --item, --contains or --regexp", text.Clip(string(item), 40))
		}
		bit := r.match == nil && item[0] == '1' || r.match != nil && r.match(item)
		matched = matched || bit
		yield(bit)
		return nil
	})
	if err == nil && !matched && r.match != nil {
		r.note("nothing matches %q, so every bit is 0", r.pattern())
	}
	return err
}

func (r *Reader) pattern() string { return r.Contains + r.Item + r.Regexp }

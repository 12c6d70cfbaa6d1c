package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// fault is a mistake that people make, as an edit of the real source.
type fault struct {
	name, file string
	// edits holds each old text, followed by what it becomes.
	edits []string
}

var faults = []fault{
	{"EH: window one too long", "impl/eh/eh.go", []string{">= c.window", "> c.window"}},
	{"EH: the paper's Total − Last/2", "impl/eh/eh.go", []string{"float64(c.total - c.last()/2)", "float64(c.total) - float64(c.last())/2"}},
	{"EH: a merge keeps the older time", "impl/eh/eh.go", []string{"time = level[1]", "time = level[0]"}},
	{"FEH: reset keeps t1", "impl/feh/feh.go", []string{"= 0, 0, 0, c.levels[:0]", "= 0, c.t1, 0, c.levels[:0]"}},
	{"FEH: no descent after a burst", "impl/feh/feh.go", []string{" || spare >= c.width", ""}},
	{"P-FEH: descent one slot late", "impl/pfeh/update.go", []string{"spare >= int(c.width)", "spare > int(c.width)"}},
	{"P-FEH: width rounds down for odd k", "impl/pfeh/pfeh.go", []string{"uint32(cfg.Width())", "uint32(max(2, cfg.K/2+1))"}},
	{"P-FEH: an emptied row is not tagged anew", "impl/pfeh/rows.go", []string{"c.tags.raise(pos, c.oldest())", "_ = pos"}},
	{"P-FEH: a tag is lost between words", "impl/pfeh/tags.go", []string{"carry = word >> 56", "carry = word >> 48 & 0xff"}},
	{"P-FEH: no new row beyond MaxOnes", "impl/pfeh/rows.go", []string{"int(pos) == len(c.rows)", "int(pos) > len(c.rows)"}},
	{"P-FEH: a batch counts the bits past its end", "impl/pfeh/cursor.go", []string{"c.words[c.at]<<(64*int64(c.at+1)-pos)", "c.words[c.at]"}},
	{"P-FEH: the window is kept in 16 bits", "impl/pfeh/pfeh.go", []string{"window: uint32(cfg.Window)", "window: uint32(uint16(cfg.Window))"}},
	{"P-FEH: expiry compares across the clock's wrap", "impl/pfeh/update.go", []string{"if c.now == c.due {\n\t\tc.expire()", "if c.now >= c.due {\n\t\tc.expire()"}},
	{"P-FEH: t1 does not saturate in a silence", "impl/pfeh/batch.go", []string{"c.dropped = c.now - uint32(outside)", "_ = outside"}},
	{"P-FEH: the estimate rounds through float32", "impl/pfeh/query.go", []string{"float64(2*int64(c.total)-least-most) / 2", "float64(float32(2*int64(c.total)-least-most) / 2)"}},
	{"P-FEH: spare is worked out in 16 bits", "impl/pfeh/update.go", []string{"int(c.budget) - int(used)", "int(int16(c.budget) - int16(used))"}},
	{"EH: a query drops one expired bucket, not all", "impl/eh/eh.go", []string{
		"c.now++\n\tif c.expired() {\n\t\tc.dropOldest()\n\t}", "c.now++",
		"Estimate() float64 {", "Estimate() float64 { if c.expired() { c.dropOldest() };",
	}},
	{"EH: a query before the first bit crashes", "impl/eh/eh.go", []string{"Estimate() float64 {", "Estimate() float64 { _ = c.window / c.now;"}},
	{"EH: room for 16 levels only", "impl/eh/eh.go", []string{"c.levels = append(c.levels, []uint64{time})", "c.levels = append(c.levels, []uint64{time}); _ = [16]int{}[len(c.levels)-1]"}},
	{"EH: events are queued until the next query", "impl/eh/eh.go", []string{
		"levels [][]uint64", "levels [][]uint64; queue []bool",
		"Add(bit bool) {", "Add(bit bool) { c.queue = append(c.queue, bit) }\n" +
			"func (c *Counter) flush() { for _, bit := range c.queue { c.add(bit) }; c.queue = nil }\nfunc (c *Counter) add(bit bool) {",
		"AddZeros(n uint64) {", "AddZeros(n uint64) { c.flush();",
		"Estimate() float64 {", "Estimate() float64 { c.flush();",
		"Reset() {", "Reset() { c.queue = nil;",
		"n := int(unsafe", "n := cap(c.queue) + int(unsafe",
	}},
}

func (f fault) apply(root string) (map[string][]byte, error) {
	source, err := os.ReadFile(filepath.Join(root, f.file))
	for edit := range slices.Chunk(f.edits, 2) {
		if err == nil && bytes.Count(source, []byte(edit[0])) != 1 {
			err = fmt.Errorf("%s: %q must occur once in %s", f.name, edit[0], f.file)
		}
		source = bytes.Replace(source, []byte(edit[0]), []byte(edit[1]), 1)
	}
	return map[string][]byte{f.file: source}, err
}

package trace

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"
)

// bitsOf returns a file's bits, or the error, and then the notes.
func bitsOf(t testing.TB, data string, opts Options) (bits, notes string) {
	path := filepath.Join(t.TempDir(), "trace")
	if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	opts.Note = func(note string) { notes += strings.TrimPrefix(note, path) }
	r, err := Open(path, opts)
	if err != nil {
		return "error " + err.Error(), ""
	}
	defer r.Close()
	var out []byte
	if err := r.Bits(t.Context(), func(bit bool) { out = append(out, map[bool]byte{false: '0', true: '1'}[bit]) }); err != nil {
		return "error " + strings.Replace(err.Error(), path, "trace", 1), notes
	}
	return string(out), notes
}

func zipped(data string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(data))
	_ = w.Close()
	return b.String()
}

func inUTF16(s string, order binary.ByteOrder) string {
	data, _ := binary.Append(nil, order, utf16.Encode([]rune(s)))
	return string(data)
}

func TestSavedForms(t *testing.T) {
	forms := map[string]func(string) string{
		"clean":        func(s string) string { return s },
		"mark":         func(s string) string { return "\uFEFF" + s },
		"UTF-16LE":     func(s string) string { return inUTF16("\uFEFF"+s, binary.LittleEndian) },
		"UTF-16BE":     func(s string) string { return inUTF16("\uFEFF"+s, binary.BigEndian) },
		"UTF-16, bare": func(s string) string { return inUTF16(s, binary.LittleEndian) },
		"windows-1252": func(s string) string { return strings.ReplaceAll(s, "é", "\xe9") },
		"CRLF":         func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":           func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"no final end": func(s string) string { return strings.TrimSuffix(s, "\n") },
		"long line":    func(s string) string { return strings.Replace(s, "ok", strings.Repeat("x", 200_000), 1) },
		"gzip":         zipped,
		"gzip twice":   func(s string) string { return zipped(s[:3]) + zipped(s[3:]) },
	}
	const table = "id,Level,text\n1,échec,a\n2,ok,\"b, \"\"échec\"\"\nc\"\n3,échec,d\n4,échec,\n"
	column := Options{Column: "Level", Item: "échec"}
	for name, file := range map[string]struct {
		data string
		Options
	}{
		"bits":        {"1 0\n1,1\n", Options{}},
		"log":         {"a échec\nok\nb échec c\néchec\n", Options{Contains: "échec"}},
		"expression":  {"a échec\nok échec c\nb échec\néchec\n", Options{Regexp: "échec$"}},
		"items":       {"échec\n\nok\n échec \néchec\n\n", Options{Item: "échec"}},
		"table":       {table, column},
		"semicolons":  {"sep=;\n" + strings.ReplaceAll(table, ",", ";"), column},
		"tabs":        {strings.ReplaceAll(table, ",", "\t"), column},
		"title":       {"Report, by level of day\n\n" + table, column},
		"blank rows":  {strings.Replace(table, "3,", "\n,,\n3,", 1), column},
		"letter case": {strings.Replace(table, "Level", ` "LEVEL"`, 1), column},
		"bare quote":  {strings.Replace(table, ",a\n", ",a 5\" disk\n", 1), column},
		"bit column":  {"a,b\n9,1\n9,0\n9,1\n9,1\n", Options{Column: "b"}},
	} {
		for form, save := range forms {
			if got, _ := bitsOf(t, save(file.data), file.Options); got != "1011" {
				t.Errorf("%s, %s: %.200s", name, form, got)
			}
		}
	}
	if got, _ := bitsOf(t, "\xee\xea\n\xed\xe5\xf2\n", Options{Item: "ок", Encoding: "windows-1251"}); got != "10" {
		t.Error(got)
	}
}

func TestRefusalsNameThePlace(t *testing.T) {
	log, level := Options{Contains: "x"}, Options{Column: "level", Item: "x"}
	long := zipped(strings.Repeat("x\n", 1000))
	for _, test := range []struct {
		data string
		Options
		want string
	}{
		{"", log, "trace: the trace is empty"},
		{" \n", Options{}, "trace: the trace is empty"},
		{"a,level\n", level, "trace: the trace is empty"},
		{"01\n012", Options{}, "trace:2: character 3 is '2'"},
		{long[:len(long)-9], log, "the file is cut short"},
		{long[:12], log, "the file is cut short"},
		{long[:5], log, "the file is cut short"},
		{inUTF16("\uFEFFx\nx", binary.LittleEndian) + "x", log, "trace:2: the file is cut short"},
		{"x\n" + strings.Repeat("y", maxLine+1), log, "trace:2: the line is longer than the limit"},
		{"PK\x03\x04", log, "a workbook"},
		{"a\n\xee\xea\n", Options{Contains: "ок"}, "trace:2: the line is not UTF-8"},
		{"a;b\n1;2\n", level, `no column is called "level" in the first 100 lines; the columns seem to be: a, b`},
		{"Level,LEVEL\n1,2\n", level, "trace:1: columns 1 and 2 are both called"},
		{"a,level\n1,x\n2,\"x\n3,x\n", level, "trace:3: a quoted field"},
		{"a,level\n1,x\n2,5,x\n", level, "trace:3: the row has 3 fields"},
		{"a,level\n1\n", level, "trace:2: the row has 1 field"},
		{"a,level,c\n1,x,c\n2,x", level, "trace:3: the file is cut short"},
		{"a,level\n1,x\n", Options{Column: "level"}, `trace:2: "x" is not 0 or 1`},
		{"x", Options{Regexp: "("}, "--regexp"},
		{"x", Options{Packets: "dns", Item: "x"}, "not a pcap"},
	} {
		if got, _ := bitsOf(t, test.data, test.Options); !strings.HasPrefix(got, "error") || !strings.Contains(got, test.want) {
			t.Errorf("%.40q: %.200s, want %s", test.data, got, test.want)
		}
	}
}

func TestNothingIsLeftOutInSilence(t *testing.T) {
	_, notes := bitsOf(t, "title\na,level\n1,\xe9\n,\na,level\n2,y\n", Options{Column: "level", Item: "è"})
	for _, want := range []string{":2: this is the header", ":3: the line is not UTF-8", ":4: blank rows", ":5: the header comes again", `: nothing matches "è"`} {
		if !strings.Contains(notes, want) {
			t.Errorf("no %q in %q", want, notes)
		}
	}
}

func TestLikelySlipsEarnAWarning(t *testing.T) {
	if bits, notes := bitsOf(t, "WARN\nWarn.\n", Options{Item: "WARN"}); bits != "10" || !strings.Contains(notes, `:2: "Warn." is nearly`) {
		t.Error(bits, notes)
	}
	if bits, notes := bitsOf(t, "WARN\n\n", Options{Contains: "WARN"}); bits != "10" || !strings.Contains(notes, ":2: the line is blank") {
		t.Error(bits, notes)
	}
}

func TestRealLog(t *testing.T) {
	for name, opts := range map[string]Options{"zookeeper.log": {Contains: "WARN"}, "zookeeper.csv": {Column: "Level", Contains: "WARN"}} {
		data, err := os.ReadFile("../../../shared/data/" + name)
		if err != nil {
			t.Skip("Loghub's ZooKeeper sample is not beside the checkout")
		}
		if bits, _ := bitsOf(t, string(data), opts); len(bits) != 2000 || strings.Count(bits, "1") != 1318 || strings.Count(bits[1500:], "1") != 340 {
			t.Errorf("%s: %.200s", name, bits)
		}
	}
}

// FuzzTrace checks that any file gives bits, or an error that names it.
func FuzzTrace(f *testing.F) {
	f.Add("a;level\r\n1;\"x\"\r\n", uint8(2))
	f.Add(zipped("0101\n"), uint8(0))
	for _, ng := range []bool{false, true} {
		f.Add(capture(f, 1, ng, 1000), uint8(3))
	}
	f.Fuzz(func(t *testing.T, data string, mode uint8) {
		got, _ := bitsOf(t, data, []Options{{}, {Contains: "x"}, {Column: "level", Item: "x"}, {Packets: "dns", Item: "x"}}[mode%4])
		if got == "" || strings.HasPrefix(got, "error") && !strings.HasPrefix(got, "error trace:") {
			t.Errorf("%q", got)
		}
	})
}

func TestSampleFiles(t *testing.T) {
	level, pair := Options{Column: "Level", Item: "WARN"}, Options{Item: "192.0.2.1>192.0.2.2"}
	for _, test := range []struct {
		file string
		Options
		bits, note string
	}{
		{"header-newline.csv", level, "00", "nothing matches"},
		{"stray-quotes.tsv", level, "11110", ":2: the quote here could open a value of 4 lines"},
		{"stray-quotes.tsv", Options{Column: "Level", Item: "WARN", Quoting: "none"}, "11110", ""},
		{"stray-quotes.tsv", Options{Column: "Level", Item: "WARN", Quoting: "csv"}, "10", ""},
		{"leading-quote.tsv", level, "10", ""},
		{"fields-line.tsv", level, "11", ""},
		{"dns-fragments.pcap", Options{Packets: "dns", Item: "a.example"}, "101010", "3 of 6 packets have no DNS question"},
		{"other-interface.pcapng", pair, "1011", "packet 2: link type 201 is not supported"},
		{"cooked-long-address.pcap", pair, "111", ""}, {"modified.pcap", pair, "111", ""}, {"pppoe-cut.pcap", pair, "111", ""},
		{"qinq-9100.pcap", pair, "111", ""}, {"version-1.2.pcapng", pair, "111", ""},
	} {
		data, err := os.ReadFile("testdata/" + test.file)
		if bits, notes := bitsOf(t, string(data), test.Options); err != nil || bits != test.bits || !strings.Contains(notes, test.note) || test.note == "" && notes != "" {
			t.Errorf("%s: %s, %s, %v", test.file, bits, notes, err)
		}
		// Joined pcapng files are one with two sections.
		if bits, _ := bitsOf(t, string(data)+string(data), test.Options); strings.HasSuffix(test.file, "ng") && bits != test.bits+test.bits {
			t.Errorf("%s twice: %s", test.file, bits)
		}
	}
}

func TestQuotesAndShortRows(t *testing.T) {
	for _, test := range []struct{ data, bits, note string }{
		{"a\tlevel\n\"two\nlines\"\tx\n1\ty\n", "10", ":2: the quote here opens a value of 2 lines"},
		{"a\tlevel\n\"a\ttab\"\tx\n", "1", ""},
		{"a\tlevel\n1\t\"x\"\n", "1", ":2: the quotes around this value"},
		{"a|level\n\"open|x\n2|x\n", "11", ""},
		{"level,a\nx,\"open\nx,5\"\ny,b\n", "10", ":2: the quote here opens a value of 2 lines"},
		{"\"A title,\nlevel,of two lines\"\na,level\n1,x\n", "1", ":3: this is the header"},
		{"\"a\nb\"\tlevel\n1\tx\n", "1", ""},
		{"level,a,b\nx,1\ny,1,2\n", "10", ":2: the row has 2 fields, and the header 3"},
	} {
		if bits, notes := bitsOf(t, test.data, Options{Column: "level", Item: "x"}); bits != test.bits || !strings.Contains(notes, test.note) || test.note == "" && notes != "" {
			t.Errorf("%q: %s, %s", test.data, bits, notes)
		}
	}
}

package corpus

import (
	"encoding/binary"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/fehcheck/fehcheck/impl"
)

const clean = `{"version": 1, "window": 64, "k": 2, "maxOnes": 60, "stream": "1 0*7 010*3"}`

func read(t *testing.T, data string) (Case, error) {
	path := filepath.Join(t.TempDir(), "case.json")
	if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func inUTF16(s string, order binary.ByteOrder) string {
	data, _ := binary.Append(nil, order, utf16.Encode([]rune(s)))
	return string(data)
}

func TestSavedForms(t *testing.T) {
	want := Case{Config: impl.Config{Window: 64, K: 2, MaxOnes: 60}, Stream: Stream{{"1", 1}, {"0", 7}, {"010", 3}}}
	for name, data := range map[string]string{
		"clean":        clean,
		"mark":         "\uFEFF" + clean,
		"UTF-16LE":     inUTF16("\uFEFF"+clean, binary.LittleEndian),
		"UTF-16BE":     inUTF16("\uFEFF"+clean, binary.BigEndian),
		"UTF-16, bare": inUTF16(clean, binary.LittleEndian),
		"CRLF":         "\r\n" + strings.ReplaceAll(clean, ", ", ",\r\n\t") + "\r\n",
		"spacing":      strings.Replace(clean, "1 0*7 010*3", ` 1\t0 * 7\n 010*3 1*0 `, 1),
		"other fields": strings.Replace(clean, `"k"`, `"note": [1, {"k": 9}], "why": null, "k"`, 1),
		"spelling":     strings.Replace(clean, `"maxOnes": 60`, `"Max_Ones": 60.0`, 1),
	} {
		if got, err := read(t, data); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestErrorsNameFilePlaceAndCause(t *testing.T) {
	edit := func(old, changed string) string { return strings.Replace(clean, old, changed, 1) }
	for data, want := range map[string]string{
		"":                                         ":1:1: the file is empty",
		"[1]":                                      ":1:1: a case is one JSON object",
		"{\n\"version\": 1,\n}":                    ":3:1: not valid JSON",
		clean + " {}":                              "not valid JSON",
		`{"version": 3, "stream": 5}`:              ":1:13: version 3 is not known",
		edit(`"k": 2, `, ""):                       `"k" is missing`,
		edit(`"k": 2`, `"k": 2, "k": 3`):           `"k" is given twice`,
		edit(`"k": 2`, `"k": 2.5`):                 `"k" is 2.5`,
		edit(`"k": 2`, "\n"+`"k": 0`):              ":2:6: k is 0",
		edit("64", `"64"`):                         `"window" must be a whole number`,
		edit("60", "0"):                            "maxOnes is 0",
		edit("0*7", "02*7"):                        `word 2, "02*7": bits are 0 or 1`,
		edit("0*7", "0*-7"):                        "must be a whole number",
		edit("0*7", "1*999999999999"):              "above the limit of 8,589,934,592",
		edit("0*7", "00*4611686018427387904"):      "limit of 2^62 bits",
		clean + strings.Repeat(" ", MaxFileSize):   "limit of 16 MiB",
		inUTF16(clean, binary.LittleEndian) + "\n": "middle of a character",
	} {
		if _, err := read(t, data); err == nil || !strings.Contains(err.Error(), "case.json") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: error %v, want %q", data, err, want)
		}
	}
}

func TestStoredCasesSayWhy(t *testing.T) {
	cases := Stored()
	if len(cases) < 30 {
		t.Errorf("only %d stored cases", len(cases))
	}
	for _, c := range cases {
		if c.Why == "" {
			t.Errorf("%v has no reason", c)
		}
	}
}

func TestSliceAndTidyKeepTheBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		var s Stream
		for range rng.IntN(6) {
			s = s.Append(Word{[]string{"0", "1", "11", "011", "10010"}[rng.IntN(5)], rng.Uint64N(1 << rng.IntN(8))})
		}
		bits := slices.Collect(s.Bits())
		to := rng.IntN(len(bits) + 1)
		from := rng.IntN(to + 1)
		if got := s.Slice(uint64(from), uint64(to)); !slices.Equal(slices.Collect(got.Bits()), bits[from:to]) {
			t.Fatalf("%v from %d to %d = %v", s, from, to, got)
		}
		if !slices.Equal(slices.Collect(s.Tidy().Bits()), bits) {
			t.Fatalf("%v is tidied to %v", s, s.Tidy())
		}
	}
}

func TestShortenKeepsTheClockModuloThePeriod(t *testing.T) {
	c := Case{Config: impl.Config{Window: 10, K: 2}, Stream: Stream{Ones(3), Zeros(1<<32 - 5), Ones(9), Zeros(500)}}
	if got := c.Shorten(1 << 16).Stream.String(); got != "1*3 0*131067 1*9 0*500" {
		t.Error(got)
	}
	if want := uint64(3 + 9 + 2*(10+IdleSteps+1)); c.Steps() != want {
		t.Errorf("%d steps, want %d", c.Steps(), want)
	}
}

// FuzzCaseFile checks that any text is refused with a place, or is a valid case
// that reads back the same once it is saved.
func FuzzCaseFile(f *testing.F) {
	f.Add([]byte(clean))
	for _, c := range Stored() {
		f.Add(c.File())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := Parse("input", data)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "input:") {
				t.Errorf("no place: %v", err)
			}
			return
		}
		if again, err := Parse("saved", c.File()); err != nil || !reflect.DeepEqual(again, c) || c.Validate() != nil {
			t.Errorf("%v reads back as %v, %v", c, again, err)
		}
	})
}

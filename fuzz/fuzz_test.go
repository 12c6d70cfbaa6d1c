package fuzz

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/props/check"
)

func TestAnyBytesAreASmallValidCase(t *testing.T) {
	rng := rand.NewChaCha8([32]byte{})
	for i := range 5000 {
		data := make([]byte, i%700)
		_, _ = rng.Read(data)
		cases := []corpus.Case{Decode(data)}
		if i%10 == 0 {
			cases = append(cases, decodeDraws(string(data)))
		}
		for _, c := range cases {
			if _, err := corpus.Parse("decoded", c.File()); err != nil || c.Stream.Len() == 0 || c.Steps() > budget/10 {
				t.Fatalf("%q: %v, %d steps, %v", data, c.Config, c.Steps(), err)
			}
		}
	}
}

// Stored inputs keep their meaning, so this mapping may never change.
func TestTheByteFormatIsFixed(t *testing.T) {
	data := "\x3f\x01\x09" + "\x10" + "\x21" + "\x12\x05" + "\x04\x02" + "\x2b" + "\x0d\x80\x01" + "\x16" + "\x07" + "\x4f" + "\x01\x0f"
	want := "window 64, k 2, maxOnes 9: 0*3 1*5 101*3 1*63 1*129 0*4294967086 reset 1001"
	if got := Decode([]byte(data)).String(); got != want {
		t.Errorf("%s\nwant %s", got, want)
	}
}

func TestSeedsDecodeToTheirCases(t *testing.T) {
	for _, c := range corpus.Stored() {
		got := Decode(Encode(c))
		head := func(s corpus.Stream) []bool { return slices.Collect(s.Slice(0, 1000).Bits()) }
		if got.Config.String() != c.Config.String() || !slices.Equal(head(got.Stream), head(c.Stream)) {
			t.Errorf("%v\ndecodes to %v", c, got)
		}
	}
}

func TestGoFuzzFiles(t *testing.T) {
	for file, want := range map[string]string{
		"go test fuzz v1\n[]byte(\"\\a\\x01\\x00\\x11\")\n":     "window 8, k 2: 1*3",
		"\ngo test fuzz v1\n\n []byte(\"\\a\\x01\\x00\\x11\") ": "window 8, k 2: 1*3",
		"go test fuzz v1\nstring(\"\")\n":                       "window 1, k 1: 0",
		"go test fuzz v2\n[]byte(\"\")\n":                       `input:1: "go test fuzz v2" is not known`,
		"go test fuzz v1\n":                                     "input:1: the file ends before its value",
		"go test fuzz v1\nint(5)\n":                             "input:2: expected",
		"go test fuzz v1\n[]byte(\"ab":                          "input:2: expected",
		"go test fuzz v1\n[]byte(\"\")\nstring(\"\")\n":         "input:3: one value too many",
		"go test fuzz v1\n[]byte(\"\")\n[]byte(\"\")\n":         "window 1, k 1: at 0",
	} {
		s, err := parseInput("input", file)
		got := s.whole(corpus.Scope{}).String()
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: %s, want %s", file, got, want)
		}
	}
}

func TestAFailureIsReportedShrunk(t *testing.T) {
	h := &harness{subjects: []check.Subject{check.NewSubject("counter", faulty.TooLong.New)}}
	c := corpus.Case{Config: impl.Config{Window: 50, K: 3}, Stream: corpus.Stream{corpus.Ones(80), corpus.Zeros(1 << 32)}}
	if report := h.check(t.Context(), trial{Case: c}); !strings.Contains(report, "FAIL relative-error at step 2 (window 1, k 1)") {
		t.Error(report)
	}
}

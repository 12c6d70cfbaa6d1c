package fuzz

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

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

func TestTheFoldedAndTimedFormatsAreFixed(t *testing.T) {
	folded := decode([]byte("\xe7\x07\x06\x09"+"\x21"+"\x0d\x80\x01"+"\x12\x05"+"\x04\x22"), corpus.Scope{}, true)
	if want := "window 40, k 3, maxOnes 9: 1*5 1*49 101*3"; folded.String() != want {
		t.Errorf("%s\nwant %s", folded, want)
	}
	calls := decodeCalls([]byte("\x03\x02\x05"), []byte("\x48"+"\x31\x06"+"\x05\x02"+"\x02"+"\x1b\x64\xa0"+"\x2c"+"\x46"+"\x07"+"\x47"), corpus.Scope{})
	if want := "window 12, k 4, maxOnes 32: at 2+1 5+7*3/3 22 122+4294967297 2147483647+1 2147483648 reset 9"; calls.String() != want {
		t.Errorf("%s\nwant %s", calls, want)
	}
}

func TestTimedInputsReachEverySituation(t *testing.T) {
	rng := rand.NewChaCha8([32]byte{})
	var tally check.Tally
	for i := range 1000 {
		data := make([]byte, 4+i%60)
		_, _ = rng.Read(data)
		c := decodeCalls(data[:4], data[4:], corpus.Scope{})
		res := check.Run(t.Context(), []check.Subject{check.NewTimedSubject("log", faulty.Slip(0).NewLog)}, c, check.Options{})
		if _, err := corpus.Parse("decoded", c.File()); err != nil || res.Err != nil || len(res.Violations) > 0 {
			t.Fatal(c, err, res.Err, res.Violations)
		}
		tally.Add(res.Tally)
	}
	if len(tally.Situations) != len(tally.Reachable()) || len(tally.Situations) < 17 {
		t.Error(tally.Situations)
	}
}

func TestQuickCasesAreMostlySmallAndSometimesWide(t *testing.T) {
	rng := rand.NewChaCha8([32]byte{})
	var steps uint64
	var reach check.Tally
	const inputs = 20_000
	for range inputs {
		data := make([]byte, 24)
		_, _ = rng.Read(data)
		s := stored{ofBytes, [2]string{string(data)}}
		for _, c := range s.quick(corpus.Scope{}) {
			steps += c.Steps()
			reach.MaxWindow, reach.MaxClock, reach.MaxSteps = max(reach.MaxWindow, c.Window), max(reach.MaxClock, c.Len()), max(reach.MaxSteps, c.Steps())
			reach.Reached.K = max(reach.Reached.K, c.K)
		}
	}
	if steps > 400*inputs || reach.MaxWindow < 1<<29 || reach.Reached.K < 1<<14 || reach.MaxClock < 1<<32 || reach.MaxSteps < 10_000 {
		t.Errorf("%d steps for an input, %+v", steps/inputs, reach)
	}
}

// slow is a sound counter that takes a millisecond or more for each add.
type slow struct{ impl.Counter }

func (s slow) Add(bit bool) {
	time.Sleep(time.Millisecond)
	s.Counter.Add(bit)
}

// Without a limit on its time this input would take over an hour.
func TestASlowCounterIsNotBlamed(t *testing.T) {
	t.Parallel()
	h := &harness{worker: true, subjects: []check.Subject{check.NewSubject("counter", func(cfg impl.Config) (slow, error) {
		c, err := faulty.Fault(0).New(cfg)
		return slow{c}, err
	})}}
	if report := h.check(t.Context(), trial{Case: faulty.Case(100, 2, "1*5000000")}); report != "" {
		t.Error(report)
	}
}

func TestATargetMustTakeSomeSeed(t *testing.T) {
	only := func(scope corpus.Scope) *harness {
		s := check.NewSubject("counter", func(cfg impl.Config) (*faulty.Counter, error) {
			if cfg.Window != 10_000 || cfg.K != 100 {
				return nil, errors.New("another size")
			}
			return faulty.Fault(0).New(cfg)
		})
		s.Scope = scope
		h := &harness{subjects: []check.Subject{s}, known: map[stored]bool{}}
		for _, seed := range seeds(ofBytes) {
			h.known[seed] = true
		}
		return h
	}
	if only(corpus.Scope{}).takesAny(t.Context()) || !only(corpus.Scope{Windows: []int{10_000}, Ks: []int{100}}).takesAny(t.Context()) {
		t.Error("takesAny does not tell the two apart")
	}
}

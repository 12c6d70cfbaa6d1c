package generate

import (
	"flag"
	"os"
	"slices"
	"testing"

	"github.com/leanovate/gopter"
	"github.com/leanovate/gopter/prop"
	"pgregory.net/rapid"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/props/check"
)

// TestMain seeds rapid, unless RAPID_SEED or -rapid.seed does.
func TestMain(m *testing.M) {
	if os.Getenv("RAPID_SEED") == "" {
		_ = flag.Set("rapid.seed", "1")
	}
	_ = flag.Set("rapid.nofailfile", "true")
	m.Run()
}

func TestEachGeneratorReachesEverySituation(t *testing.T) {
	tallies := map[string]*check.Tally{SourceRapid: {}, SourceGopter: {}}
	sources := []Source{New(corpus.Scope{}, false), New(corpus.Scope{}, true)}
	for i := range uint64(4000) {
		c, source := sources[i%4/3].Case(1, i)
		if len(tallies[source].Situations) == len(check.Situations()) && i > 400 {
			continue
		}
		if c.Window > 1<<13 && tallies[source].Situations["expiry-in-window-above-2^16"] > 0 && !c.Timed() {
			continue // one is enough
		}
		res := check.Run(t.Context(), []check.Subject{check.PFEH(), check.Timed()}, c, check.Options{})
		if len(res.Violations) > 0 || res.Err != nil {
			t.Fatalf("%v: %v, %v", c, res.Violations, res.Err)
		}
		tallies[source].Add(res.Tally)
	}
	for source, tally := range tallies {
		for _, name := range check.Situations() {
			if tally.Situations[name] == 0 {
				t.Errorf("%s never reaches %s", source, name)
			}
		}
	}
}

func TestASparseStreamReachesFewSituations(t *testing.T) {
	got := check.Run(t.Context(), []check.Subject{check.EH(), check.FEH(), check.PFEH()}, faulty.Case(8, 2, "1 0*9 1"), check.Options{}).Tally.Situations
	want := map[string]uint64{"expiry": 1, "drained-window": 1, "one-after-drain": 1, "batch-of-ones": 2, "batch-of-zeros": 3, "expiry-in-batch": 3}
	for _, name := range check.Situations() {
		if got[name] != want[name] {
			t.Errorf("%s: %d, want %d", name, got[name], want[name])
		}
	}
}

func TestMachine(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		c := Machine().Draw(rt, "case")
		if res := check.Run(t.Context(), check.Builtin(), c, check.Options{}); len(res.Violations) > 0 {
			rt.Fatal(c, res.Violations[0])
		}
	})
}

func checkProperty(t *testing.T, p Property, subjects ...check.Subject) *gopter.TestResult {
	return prop.ForAll(func(c corpus.Case) bool {
		return len(check.Run(t.Context(), subjects, c, check.Options{Period: 64}).Violations) == 0
	}, p.Gen).Check(gopter.DefaultTestParametersWithSeed(1))
}

func TestProperties(t *testing.T) {
	for _, p := range Properties() {
		if res := checkProperty(t, p, check.Builtin()...); !res.Passed() {
			t.Errorf("%s: %v on %v", p.Name, res.Status, res.Args[0].Arg)
		}
	}
}

var tooLong = check.NewSubject("counter", faulty.TooLong.New)

func TestGopterShrinks(t *testing.T) {
	for _, p := range Properties() {
		res := checkProperty(t, p, tooLong)
		if res.Status != gopter.TestFailed {
			t.Fatalf("%s: %v, %v", p.Name, res.Status, res.Error)
		}
		if c := res.Args[0].Arg.(corpus.Case); c.Stream.Len() > 12 || res.Args[0].Shrinks == 0 {
			t.Errorf("%s: %v shrinks to %v", p.Name, res.Args[0].OrigArg, c)
		}
	}
}

func TestRapidShrinks(t *testing.T) {
	var last corpus.Case
	r := &faulty.Recorder{TB: t}
	rapid.Check(r, func(rt *rapid.T) {
		last = Machine().Draw(rt, "case")
		if len(check.Run(t.Context(), []check.Subject{tooLong}, last, check.Options{Period: 64}).Violations) > 0 {
			rt.Fatal("violation")
		}
	})
	if r.Errors == 0 || last.Stream.Len() > 4 {
		t.Errorf("%d errors, last case %v", r.Errors, last)
	}
}

// The far cases' formulas must name the very steps at which the top level rises.
func TestNewTopLevels(t *testing.T) {
	for _, cfg := range []impl.Config{{Window: 5000, K: 1}, {Window: 5000, K: 6, MaxOnes: 96}, {Window: 9000, K: 7}} {
		levels := map[string]int{}
		check.Run(t.Context(), []check.Subject{check.EH(), check.FEH()}, corpus.Case{Config: cfg, Stream: corpus.Stream{corpus.Ones(5000)}}, check.Options{Watch: func(f check.Frame) {
			for name, at := range map[string]func(impl.Config, int) uint64{"eh": newPlainTop, "feh": newFlatTop} {
				if r, _ := f.Reading(name); r.Buckets[0].Size > 1<<levels[name] {
					if levels[name]++; at(cfg, levels[name]) != f.Step {
						t.Errorf("%v: %s has level %d at %d, not %d", cfg, name, levels[name], f.Step, at(cfg, levels[name]))
					}
				}
			}
		}})
		if levels["feh"] < 5 {
			t.Error(levels)
		}
	}
}

func TestTheClockCaseNeverSkips(t *testing.T) {
	c := Clock(impl.Config{Window: 1 << 16, K: 2})
	if last := c.Stream[len(c.Stream)-1]; slices.ContainsFunc(c.Stream, corpus.Word.Silent) || c.Len() <= 1<<32 || c.Len()-last.Len() >= 1<<32 || c.Unread(last.Len()) > 0 {
		t.Errorf("%d steps", c.Len())
	}
}

func TestCasesDoNotDependOnRapidsFlags(t *testing.T) {
	want, _ := Case(1, 3)
	for name, value := range map[string]string{"test.short": "true", "rapid.steps": "3"} {
		defer func(old string) { _ = flag.Set(name, old) }(flag.Lookup(name).Value.String())
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	if got, source := Case(1, 3); source != SourceRapid || len(want.Stream) < 5 || got.String() != want.String() {
		t.Errorf("%s: %v, want %v", source, got, want)
	}
}

// A generator at package level must leave the flags to package testing.
var _, parsedTooSoon = Machine().Example(1), flag.Parsed()

func TestTheMachineParsesNoFlags(t *testing.T) {
	if parsedTooSoon {
		t.Error("the flags were parsed before the tests began")
	}
}

package generate

import (
	"flag"
	"os"
	"testing"

	"github.com/leanovate/gopter"
	"github.com/leanovate/gopter/prop"
	"pgregory.net/rapid"

	"github.com/fehcheck/fehcheck/corpus"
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
	for i := range uint64(2500) {
		c, source := Case(1, i)
		res := check.Run(t.Context(), check.Builtin(), c, check.Options{})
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
	got := check.Run(t.Context(), check.Builtin(), faulty.Case(8, 2, "1 0*9 1"), check.Options{}).Tally.Situations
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

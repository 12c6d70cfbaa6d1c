package figures

import (
	"context"
	"flag"
	"fmt"
	"iter"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/leanovate/gopter"
	"github.com/leanovate/gopter/gen"
	"github.com/leanovate/gopter/prop"
	"pgregory.net/rapid"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/fuzz"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/invariant"
	"github.com/fehcheck/fehcheck/props/search"
)

const (
	tries = 5
	// mostSteps is where a source gives up, and shrinkTime where a library's shrinker does.
	mostSteps  = 2_000_000
	shrinkTime = 3 * time.Second
)

var subjects = check.Those(check.Builtin(), check.Subject.Searchable, true)

func run(c corpus.Case) check.Result {
	return check.Run(context.Background(), subjects, c, check.Options{})
}

// size is the number of bits up to the first violation, or 0 if there is none.
func size(c corpus.Case) uint64 {
	if res := run(c); len(res.Violations) > 0 {
		return res.Violations[0].Step
	}
	return 0
}

// stepsTo returns the steps that a run checked up to its first violation.
func stepsTo(res check.Result) uint64 {
	if len(res.Violations) == 0 {
		return res.Tally.Steps
	}
	res.Case.Stream = res.Case.Stream.Slice(0, res.Violations[0].Step)
	return res.Case.Steps()
}

// find prints the steps until the first violation, and returns the run that had it.
func find(column string, cases iter.Seq[corpus.Case]) (check.Result, bool) {
	var steps uint64
	for c := range cases {
		res := run(c)
		if steps += stepsTo(res); steps > mostSteps {
			break
		}
		if len(res.Violations) > 0 {
			fmt.Println("FIGURE", column, steps)
			return res, true
		}
	}
	return check.Result{}, false
}

func from(source string, seed uint64) iter.Seq[corpus.Case] {
	return func(yield func(corpus.Case) bool) {
		for i := uint64(0); ; i++ {
			if c, made := generate.Case(seed, i); made == source && !yield(c) {
				return
			}
		}
	}
}

// uniform is what one would write first: a default Repeat that draws a bit for each step.
var uniform = rapid.Custom(func(t *rapid.T) corpus.Case {
	c := corpus.Case{Config: impl.Config{Window: rapid.IntRange(1, 100).Draw(t, "window"), K: rapid.IntRange(1, 8).Draw(t, "k")}}
	t.Repeat(map[string]func(*rapid.T){"add": func(t *rapid.T) {
		c.Stream = append(c.Stream, corpus.Word{Bits: rapid.SampledFrom([]string{"0", "1"}).Draw(t, "bit"), Count: 1})
	}})
	return c
})

// baseline counts only what single adds show, since such a loop sends no batches and reads after each.
func baseline(seed uint64) {
	var steps uint64
	for i := 0; steps <= mostSteps/10; i++ {
		res := run(uniform.Example(int(seed)<<24 + i))
		res.Violations = slices.DeleteFunc(res.Violations, func(v check.Violation) bool { return v.Invariant == invariant.BatchEqualsSteps || v.Unread })
		if steps += stepsTo(res); len(res.Violations) > 0 {
			fmt.Println("FIGURE baseline", steps)
			return
		}
	}
}

// TestFigures prints how each source does against the fault that is built in.
func TestFigures(t *testing.T) {
	if os.Getenv("FEHCHECK_FIGURES") == "" {
		t.Skip("only the strength command builds a fault in")
	}
	find("corpus", slices.Values(corpus.Stored()))
	var steps uint64
	for _, c := range append(generate.Steady(corpus.Scope{}, false, generate.UsualReach), generate.Far(corpus.Scope{}, false, generate.UsualReach)...) {
		if res := run(c); len(res.Violations) > 0 {
			fmt.Println("FIGURE far", steps+res.Violations[0].Step)
			fmt.Println("FIGURE far-size", failure.Shrink(t.Context(), subjects, c, res.Violations[0]).Step)
			break
		}
		steps += c.Len()
	}
	steps = 0
	for _, goal := range append(search.QuickGoals(), search.Goals(9, 9, 6, false)...) {
		_, res := search.Run(t.Context(), subjects, goal, 1<<30)
		if steps += res.Tally.Steps; len(res.Violations) > 0 {
			fmt.Println("FIGURE exhaustive", steps)
			break
		}
	}
	for seed := uint64(1); seed <= tries; seed++ {
		baseline(seed)
		first, byGopter := find("gopter", from(generate.SourceGopter, seed))
		second, byRapid := find("rapid", from(generate.SourceRapid, seed))
		if byGopter {
			gopterAlone(seed)
		}
		if byRapid {
			rapidAlone(t, seed)
		}
		// minimize starts from one failure as it was generated, not from another shrinker's result.
		if byRapid && (seed%2 == 0 || !byGopter) {
			first = second
		}
		if byGopter || byRapid {
			smallest := uint64(math.MaxUint64)
			for _, v := range first.Violations {
				smallest = min(smallest, failure.Shrink(t.Context(), subjects, first.Case, v).Step)
			}
			fmt.Println("FIGURE minimize-size", smallest)
		}
	}
}

// lenient lets a rapid check fail without failing the test.
type lenient struct{ testing.TB }

func (lenient) Errorf(string, ...any) {}
func (lenient) Logf(string, ...any)   {}

func rapidAlone(t *testing.T, seed uint64) {
	for name, value := range map[string]string{"seed": fmt.Sprint(seed << 32), "checks": "5000", "shrinktime": shrinkTime.String(), "nofailfile": "true"} {
		if err := flag.Set("rapid."+name, value); err != nil {
			t.Fatal(err)
		}
	}
	var last uint64 // rapid ends by running its smallest failure again
	rapid.Check(lenient{t}, func(t *rapid.T) {
		if last = size(generate.Machine().Draw(t, "case")); last > 0 {
			t.Fatal("violation")
		}
	})
	if last > 0 {
		fmt.Println("FIGURE rapid-size", last)
	}
}

func gopterAlone(seed uint64) {
	var gens []gopter.Gen
	for _, p := range generate.Properties() {
		gens = append(gens, p.Gen)
	}
	parameters := gopter.DefaultTestParametersWithSeed(int64(seed))
	parameters.MinSuccessfulTests = 5000
	var last uint64
	var found time.Time
	prop.ForAll(func(c corpus.Case) bool {
		if last > 0 && time.Since(found) > shrinkTime {
			return true
		}
		n := size(c)
		if last == 0 {
			found = time.Now()
		}
		if n > 0 {
			last = n
		}
		return n == 0
	}, gen.OneGenOf(gens...)).Check(parameters)
	if last > 0 {
		fmt.Println("FIGURE gopter-size", last)
	}
}

// TestInputSize prints the size of the counterexample that Go's fuzzer left.
func TestInputSize(t *testing.T) {
	if os.Getenv("FEHCHECK_INPUT") == "" {
		t.Skip("only the strength command names an input")
	}
	cases, err := fuzz.ReadAll(os.Getenv("FEHCHECK_INPUT"), corpus.Scope{})
	sizes := []uint64{math.MaxUint64}
	for _, c := range cases {
		if n := size(c); n > 0 {
			sizes = append(sizes, n)
		}
	}
	if len(sizes) == 1 {
		t.Fatalf("the input does not fail: %v", err)
	}
	fmt.Println("FIGURE fuzz-size", slices.Min(sizes))
}

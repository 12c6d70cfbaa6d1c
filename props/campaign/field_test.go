package campaign

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// vector is a fault of a kind that published counters have had.
type vector struct {
	Fault   string
	Promise invariant.Promise
	Case    corpus.Case
}

func vectors(t *testing.T) (all []vector) {
	data, err := os.ReadFile("testdata/field.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(data) {
		var v vector
		if err := json.Unmarshal(line, &v); err != nil {
			t.Fatal(err)
		}
		all = append(all, v)
	}
	return all
}

func lazy(h faulty.Habit) check.Subject  { return check.NewSubject("counter", h.New) }
func log(s faulty.Slip) check.Subject    { return check.NewTimedSubject("counter", s.NewLog) }
func ring(s faulty.Slip) check.Subject   { return check.NewTimedSubject("counter", s.NewRing) }
func sketch(s faulty.Slip) check.Subject { return check.NewTimedSubject("counter", s.NewSketch) }

func promising(p invariant.Promise, s check.Subject) check.Subject {
	s.Promise = p
	return s
}

// usual is a plan with all of a default run's sources, and fewer generated cases.
func usual(seed, cases uint64, s check.Subject) Plan {
	return Plan{Subjects: []check.Subject{s}, Stored: append(corpus.Stored(), corpus.StoredTimed()...), Seed: seed, Cases: cases}
}

var fieldFaults = map[string]struct {
	check.Subject
	invariant string
}{
	"a query drops one expired bucket, not all":                   {lazy(faulty.DropsOne), "unread"},
	"a query before the first bit crashes":                        {lazy(faulty.CrashesWhenNew), "no-crash"},
	"room for 16 levels only":                                     {lazy(faulty.SixteenLevels), "no-crash"},
	"events are queued until the next query":                      {lazy(faulty.Queues), "space"},
	"it counts first and evicts after":                            {log(faulty.CountsFirst), "exact"},
	"events of one tick overwrite each other":                     {log(faulty.Overwrites), "exact"},
	"each event puts off the expiry of all":                       {log(faulty.PutsOffExpiry), "exact"},
	"the sum is kept in 32 bits":                                  {log(faulty.Sum32), "exact"},
	"a silence of whole laps clears no slot":                      {ring(faulty.MissesLaps), "slots"},
	"a slot starts at its first call, not on its boundary":        {ring(faulty.Drifts), "slots"},
	"the event that opens a slot is lost":                         {ring(faulty.LosesOpener), "slots"},
	"half of a heavy bucket never expires":                        {sketch(faulty.KeepsHalf), "relative-error"},
	"a weight above 2^32 overflows when it is split into buckets": {sketch(faulty.Overflows), "no-crash"},
}

func TestEachFieldFaultIsRefusedWithACaseNoLongerThanItsOwn(t *testing.T) {
	for _, v := range vectors(t) {
		t.Run(v.Fault, func(t *testing.T) {
			t.Parallel()
			fault := fieldFaults[v.Fault]
			s := promising(v.Promise, fault.Subject)
			if res := check.Run(t.Context(), []check.Subject{s}, v.Case, check.Options{}); res.Tally.Violated[fault.invariant] == 0 {
				t.Errorf("its own case gives %v", res.Violations)
			}
			o := outcomeOf(t, usual(1, 20, s))
			if len(o.Failures) == 0 || o.Failures[0].Invariant != fault.invariant || o.Failures[0].Case.Len() > v.Case.Len() || o.Failures[0].Flaky {
				t.Fatal(o.Failures)
			}
			if f := o.Failures[0]; check.Run(t.Context(), []check.Subject{s}, f.Case, check.Options{}).Tally.Violated[f.Invariant] == 0 {
				t.Error("the case does not replay:", f)
			}
		})
	}
}

// The stored cases were written knowing these faults, so the generators must do without them.
func TestTheGeneratorsAloneFindTheFieldFaultsOnTenSeeds(t *testing.T) {
	for _, v := range vectors(t) {
		if v.Case.Len() > 100 {
			continue // only the far cases go there, and they take no seed
		}
		s := []check.Subject{promising(v.Promise, fieldFaults[v.Fault].Subject)}
		source := generate.New(corpus.Scope{}, v.Case.Timed())
		for seed := range uint64(10) {
			found := false
			for i := uint64(0); i < 300 && !found; i++ {
				c, _ := source.Case(seed, i)
				found = len(check.Run(t.Context(), s, c, check.Options{Period: 64}).Violations) > 0
			}
			if !found {
				t.Errorf("seed %d misses: %s", seed, v.Fault)
			}
		}
	}
}

func TestSoundCountersPass(t *testing.T) {
	sound := map[string]check.Subject{
		"log": promising(invariant.Exact, log(0)), "ring": promising(invariant.Slots, ring(0)),
		"ring as edge": promising(invariant.Edge, ring(0)), "sketch": sketch(0),
	}
	for _, h := range []faulty.Habit{faulty.ExpiresInQuery, faulty.MergesFirst, faulty.Trims} {
		sound[fmt.Sprint("habit ", h)], sound[fmt.Sprint("habit ", h, " with AddZeros")] = lazy(h), check.NewSubject("counter", h.NewSkipping)
	}
	for name, s := range sound {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			o := outcomeOf(t, usual(2, 150, s))
			if checked := o.Tally.Checked; len(o.Failures) > 0 || checked["unread"] == 0 || checked["space"] == 0 || len(o.Unfinished) > 0 {
				t.Error(o.Failures, checked, o.Unfinished)
			}
			if o.Tally.Reached.Time > corpus.MaxTime {
				t.Errorf("time %d is above the limit", o.Tally.Reached.Time)
			}
		})
	}
}

func TestAFaultAtScaleIsRefused(t *testing.T) {
	t.Parallel()
	s := check.PFEH()
	s.New = faulty.Bend{Estimate: func(e float64) float64 { return float64(float32(e)) }}.New
	far := generate.Far(corpus.Scope{}, false, generate.UsualReach)
	res := check.Run(t.Context(), []check.Subject{s}, far[len(far)-1], check.Options{Until: check.Key{Invariant: "matches-reference", Kind: "estimate unlike feh", Counter: "pfeh"}})
	if !slices.ContainsFunc(res.Violations, func(v check.Violation) bool { return v.Invariant == "matches-reference" && v.Count == 1<<24+1 }) {
		t.Error(res.Violations)
	}
}

// A P-FEH that works its spare slots out in 16 bits finds none if it has 2^15 or more.
func TestSpareSlotsIn16BitsAreRefused(t *testing.T) {
	s := check.PFEH()
	s.New = func(cfg impl.Config) (impl.Counter, error) {
		if cfg.Slots() > math.MaxInt16 {
			cfg.MaxOnes = 1
		}
		return pfeh.New(cfg)
	}
	if !slices.ContainsFunc(generate.Far(corpus.Scope{}, false, generate.UsualReach), func(c corpus.Case) bool {
		key := check.Key{Invariant: "matches-reference", Kind: "buckets unlike feh", Counter: "pfeh"}
		return c.K == 4096 && check.Run(t.Context(), []check.Subject{s}, c, check.Options{Until: key}).Tally.Violated[key.Invariant] > 0
	}) {
		t.Error("no far case shows it")
	}
}

func TestTimedFaultsOfClockAndMemory(t *testing.T) {
	for slip, want := range map[faulty.Slip]string{faulty.Time32: "--max-time", faulty.KeepsAll: "FAIL space"} {
		o := outcomeOf(t, usual(1, 20, promising(invariant.Exact, log(slip))))
		if len(o.Failures) == 0 || !strings.Contains(o.Failures[0].String(), want) {
			t.Errorf("no %s in %v", want, o.Failures)
		}
	}
	s := promising(invariant.Exact, log(faulty.Time32))
	s.Scope.MaxTime = 1<<32 - 1
	if o := outcomeOf(t, usual(1, 300, s)); len(o.Failures) > 0 || o.Tally.Reached.Time < 1<<31 {
		t.Error(o.Failures, o.Tally.Reached)
	}
}

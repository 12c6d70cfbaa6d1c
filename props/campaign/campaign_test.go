package campaign

import (
	"math/rand"
	"reflect"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/search"
)

func outcomeOf(t *testing.T, plan Plan) Outcome {
	c := New(plan)
	c.Run(t.Context())
	o := c.Outcome()
	for i := range o.Searches {
		o.Searches[i].Seconds = 0
	}
	return o
}

func TestOutcomeIsTheSameOnAnyNumberOfCoresAndShards(t *testing.T) {
	for _, subjects := range [][]check.Subject{check.Builtin(), {check.NewSubject("counter", faulty.Published.New)}} {
		plan := Plan{Subjects: subjects, Stored: corpus.Stored()[:10], Goals: search.Goals(1, 3, 2, true), Memory: 1 << 20, Seed: 5, Cases: 30, Workers: 1}
		want := outcomeOf(t, plan)
		plan.Workers = 7
		if got := outcomeOf(t, plan); !reflect.DeepEqual(got, want) || got.Generated != 30 {
			t.Errorf("7 workers: %+v\n1 worker: %+v", got, want)
		}
		var sum Outcome
		for plan.Shard, plan.Shards = 1, 3; plan.Shard <= 3; plan.Shard++ {
			sum.Add(outcomeOf(t, plan))
		}
		if !reflect.DeepEqual(sum.Tally, want.Tally) || len(sum.Failures) != len(want.Failures) || len(sum.Searches) != len(want.Searches) {
			t.Errorf("3 shards: %+v\nwhole: %+v", sum.Tally, want.Tally)
		}
	}
}

func TestTheStoredCasesOverflowNarrowIntegers(t *testing.T) {
	t.Parallel()
	for _, fault := range []faulty.Fault{faulty.Clock16, faulty.Window16} {
		o := outcomeOf(t, Plan{Subjects: []check.Subject{check.NewSubject("counter", fault.New)}, Stored: corpus.Stored()})
		if len(o.Failures) == 0 || o.Failures[0].Case.Stream.Len() > 1<<16+1 || o.Failures[0].Case.Stream.Ones() > 2 {
			t.Errorf("fault %d: %v", fault, o.Failures)
		}
	}
}

func TestTheLongStreamsAreValidCases(t *testing.T) {
	c := wrapCase(rand.New(rand.NewSource(1)))
	before := c.Stream.Len() - c.Stream[len(c.Stream)-1].Len()
	if c.Steps() != c.Stream.Len() || before > 1<<32-1<<20 || c.Steps() < 1<<32+1<<20 {
		t.Errorf("%d steps, dense from step %d", c.Steps(), before)
	}
	for _, c := range []corpus.Case{c, wideCase(impl.MaxWindow, rand.New(rand.NewSource(1)))} {
		if _, err := corpus.Parse("long", c.File()); err != nil {
			t.Error(err)
		}
	}
}

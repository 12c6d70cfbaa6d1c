package check

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/impl/timed"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/props/internal/step"
	"github.com/fehcheck/fehcheck/props/invariant"
)

type bend = faulty.Bend

func bent(b bend) Subject { return NewSubject("broken", b.New, FEH()).of(step.Flattened) }

func TestABrokenCounterTripsEachInvariant(t *testing.T) {
	type buckets = []impl.Bucket
	coarse := func(cfg *impl.Config) { cfg.K, cfg.MaxOnes = 1, 1 }
	tests := []struct {
		invariant, kind string
		bend
	}{
		{"relative-error", "too high", bend{Estimate: func(e float64) float64 { return e * 1.2 }}},
		{"relative-error", "too low", bend{Estimate: func(e float64) float64 { return e - 1e-300 }}},
		{"relative-error", "not a number", bend{Estimate: func(float64) float64 { return math.NaN() }}},
		{"relative-error", "interpolated too high", bend{Config: func(cfg *impl.Config) { cfg.Window++ }}},
		{"bounds", "count outside", bend{Bounds: func(lo, hi int) (int, int) { return lo + 1, hi + 1 }}},
		{"bounds", "too wide", bend{Bounds: func(lo, hi int) (int, int) { return lo - 1, hi }}},
		{"bounds", "estimate outside", bend{Estimate: func(e float64) float64 { return e * 1.01 }}},
		{"eh-bound", "error above Last/2", bend{Estimate: func(e float64) float64 { return e * 1.1 }}},
		{"eh-bound", "oldest bucket too large", bend{Config: coarse}},
		{"beside-eh", "before any expiry", bend{Config: coarse}},
		{"beside-eh", "above twice EH's", bend{Config: coarse}},
		{"matches-reference", "buckets unlike feh", bend{Config: func(cfg *impl.Config) { cfg.MaxOnes = 100 }}},
		{"matches-reference", "bounds unlike feh", bend{Bounds: func(lo, hi int) (int, int) { return lo, hi + 1 }}},
		{"matches-reference", "estimate unlike feh", bend{Estimate: math.Floor}},
		{"matches-reference", "unlike a new counter after a reset", bend{NoReset: true}},
		{"tag-order", "tags", bend{Layout: func(l *impl.Layout) { l.Tags[0] &^= 0xff << 16 }}},
		{"tag-order", "free row", bend{Layout: func(l *impl.Layout) { l.Rows[step.TagAt(l, len(l.Rows)-1)].Len = 1 }}},
		{"tag-order", "head or tail", bend{Layout: func(l *impl.Layout) { l.Rows[0].Tail += 2 * uint32(l.Width) }}},
		{"tag-order", "order", bend{Layout: func(l *impl.Layout) { l.Tags[0] ^= uint64(step.TagAt(l, 2)^step.TagAt(l, 3)) * 0x0101 << 16 }}},
		{"tag-order", "layout", bend{Layout: func(l *impl.Layout) { l.TopSpill = 99 }}},
		{"tag-order", "clock", bend{Layout: func(l *impl.Layout) { l.Dropped = 0 }}},
		{"bucket-shape", "size", bend{Buckets: func(b buckets) buckets { b[1].Size *= 3; return b }}},
		{"bucket-shape", "time", bend{Buckets: func(b buckets) buckets { b[1].Age = b[0].Age; return b }}},
		{"bucket-shape", "thin level", bend{Config: coarse}},
		{"bucket-shape", "full level", bend{Config: func(cfg *impl.Config) { cfg.K, cfg.MaxOnes = 12, 1 }}},
		{"bucket-truth", "time", bend{Buckets: func(b buckets) buckets { b[len(b)-1].Age = 0; return b }}},
		{"bucket-truth", "size", bend{Buckets: func(b buckets) buckets { return slices.Delete(b, 1, 2) }}},
		{"bucket-truth", "lost 1s", bend{Buckets: func(b buckets) buckets { return b[:len(b)-1] }}},
		{"slot-budget", "buckets", bend{Config: func(cfg *impl.Config) { cfg.K *= 4 }}},
		{"slot-budget", "rows", bend{Config: func(cfg *impl.Config) { cfg.Window *= 64 }}},
		{"slot-budget", "allocation", bend{Config: coarse}},
		{"batch-equals-steps", "AddOnes", bend{Ones: func(n uint64) uint64 { return n - n/100 }}},
		{"no-crash", "panic: slot N", bend{Add: func() { panic("slot 17") }}},
	}
	c := faulty.Case(600, 8, "1*900 001*400 0*700 1*40")
	c.Stream = append(c.Stream, corpus.Reset, corpus.Ones(5))
	if res := Run(t.Context(), []Subject{bent(bend{})}, c, Options{}); len(res.Violations) > 0 {
		t.Fatalf("without a fault: %v", res.Violations)
	}
	untested := invariant.Names()
	for _, test := range tests {
		res := Run(t.Context(), []Subject{bent(test.bend)}, c, Options{})
		if _, ok := res.Find(Key{test.invariant, test.kind, "broken"}); !ok {
			t.Errorf("%s (%s) is not among %v", test.invariant, test.kind, res.Violations)
		}
		untested = slices.DeleteFunc(untested, func(name string) bool { return name == test.invariant })
	}
	for name, test := range map[string]struct {
		Subject
		corpus.Case
	}{
		"exact":  {promising(invariant.Exact, EH()), c},
		"slots":  {promising(invariant.Slots, EH()), c},
		"edge":   {promising(invariant.Edge, bent(bend{Config: func(cfg *impl.Config) { cfg.Window += 100 }})), c},
		"unread": {NewSubject("broken", faulty.DropsOne.New), c},
		"space":  {NewSubject("broken", faulty.Queues.New), faulty.Case(8, 2, "1*262144")},
	} {
		if res := Run(t.Context(), []Subject{test.Subject}, test.Case, Options{}); res.Tally.Violated[name] == 0 {
			t.Errorf("%s is not among %v", name, res.Violations)
		}
		untested = slices.DeleteFunc(untested, func(other string) bool { return other == name })
	}
	if len(untested) > 0 {
		t.Errorf("no broken counter for %v", untested)
	}
}

func promising(p invariant.Promise, s Subject) Subject {
	s.Promise = p
	return s
}

// fixed is a timed counter that always gives the same answer.
type fixed float64

func (fixed) Add(_, _ uint64) error     { return nil }
func (f fixed) Estimate(uint64) float64 { return float64(f) }

func TestPromisesAreExactAtTheirEdges(t *testing.T) {
	// At time 12, with N=10 and g=4: count(7) is 100, count(10) is 110 and count(14) is 111.
	small, _ := corpus.ParseCalls("2+1 5+10 6+100 12")
	const big = 4095 << 40
	large := corpus.Calls{{Events: 1 << 40, Count: 4095}, {Count: 1}}
	for _, test := range []struct {
		invariant.Promise
		calls       corpus.Calls
		least, most float64
	}{
		{invariant.Exact, small, 110, 110}, {invariant.Slots, small, 100, 110}, {invariant.Edge, small, 100, 111},
		{invariant.Exact, large, big, big}, {invariant.Relative, large, big - big/3, big + big/3},
	} {
		for answer, holds := range map[float64]bool{
			test.least: true, test.most: true, math.Nextafter(test.least, 0): false, math.Nextafter(test.most, math.Inf(1)): false,
		} {
			s := promising(test.Promise, NewTimedSubject("fixed", func(impl.Config) (fixed, error) { return fixed(answer), nil }))
			res := Run(t.Context(), []Subject{s}, corpus.Case{Config: impl.Config{Window: 10, K: 3}, Calls: test.calls}, Options{AsWritten: true})
			if (len(res.Violations) == 0) != holds || res.Tally.Steps != 1 {
				t.Errorf("%s, %v: %v, %v", test.Promise, answer, res.Violations, res.Err)
			}
		}
	}
}

// A stream of bits and its calls must give the same allowed range, across a skipped silence too.
func TestBitsAndCallsAgreeOnWhatIsAllowed(t *testing.T) {
	c := faulty.Case(200, 2, "1*150 011*40 0*250 1 0*9999 1")
	last := func(s Subject) (allowed [][]int) {
		for _, n := range []uint64{150, 270, 400, 500, 521, c.Len()} {
			var f Frame
			Run(t.Context(), []Subject{promising(invariant.Edge, s)}, c.Head(n), Options{Watch: func(frame Frame) { f = frame }, WatchFrom: 1})
			allowed = append(allowed, f.Allowed)
		}
		return allowed
	}
	if bits, calls := last(EH()), last(Timed()); !reflect.DeepEqual(bits, calls) || !slices.Equal(bits[1], []int{68, 230}) {
		t.Error(bits, calls)
	}
}

func TestASumPastTheLimitIsRefused(t *testing.T) {
	c := corpus.Case{Config: impl.Config{Window: 10, K: 1}, Calls: corpus.Calls{{Events: 1 << 40, Count: 4096}}}
	if res := Run(t.Context(), Builtin(), c, Options{}); !errors.Is(res.Err, errSum) || len(res.Violations) > 0 {
		t.Error(res.Err, res.Violations)
	}
}

// lossy is the timed FEH with its oldest bucket a tick too young.
type lossy struct{ *timed.Counter }

func (l lossy) AppendBuckets(dst []impl.Bucket) []impl.Bucket {
	if dst = l.Counter.AppendBuckets(dst); len(dst) > 1 {
		dst[0].Age--
	}
	return dst
}

func TestTimedBucketsMustBeTrue(t *testing.T) {
	s := NewTimedSubject("lossy", func(cfg impl.Config) (lossy, error) {
		c, err := timed.New(cfg)
		return lossy{c}, err
	})
	if res := Run(t.Context(), []Subject{s}, faulty.Case(9, 2, "1001"), Options{}); len(res.Violations) != 1 || res.Violations[0].Invariant != "bucket-truth" {
		t.Error(res.Violations)
	}
}

// The shortcut for buckets that have only aged must not hide one that overstays.
func TestABucketThatOutlivesTheWindowIsSeenAtOnce(t *testing.T) {
	s := bent(bend{Config: func(cfg *impl.Config) { cfg.Window++ }})
	res := Run(t.Context(), []Subject{s}, faulty.Case(9, 2, "1 0*20"), Options{})
	for _, invariant := range []string{"bucket-shape", "bucket-truth"} {
		if v, _ := res.Find(Key{invariant, "time", "broken"}); v.Step != 10 {
			t.Errorf("%s fails at step %d, want 10", invariant, v.Step)
		}
	}
}

// aligned forgets a 1 that comes at an odd time.
type aligned struct {
	*pfeh.Counter
	now int
}

func (a *aligned) Add(bit bool) {
	a.now++
	a.Counter.Add(bit && a.now%2 == 0)
}

func TestLeadingZerosMustNotMatter(t *testing.T) {
	s := NewSubject("aligned", func(cfg impl.Config) (*aligned, error) {
		c, err := pfeh.New(cfg)
		return &aligned{Counter: c}, err
	})
	res := Run(t.Context(), []Subject{s}, faulty.Case(8, 2, "0 1"), Options{})
	if len(res.Violations) != 1 || res.Violations[0].Kind != "changed by leading zeros" {
		t.Error(res.Violations)
	}
}

func TestRelativeErrorIsExactAtItsEdge(t *testing.T) {
	for estimate, holds := range map[float64]bool{4: true, 2: true, math.Nextafter(4, 5): false, math.Nextafter(2, 0): false} {
		s := bent(bend{Estimate: func(e float64) float64 { return map[bool]float64{true: estimate, false: e}[e == 3] }})
		if res := Run(t.Context(), []Subject{s}, faulty.Case(8, 3, "111"), Options{}); (res.Tally.Violated["relative-error"] == 0) != holds {
			t.Errorf("estimate %v of 3 at k 3: %v", estimate, res.Violations)
		}
	}
}

func TestAHangIsAViolation(t *testing.T) {
	s := bent(bend{Add: func() { select {} }})
	res := Run(t.Context(), []Subject{EH(), s}, faulty.Case(8, 2, "1*5"), Options{Patience: 500 * time.Millisecond})
	if v, ok := res.Find(Key{"no-crash", Hang, "broken"}); !ok || v.Step != 1 || !res.Hung {
		t.Error(res.Violations)
	}
}

func TestStoredCasesHoldAtEveryStep(t *testing.T) {
	for _, c := range corpus.Stored() {
		res := Run(t.Context(), Builtin(), c, Options{})
		if len(res.Violations) > 0 || res.Tally.Checked["tag-order"] != c.Steps() {
			t.Errorf("%s: %d of %d steps, %v", c.Why, res.Tally.Steps, c.Steps(), res.Violations)
		}
	}
}

func TestWitnessesOfTheRefutedClaim(t *testing.T) {
	witnesses := 0
	for _, c := range corpus.Stored() {
		if !strings.HasPrefix(c.Why, "At the last step FEH's") {
			continue
		}
		witnesses++
		var end Frame
		tally := Run(t.Context(), Builtin(), c, Options{Watch: func(f Frame) { end = f }}).Tally.Refuted
		plain, _ := end.Reading("eh")
		flat, _ := end.Reading("feh")
		shown := flat.Buckets[0].Size > plain.Buckets[0].Size && tally.LastAbove > 0
		if strings.Contains(c.Why, "error") {
			shown = math.Abs(float64(flat.Estimate)-float64(end.Count)) > float64(plain.Buckets[0].Size)/2 && tally.ErrorAbove > 0 && tally.Worst > 1
		}
		if !shown {
			t.Errorf("%s: %+v, %+v", c.Why, end, tally)
		}
	}
	if witnesses != 2 {
		t.Errorf("%d witnesses", witnesses)
	}
}

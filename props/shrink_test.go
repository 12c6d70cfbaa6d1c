package props

import (
	"context"
	"math/rand"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
)

func shrunk(ctx context.Context, t *testing.T, s Subject, c corpus.Case) Failure {
	t.Helper()
	res := Run(t.Context(), []Subject{s}, c, Options{})
	if len(res.Violations) == 0 {
		t.Fatalf("%v does not fail", c.Config)
	}
	f := Shrink(ctx, []Subject{s}, c, res.Violations[0])
	if v, ok := Run(t.Context(), []Subject{s}, f.Case, Options{}).Find(res.Violations[0].Key); !ok || v.Step != f.Case.Stream.Len() {
		t.Fatalf("%v does not fail alike at its last step", f.Case)
	}
	return f
}

func longCase() corpus.Case {
	stream := corpus.Stream{noise(rand.New(rand.NewSource(1)), 94_999, 0.4), corpus.Ones(1), corpus.Zeros(5000)}
	return corpus.Case{Config: impl.Config{Window: 5000, K: 2}, Stream: stream}
}

func TestShrink(t *testing.T) {
	// No tiny case shows this one, so the window and the stream must shrink together.
	tooLongFrom100 := NewSubject("counter", func(cfg impl.Config) (*faulty.Counter, error) {
		if cfg.Window < 100 {
			return faulty.Fault(0).New(cfg)
		}
		return faulty.TooLong.New(cfg)
	})
	for _, test := range []struct {
		Subject
		from corpus.Case
		want string
	}{
		{tooLong, longCase(), "window 1, k 1: 1 0"},
		{tooLongFrom100, longCase(), "window 100, k 1: 1 0*100"},
		{NewSubject("counter", faulty.Window16.New), caseOf(70_000, 4, "0*50 1*9000"), "window 65536, k 2: 1"},
	} {
		if f := shrunk(t.Context(), t, test.Subject, test.from); f.Case.String() != test.want {
			t.Errorf("%v, want %s", f.Case, test.want)
		}
	}
}

func TestShrinkKeepsTheBatchThatFails(t *testing.T) {
	s := bend{ones: func(n uint64) uint64 { return n - n/100 }}.subject()
	if f := shrunk(t.Context(), t, s, caseOf(600, 8, "01*50 1*900")); f.Case.Stream.String() != "1*100" || f.Shortest {
		t.Error(f)
	}
}

func TestAnInterruptKeepsTheBestSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if f := shrunk(ctx, t, tooLong, longCase()); f.Case.Window != 5000 || f.Shortest {
		t.Error(f)
	}
}

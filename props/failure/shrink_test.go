package failure

import (
	"context"
	"math/rand"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/props/check"
)

func shrunk(ctx context.Context, t *testing.T, s check.Subject, c corpus.Case) Failure {
	t.Helper()
	res := check.Run(t.Context(), []check.Subject{s}, c, check.Options{})
	if len(res.Violations) == 0 {
		t.Fatalf("%v does not fail", c.Config)
	}
	f := Shrink(ctx, []check.Subject{s}, c, res.Violations[0])
	if v, ok := check.Run(t.Context(), []check.Subject{s}, f.Case, check.Options{}).Find(res.Violations[0].Key); !ok || v.Step != f.Case.Stream.Len() {
		t.Fatalf("%v does not fail alike at its last step", f.Case)
	}
	return f
}

var tooLong = check.NewSubject("counter", faulty.TooLong.New)

func longCase() corpus.Case {
	stream := corpus.Stream{shape.Noise(rand.New(rand.NewSource(1)), 94_999, 0.4), corpus.Ones(1), corpus.Zeros(5000)}
	return corpus.Case{Config: impl.Config{Window: 5000, K: 2}, Stream: stream}
}

func TestShrink(t *testing.T) {
	// No tiny case shows this one, so the window and the stream must shrink together.
	tooLongFrom100 := check.NewSubject("counter", func(cfg impl.Config) (*faulty.Counter, error) {
		if cfg.Window < 100 {
			return faulty.Fault(0).New(cfg)
		}
		return faulty.TooLong.New(cfg)
	})
	for _, test := range []struct {
		check.Subject
		from corpus.Case
		want string
	}{
		{tooLong, longCase(), "window 1, k 1: 1 0"},
		{tooLongFrom100, longCase(), "window 100, k 1: 1 0*100"},
		{check.NewSubject("counter", faulty.Window16.New), faulty.Case(70_000, 4, "0*50 1*9000"), "window 65536, k 2: 1"},
	} {
		if f := shrunk(t.Context(), t, test.Subject, test.from); f.Case.String() != test.want {
			t.Errorf("%v, want %s", f.Case, test.want)
		}
	}
}

func TestShrinkKeepsTheBatchThatFails(t *testing.T) {
	s := bent(faulty.Bend{Ones: func(n uint64) uint64 { return n - n/100 }})
	if f := shrunk(t.Context(), t, s, faulty.Case(600, 8, "01*50 1*900")); f.Case.Stream.String() != "1*100" || f.Shortest {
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

// bent is P-FEH as a subject, with a bend.
func bent(b faulty.Bend) check.Subject {
	s := check.PFEH()
	s.New = b.New
	return s
}

package check

import (
	"errors"
	"fmt"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/eh"
	"github.com/fehcheck/fehcheck/impl/feh"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/impl/timed"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// EH is the plain exponential histogram.
func EH() Subject { return NewSubject("eh", eh.New).of(step.Classic) }

// FEH is the plain flattened exponential histogram.
func FEH() Subject { return NewSubject("feh", feh.New).of(step.Flattened) }

// PFEH is the tuned flattened exponential histogram, with FEH as its reference.
func PFEH() Subject { return NewSubject("pfeh", pfeh.New, FEH()).of(step.Flattened) }

// Buffered is the P-FEH that holds bits back, with FEH as its reference.
func Buffered() Subject {
	s := NewSubject("buffered", pfeh.NewBuffered, FEH()).of(step.Flattened)
	s.searchable = false // its state includes the bits that it holds back
	return s
}

// Timed is the timed FEH. Its reference is another that gets each add in parts.
func Timed() Subject {
	s := NewTimedSubject("timed", timed.New, NewTimedSubject("timed-in-parts", func(cfg impl.Config) (inParts, error) {
		c, err := timed.New(cfg)
		return inParts{c}, err
	}))
	s.family = step.Flattened
	return s
}

// inParts adds up to 256 events as single pushes. Of more, it adds the rest in two halves.
type inParts struct{ *timed.Counter }

func (c inParts) Add(t, n uint64) (err error) {
	singles := min(n, 256)
	for i := uint64(0); i < singles && err == nil; i++ {
		err = c.Counter.Add(t, 1)
	}
	if rest := n - singles; rest > 0 {
		err = errors.Join(err, c.Counter.Add(t, rest/2), c.Counter.Add(t, rest-rest/2))
	}
	return err
}

// Builtin returns the project's own counters.
func Builtin() []Subject { return []Subject{EH(), FEH(), PFEH(), Buffered(), Timed()} }

// Lookup returns the built-in counter of that name.
func Lookup(name string) (Subject, error) {
	var names []string
	for _, s := range Builtin() {
		if s.Name == name {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Subject{}, fmt.Errorf("no implementation is called %q: choose from %s", name, strings.Join(names, ", "))
}

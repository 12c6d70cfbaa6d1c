package check

import (
	"fmt"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/eh"
	"github.com/fehcheck/fehcheck/impl/feh"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// Subject is an implementation to check.
type Subject struct {
	// Name tells the subject from the others in a run.
	Name string
	// New returns an empty counter. An error skips the case.
	New func(impl.Config) (impl.Counter, error)
	// References are implementations that this one must match, in buckets,
	// bounds and estimates, as far as both offer them.
	References []Subject
	// Remote is set if the counters live in another process, which keeps its own time limit.
	Remote bool

	family step.Family
}

// NewSubject makes a subject of any counter's constructor.
func NewSubject[C impl.Counter](name string, newCounter func(impl.Config) (C, error), references ...Subject) Subject {
	return Subject{
		Name:       name,
		New:        func(cfg impl.Config) (impl.Counter, error) { return newCounter(cfg) },
		References: references,
	}
}

func (s Subject) of(f step.Family) Subject {
	s.family = f
	return s
}

// Own reports whether s is one of the project's own counters.
func (s Subject) Own() bool { return s.family != step.Foreign }

// EH is the plain exponential histogram.
func EH() Subject { return NewSubject("eh", eh.New).of(step.Classic) }

// FEH is the plain flattened exponential histogram.
func FEH() Subject { return NewSubject("feh", feh.New).of(step.Flattened) }

// PFEH is the tuned flattened exponential histogram, with FEH as its reference.
func PFEH() Subject { return NewSubject("pfeh", pfeh.New, FEH()).of(step.Flattened) }

// Builtin returns the project's own counters.
func Builtin() []Subject { return []Subject{EH(), FEH(), PFEH()} }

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

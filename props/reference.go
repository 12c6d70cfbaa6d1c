package props

import (
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
)

// Subject is an implementation to check, or to compare another with.
type Subject = check.Subject

// NewSubject makes a subject of any counter's constructor.
func NewSubject[C impl.Counter](name string, newCounter func(impl.Config) (C, error), references ...Subject) Subject {
	return check.NewSubject(name, newCounter, references...)
}

// EH is the plain exponential histogram.
func EH() Subject { return check.EH() }

// FEH is the plain flattened exponential histogram.
func FEH() Subject { return check.FEH() }

// PFEH is the tuned flattened exponential histogram, with FEH as its reference.
func PFEH() Subject { return check.PFEH() }

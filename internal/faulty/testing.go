package faulty

import (
	"fmt"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
)

// Case returns a case for a test. It panics if the words are not a stream.
func Case(window, k int, words string) corpus.Case {
	s, err := corpus.ParseStream(words)
	if err != nil {
		panic(err)
	}
	return corpus.Case{Config: impl.Config{Window: window, K: k}, Stream: s}
}

// Recorder takes a test's failures and its log in its place.
type Recorder struct {
	testing.TB
	Errors int
	Text   string
}

// Errorf implements [testing.TB].
func (r *Recorder) Errorf(format string, args ...any) { r.Error(fmt.Sprintf(format, args...)) }

// Error implements [testing.TB].
func (r *Recorder) Error(args ...any) {
	r.Errors++
	r.Text += fmt.Sprintln(args...)
}

// Logf implements [testing.TB].
func (r *Recorder) Logf(format string, args ...any) { r.Text += fmt.Sprintf(format+"\n", args...) }

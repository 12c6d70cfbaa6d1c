package fuzz

import (
	"flag"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/props/check"
)

// TestMain sends -fuzz straight to its target. Go would first run the other
// targets' seeds, and stop at a fault that they find, with no input stored.
func TestMain(m *testing.M) {
	flag.Parse()
	if run := flag.Lookup("test.run"); fuzzing() && run.Value.String() == "" {
		_ = run.Value.Set("^$")
	}
	m.Run()
}

func own(subjects ...check.Subject) *harness { return &harness{subjects: subjects, own: true} }

// FuzzEH checks EH against the oracle.
func FuzzEH(f *testing.F) { own(check.EH()).fuzz(f) }

// FuzzFEH checks FEH against the oracle and beside EH.
func FuzzFEH(f *testing.F) { own(check.FEH()).fuzz(f) }

// FuzzPFEH checks P-FEH against FEH, with its tags.
func FuzzPFEH(f *testing.F) { own(check.PFEH()).fuzz(f) }

// FuzzBuffered checks the P-FEH that holds bits back against FEH.
func FuzzBuffered(f *testing.F) { own(check.Buffered()).fuzz(f) }

// FuzzTimed checks the timed FEH against the timed oracle, and its adds against single pushes.
func FuzzTimed(f *testing.F) { own(check.Timed()).fuzz(f) }

// FuzzEmpty measures how many inputs Go's fuzzer could run in this binary.
func FuzzEmpty(f *testing.F) {
	f.Fuzz(func(*testing.T, []byte) {})
}

// FuzzAlone measures the fuzzer by itself: the three plain counters with no seeds,
// and no shrinking but Go's own.
func FuzzAlone(f *testing.F) {
	limitMinimizing()
	subjects := check.Those(check.Builtin(), check.Subject.Searchable, true)
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, c := range (stored{ofBytes, [2]string{string(data)}}).quick(corpus.Scope{}) {
			if res := check.Run(t.Context(), subjects, c.Case, check.Options{}); len(res.Violations) > 0 {
				t.Fatal(res.Violations[0])
			}
		}
	})
}

// FuzzBatch checks P-FEH's batches against its single steps. It leaves the other
// counters out, so that all the coverage it is guided by is P-FEH's.
func FuzzBatch(f *testing.F) { own(check.NewSubject("pfeh", pfeh.New)).fuzz(f) }

// FuzzMachine drives rapid's state machine with the fuzzer's bytes.
func FuzzMachine(f *testing.F) {
	h := own(check.Those(check.Builtin(), check.Subject.Timed, false)...)
	h.start(f, ofDraws)
	f.Fuzz(func(t *testing.T, data string) { h.run(t, "FuzzMachine", stored{ofDraws, [2]string{data}}) })
}

// FuzzInputFile checks that no file in Go's format crashes the reader.
func FuzzInputFile(f *testing.F) {
	f.Add("go test fuzz v1\n[]byte(\"\\x07\\x01\\x00\\xf9\")\n")
	f.Add("go test fuzz v1\nstring(\"0123456789abcdef\")\n")
	f.Fuzz(func(t *testing.T, file string) {
		s, err := parseInput("input", file)
		if err != nil && !strings.HasPrefix(err.Error(), "input:") {
			t.Errorf("the error does not name the file: %v", err)
		}
		for _, c := range s.all(corpus.Scope{}) {
			if c.Validate() != nil || c.Len() == 0 {
				t.Errorf("not a valid case: %v", c)
			}
		}
	})
}

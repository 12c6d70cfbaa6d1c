package fuzz

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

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

// FuzzBatch checks P-FEH's batches against its single steps. It leaves the other
// counters out, so that all the coverage it is guided by is P-FEH's.
func FuzzBatch(f *testing.F) { own(check.NewSubject("pfeh", pfeh.New)).fuzz(f) }

// FuzzMachine drives rapid's state machine with the fuzzer's bytes.
func FuzzMachine(f *testing.F) {
	// rapid's draws cannot be worked out from a case, so each stored case seeds them.
	limitMinimizing()
	seeds := map[string]bool{}
	for _, c := range corpus.Stored() {
		var seed [32]byte
		copy(seed[:], c.ID())
		draws := make([]byte, 1024)
		_, _ = rand.NewChaCha8(seed).Read(draws)
		f.Add(string(draws))
		seeds[string(draws)] = true
	}
	h := own(check.Builtin()...)
	f.Fuzz(func(t *testing.T, data string) {
		rapid.MakeFuzz(func(rt *rapid.T) {
			report := h.check(t.Context(), drawCase(rt))
			if report == "" {
				return
			}
			if seeds[data] {
				report += keepSeed("FuzzMachine", fmt.Sprintf("string(%q)", data))
			}
			rt.Fatal(report + h.next("FuzzMachine"))
		})(t, padDraws(data))
	})
}

// FuzzInputFile checks that no file in Go's format crashes the reader.
func FuzzInputFile(f *testing.F) {
	f.Add("go test fuzz v1\n[]byte(\"\\x07\\x01\\x00\\xf9\")\n")
	f.Add("go test fuzz v1\nstring(\"0123456789abcdef\")\n")
	f.Fuzz(func(t *testing.T, file string) {
		c, err := parseInput("input", file)
		if err != nil && !strings.HasPrefix(err.Error(), "input:") {
			t.Errorf("the error does not name the file: %v", err)
		}
		if err == nil && (c.Validate() != nil || c.Stream.Len() == 0) {
			t.Errorf("not a valid case: %v", c)
		}
	})
}

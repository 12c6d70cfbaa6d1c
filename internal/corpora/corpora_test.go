package corpora

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/fuzz"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/props/check"
)

func TestTwoHundredFailuresOfThreeKindsAreThreeCases(t *testing.T) {
	dir := t.TempDir()
	write := func(name string, data []byte) {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for i := range uint64(200) {
		n := 10 + i
		c := corpus.Case{Config: impl.Config{Window: int(n), K: 2 + int(i%5)}, Stream: []corpus.Stream{
			{corpus.Zeros(n), corpus.Ones(i + 1)},
			{corpus.Ones(i + 1), corpus.Zeros(n)},
			{corpus.Ones(i + 1), corpus.Zeros(n + 7), corpus.Ones(3)},
		}[i%3]}
		if i%2 == 0 {
			write(fmt.Sprint(i, ".json"), c.File())
		} else {
			write(fmt.Sprint(i), fmt.Appendf(nil, "go test fuzz v1\n[]byte(%q)\n", fuzz.Encode(c)))
		}
	}
	write("100-unreadable.json", []byte(`{"version": 1,`))
	write("passes.json", corpus.Case{Config: impl.Config{Window: 5, K: 2}, Stream: corpus.Stream{corpus.Ones(3)}}.File())
	write(".hidden", nil)

	subjects := []check.Subject{check.NewSubject("counter", faulty.Published.New)}
	inputs := Run(t.Context(), subjects, []string{dir}, 1e6)
	var got []string
	for _, m := range Minimize(t.Context(), subjects, inputs) {
		got = append(got, fmt.Sprint(len(m.Inputs), " ", m.Case))
	}
	if want := []string{"133 window 1, k 1: 0", "133 window 1, k 1: 1 0", "66 window 1, k 1: 1 0 0 1"}; !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
	for _, in := range inputs {
		if (in.Problem != nil) != strings.Contains(in.Path, "unreadable") || in.Passed() != strings.HasSuffix(in.Path, "passes.json") {
			t.Errorf("%s: passed %v, problem %v", in.Path, in.Passed(), in.Problem)
		}
	}
}

func TestDistillKeepsEverySituation(t *testing.T) {
	inputs := Run(t.Context(), check.Builtin(), []string{"../../corpus/cases"}, 1e6)
	picked, reached := Distill(inputs)
	if all := slices.Sorted(maps.Keys(situations(inputs))); !slices.Equal(reached, all) || len(picked) > len(inputs)/3 {
		t.Errorf("%d of %d cases reach %v, not %v", len(picked), len(inputs), reached, all)
	}
}

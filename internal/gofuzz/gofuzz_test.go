package gofuzz

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestJudge(t *testing.T) {
	const fuzzed = "fuzz: elapsed: 3s, execs: 1200 (400/sec), new interesting: 1 (total: 9)\n"
	for _, test := range []struct {
		output string
		passed bool
		want   Status
	}{
		{fuzzed + "PASS\n", true, Clean},
		{fuzzed + "--- FAIL: FuzzEH\n    Failing input written to testdata/fuzz/FuzzEH/ab\n", false, Found},
		{"failure while testing seed corpus entry: FuzzEH/seed#3\n", false, Found},
		{fuzzed + "--- FAIL: FuzzEH (3.00s)\n    context deadline exceeded\nFAIL\n", false, Inconclusive},
		{"testing: warning: no fuzz tests to fuzz\nPASS\n", true, Inconclusive},
		{"FAIL [build failed]\n", false, Inconclusive},
	} {
		if got := judge(test.output, test.passed); got.Status != test.want {
			t.Errorf("%q: status %d, want %d", test.output, got.Status, test.want)
		}
	}
}

func TestTheNightlyWorkflowNamesEveryTarget(t *testing.T) {
	workflow, err := os.ReadFile("../../.github/workflows/nightly.yml")
	if err != nil {
		t.Fatal(err)
	}
	var targets []string
	err = filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := os.ReadFile(path)
		for _, match := range regexp.MustCompile(`(?m)^func (Fuzz\w+)`).FindAllSubmatch(source, -1) {
			targets = append(targets, string(match[1]))
		}
		return err
	})
	named := regexp.MustCompile(`Fuzz\w+`).FindAllString(string(workflow), -1)
	if slices.Sort(targets); err != nil || !slices.Equal(targets, slices.Sorted(slices.Values(append(named, yardsticks...)))) {
		t.Errorf("the source has %v, the workflow %v (%v)", targets, named, err)
	}
}

// With go-version-file, setup-go would install exactly the release in go.mod, and never a later patch.
func TestTheWorkflowsTakeTheLatestPatchOfGo(t *testing.T) {
	mod, err := os.ReadFile("../../go.mod")
	if err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprintf("go-version: %q\n          check-latest: true", regexp.MustCompile(`(?m)^go (\d+\.\d+)`).FindSubmatch(mod)[1])
	for _, name := range []string{"nightly", "pull-request"} {
		data, err := os.ReadFile("../../.github/workflows/" + name + ".yml")
		if s := string(data); err != nil || strings.Count(s, want) != strings.Count(s, "setup-go@") || strings.Contains(s, "pull_request.base.sha") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// Package gofuzz runs native fuzz targets through the go command, which takes
// only one at a time.
package gofuzz

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fehcheck/fehcheck/internal/procgroup"
)

// Target is a fuzz function in a package.
type Target struct {
	Name string
	// Dir is the package's folder, relative to the module's root.
	Dir string
}

// Inputs returns the folder in which Go stores the target's failing inputs.
func (t Target) Inputs() string { return filepath.Join(t.Dir, "testdata", "fuzz", t.Name) }

// Status is how a target's run ended.
type Status int

// The statuses.
const (
	Clean Status = iota
	// Found means that an input fails.
	Found
	// Inconclusive means that go test failed with no input to blame, as it can at
	// the end of -fuzztime, or that it passed without fuzzing.
	Inconclusive
)

// Outcome is the result of one target.
type Outcome struct {
	Status Status
	// Execs is the last count of inputs that Go printed.
	Execs  string
	Output string
}

// yardsticks are the targets that only measure Go's fuzzer. They check nothing that others do not.
var yardsticks = []string{"FuzzAlone", "FuzzEmpty"}

// others are the targets whose inputs are no cases.
var others = []string{"FuzzEmpty", "FuzzInputFile", "FuzzCaseFile", "FuzzCertificate", "FuzzServe", "FuzzTrace"}

// HoldsNoCases reports whether dir is where Go keeps the inputs of one of this
// module's targets that fuzz a reader, and not a counter.
func HoldsNoCases(dir string) bool { return slices.Contains(others, filepath.Base(dir)) }

// List returns the fuzz targets of the module at root, except the yardsticks.
func List(ctx context.Context, root, module string) (targets []Target, err error) {
	out, err := procgroup.Output(ctx, root, "go", "test", "-list", "^Fuzz", "./...")
	if err != nil {
		return nil, fmt.Errorf("cannot list the fuzz targets: %w\n%s", err, out)
	}
	var names []string
	for line := range strings.Lines(string(out)) {
		switch fields := strings.Fields(line); {
		case len(fields) == 1 && strings.HasPrefix(line, "Fuzz"):
			names = append(names, fields[0])
		case len(fields) > 1 && fields[0] == "ok":
			for _, name := range names {
				if !slices.Contains(yardsticks, name) {
					targets = append(targets, Target{name, "." + strings.TrimPrefix(fields[1], module)})
				}
			}
			names = nil
		}
	}
	return targets, nil
}

// Run fuzzes one target for the given time.
func Run(ctx context.Context, root string, t Target, budget time.Duration) Outcome {
	// Go would spend up to a minute minimizing each new input. The suite's own shrinker does better.
	out, err := procgroup.Output(ctx, root, "go", "test", t.Dir, "-run", "^$", "-fuzz", "^"+t.Name+"$", "-fuzztime", budget.String(), "-fuzzminimizetime", "20x")
	outcome := judge(string(out), err == nil)
	if ctx.Err() != nil && outcome.Status == Clean {
		outcome.Status = Inconclusive
	}
	return outcome
}

var (
	execs   = regexp.MustCompile(`execs: ([1-9][0-9]*)`)
	blamed  = regexp.MustCompile(`Failing input written to|failure while testing seed corpus entry`)
	elapsed = regexp.MustCompile(`(?m)^fuzz: elapsed.*\n`)
)

func judge(output string, passed bool) Outcome {
	o := Outcome{Status: Inconclusive, Execs: "0", Output: elapsed.ReplaceAllString(output, "")}
	counts := execs.FindAllStringSubmatch(output, -1)
	if len(counts) > 0 {
		o.Execs = counts[len(counts)-1][1]
	}
	if passed && len(counts) > 0 {
		o.Status = Clean
	} else if !passed && blamed.MatchString(output) {
		o.Status = Found
	}
	return o
}

// Cache returns the folder in which Go keeps the interesting inputs of a package.
func Cache(ctx context.Context, importPath string) (string, error) {
	out, err := exec.CommandContext(ctx, "go", "env", "GOCACHE").Output()
	if err != nil {
		return "", fmt.Errorf("cannot find Go's fuzz cache: %w", err)
	}
	return filepath.Join(strings.TrimSpace(string(out)), "fuzz", filepath.FromSlash(importPath)), nil
}

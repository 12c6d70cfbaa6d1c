// Command strength measures what the suite would catch, by building it over
// changed copies of the counters' real source. Run it in the checkout:
//
//	go run ./tools/strength mutants    writes reports/mutation.md
//	go run ./tools/strength faults     writes docs/faults.md
//
// A regular expression after either word picks some of them, and prints the
// report instead of writing it.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/internal/overlay"
	"github.com/fehcheck/fehcheck/internal/revision"
)

// errShort is a finished measurement that falls short of what the report claims.
var errShort = errors.New("the suite falls short")

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "strength:", err)
		if errors.Is(err, errShort) {
			os.Exit(1)
		}
		os.Exit(2)
	}
}

func run(args []string) error {
	if len(args) < 1 || len(args) > 2 || args[0] != "mutants" && args[0] != "faults" {
		return errors.New("usage: strength mutants|faults [REGEXP]")
	}
	only, err := regexp.Compile(append(args, "")[1])
	if err != nil {
		return err
	}
	root, err := revision.Root()
	if err != nil {
		return err
	}
	measure, name := measureMutants, "reports/mutation.md"
	if args[0] == "faults" {
		measure, name = measureFaults, "docs/faults.md"
	}
	report, err := measure(root, only)
	if len(args) == 2 || report == "" {
		fmt.Print(report)
		return err
	}
	fmt.Println("writing " + name)
	return errors.Join(err, files.Replace(filepath.Join(root, name), []byte(report)))
}

// errBuild is a changed source that does not compile.
var errBuild = errors.New("does not compile")

// bench is a folder in which the trial package is built over changed sources.
type bench struct{ root, dir string }

func withBench(root string, f func(bench) error) error {
	dir, err := os.MkdirTemp("", "fehcheck-strength-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	return f(bench{root, dir})
}

func (b bench) build(sources map[string][]byte, flags ...string) error {
	flag, err := overlay.Write(b.root, b.dir, sources)
	if err != nil {
		return err
	}
	// Compiling takes far longer than a kill, and is quicker without inlining and debug data.
	cmd := exec.Command("go", append(append([]string{"test", "-c", "-vet=off", "-ldflags=-s -w", "-gcflags=" + revision.Module + "/...=-dwarf=false -l", "-o", b.binary(), flag}, flags...), "./tools/strength/trial")...)
	cmd.Dir = b.root
	if out, err := cmd.CombinedOutput(); err != nil {
		if regexp.MustCompile(`\.go:\d+:\d+: `).Match(out) {
			err = errBuild
		}
		return fmt.Errorf("%w\n%s", err, out)
	}
	return nil
}

func (b bench) binary() string { return filepath.Join(b.dir, "trial.test") }

// run runs the trial package's tests.
func (b bench) run(limit time.Duration, env string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, b.binary(), args...)
	cmd.Dir, cmd.Env = b.dir, append(os.Environ(), env)
	out, err := cmd.CombinedOutput()
	return string(out), errors.Join(ctx.Err(), err)
}

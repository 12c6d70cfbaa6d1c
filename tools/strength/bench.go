package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"github.com/fehcheck/fehcheck/internal/overlay"
	"github.com/fehcheck/fehcheck/internal/revision"
)

const (
	trialPackage   = "./tools/strength/trial"
	figuresPackage = "./tools/strength/figures"
	fuzzPackage    = "./fuzz"
)

// errBuild is a changed source that does not compile.
var errBuild = errors.New("does not compile")

// bench is a folder in which test packages are built over changed sources.
type bench struct{ root, dir string }

func withBench(root string, f func(bench) error) error {
	dir, err := os.MkdirTemp("", "fehcheck-strength-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	return f(bench{root, dir})
}

func (b bench) build(pkg string, sources map[string][]byte, flags ...string) error {
	// The real file embeds every counter's source, so that all packages would compile again.
	sources = maps.Clone(sources)
	if sources == nil {
		sources = map[string][]byte{}
	}
	sources["impl/source.go"] = []byte("package impl\nimport \"embed\"\nvar Source embed.FS\n")
	overlaid, err := overlay.Write(b.root, b.dir, sources)
	if err != nil {
		return err
	}
	// Compiling takes far longer than a kill, and is quicker without debug data.
	cmd := exec.Command("go", append(append([]string{"test", "-c", "-vet=off", "-ldflags=-s -w", "-gcflags=" + revision.Module + "/...=-dwarf=false", "-o", b.binary(pkg), overlaid}, flags...), pkg)...)
	cmd.Dir = b.root
	if out, err := cmd.CombinedOutput(); err != nil {
		if regexp.MustCompile(`\.go:\d+:\d+: `).Match(out) {
			err = errBuild
		}
		return fmt.Errorf("%w\n%s", err, out)
	}
	return nil
}

func (b bench) binary(pkg string) string { return filepath.Join(b.dir, filepath.Base(pkg)+".test") }

// run runs the tests of a package that has been built.
func (b bench) run(pkg string, limit time.Duration, env string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, b.binary(pkg), args...)
	cmd.Dir, cmd.Env = b.dir, append(os.Environ(), env)
	out, err := cmd.CombinedOutput()
	return string(out), errors.Join(ctx.Err(), err)
}

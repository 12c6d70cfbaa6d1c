// Package corpora works on folders of cases: it loads, minimizes and distills them.
package corpora

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/fuzz"
	"github.com/fehcheck/fehcheck/internal/gofuzz"
	"github.com/fehcheck/fehcheck/internal/progress"
	"github.com/fehcheck/fehcheck/props/check"
)

// reportFile matches what lies beside the failures in certify's folder, and is no case.
var reportFile = regexp.MustCompile(`^certificate(-baseline[-0-9]*)?\.(json|html|md)$`)

// Input is one file, and what a run of it found.
type Input struct {
	Path string
	// Result.Case is set as soon as the file is read.
	check.Result
	// Problem says why the file could not be read or run. It names the file.
	Problem error
}

// list returns the files that the paths name, and those in the folders, at any
// depth and except hidden ones and the inputs of fuzz targets that take no cases.
func list(paths []string) (inputs []Input) {
	for _, root := range paths {
		if info, err := os.Stat(root); err != nil || !info.IsDir() {
			inputs = append(inputs, Input{Path: root})
			continue
		}
		before := len(inputs)
		// The separator makes the walk enter a root that is a link. The function returns no error.
		start := filepath.Clean(root) + string(filepath.Separator)
		_ = filepath.WalkDir(start, func(path string, d fs.DirEntry, err error) error {
			hidden := path != start && strings.HasPrefix(filepath.Base(path), ".")
			switch {
			case err != nil:
				inputs = append(inputs, Input{Path: path, Problem: err})
			case d.IsDir() && (hidden || path != start && gofuzz.HoldsNoCases(path)):
				return fs.SkipDir
			case hidden || d.IsDir() || reportFile.MatchString(d.Name()):
			case d.Type()&^fs.ModeSymlink != 0:
				inputs = append(inputs, Input{Path: path, Problem: fmt.Errorf("%s: not a regular file", path)})
			default:
				inputs = append(inputs, Input{Path: path})
			}
			return nil
		})
		if len(inputs) == before {
			inputs = append(inputs, Input{Path: root, Problem: fmt.Errorf("%s: the folder holds no cases", root)})
		}
	}
	return inputs
}

// Run reads and runs every input, on every core. One that cannot be read does not stop the rest.
func Run(ctx context.Context, subjects []check.Subject, paths []string, maxSteps uint64) []Input {
	inputs := list(paths)
	var done atomic.Int64
	defer progress.Show(func() string { return fmt.Sprintf("ran %d of %d files", done.Load(), len(inputs)) })()
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range inputs {
		group.Go(func() error {
			inputs[i].run(ctx, subjects, maxSteps)
			done.Add(1)
			return nil
		})
	}
	_ = group.Wait() // each input keeps its own error
	return inputs
}

func (in *Input) run(ctx context.Context, subjects []check.Subject, maxSteps uint64) {
	if in.Problem != nil {
		return
	}
	var cases []corpus.Case
	if cases, in.Problem = fuzz.ReadAll(in.Path, subjects[0].Scope); in.Problem != nil {
		return
	}
	// Of an input's cases the first stands, unless only another fails.
	in.Case, in.Err = cases[0], context.Cause(ctx)
	for i := 0; i < len(cases) && in.Err == nil && len(in.Violations) == 0; i++ {
		res := check.Run(ctx, subjects, cases[i], check.Options{MaxSteps: maxSteps})
		if i == 0 || len(res.Violations) > 0 || in.Tally.Steps == 0 && res.Err == nil {
			in.Result = res
		}
	}
	switch {
	case in.Err != nil && ctx.Err() == nil && !errors.Is(in.Err, check.ErrSteps):
		in.Problem = fmt.Errorf("%s: %w", in.Path, in.Err)
	case in.Err != nil && ctx.Err() == nil:
		in.Problem = fmt.Errorf("%s: %w (--max-steps raises it)", in.Path, in.Err)
	case in.Case.Len() == 0:
		in.Problem = fmt.Errorf("%s: the case has no steps, so there is nothing to check", in.Path)
	}
}

// Passed reports whether the input ran to its end with no violation.
func (in Input) Passed() bool {
	return in.Problem == nil && in.Err == nil && len(in.Violations) == 0 && in.Tally.Steps > 0
}

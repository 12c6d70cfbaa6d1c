package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/internal/gofuzz"
	"github.com/fehcheck/fehcheck/internal/progress"
	"github.com/fehcheck/fehcheck/internal/revision"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
)

func fuzzCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fuzz [TARGET...]",
		Short: "Run the native fuzz targets in turn, and minimize what they find",
		Long: `Run the checkout's native fuzz targets one after another, each for an equal share
of the time. A target that fails with no failing input is run once more; if it
does so again it is inconclusive, and the exit status is 2.`,
		Example: `  fehcheck fuzz --time 10m
  fehcheck fuzz --time 1m FuzzPFEH FuzzBatch`,
	}
	budget := cmd.Flags().Duration("time", 2*time.Minute, "the time for all targets together")
	out := cmd.Flags().String("out", defaultOut, "write the minimized cases in `DIR`/failures")
	cmd.RunE = interruptible(func(ctx context.Context, names []string) error {
		if *budget <= 0 {
			return errors.New("--time must be above 0")
		}
		root, err := revision.Root()
		if err != nil {
			return err
		}
		targets, err := gofuzz.List(ctx, root, revision.Module)
		if err != nil {
			return err
		}
		for _, name := range names {
			if !slices.ContainsFunc(targets, func(t gofuzz.Target) bool { return t.Name == name }) {
				return fmt.Errorf("no fuzz target is called %q", name)
			}
		}
		targets = slices.DeleteFunc(targets, func(t gofuzz.Target) bool { return len(names) > 0 && !slices.Contains(names, t.Name) })
		if len(targets) == 0 {
			return errors.New("the checkout has no fuzz targets")
		}
		return fuzzAll(ctx, root, targets, max(time.Second, *budget/time.Duration(len(targets))), filepath.Join(*out, "failures"))
	})
	return cmd
}

func fuzzAll(ctx context.Context, root string, targets []gofuzz.Target, each time.Duration, out string) (status error) {
	var failing []string
	for _, t := range targets {
		if ctx.Err() != nil {
			warn("interrupted")
			return cmp.Or[error](status, notRun)
		}
		start := time.Now()
		stop := progress.Show(func() string {
			return fmt.Sprintf("%s: %v of %v", t.Name, time.Since(start).Round(time.Second), each.Round(time.Second))
		})
		outcome, retried := gofuzz.Run(ctx, root, t, each), ""
		if outcome.Status == gofuzz.Inconclusive && ctx.Err() == nil {
			warn(t.Name + " gave no result and no failing input, so it runs again:\n" + outcome.Output)
			outcome, retried = gofuzz.Run(ctx, root, t, max(3*time.Second, each/4)), " in its second, shorter run"
		}
		stop()
		switch outcome.Status {
		case gofuzz.Clean:
			fmt.Printf("ok            %-16s %s inputs%s\n", t.Name, outcome.Execs, retried)
		case gofuzz.Found:
			fmt.Printf("FAIL          %s\n%s\n", t.Name, text.Printable(outcome.Output))
			// Only the counters' targets take cases. A parser's input stays as Go stored it.
			if _, err := os.Stat(filepath.Join(root, t.Inputs())); err == nil && !gofuzz.HoldsNoCases(t.Inputs()) {
				failing = append(failing, filepath.Join(root, t.Inputs()))
			}
			status = violated
		case gofuzz.Inconclusive:
			fmt.Printf("INCONCLUSIVE  %-16s no failing input, and no clean run\n%s\n", t.Name, text.Printable(outcome.Output))
			if status == nil {
				status = notRun
			}
		}
	}
	if len(failing) > 0 {
		if err := minimize(ctx, &target{subjects: check.Builtin()}, failing, out, defaultMaxSteps); !errors.Is(err, violated) {
			warn(fmt.Sprintf("the inputs were not minimized (%v): was this binary built from this checkout?", err))
		}
	}
	return status
}

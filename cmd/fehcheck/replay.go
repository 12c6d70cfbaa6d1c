package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/corpora"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
)

// defaultMaxSteps is about a minute's work.
const defaultMaxSteps = 100_000_000

func bindMaxSteps(cmd *cobra.Command) *uint64 {
	return cmd.Flags().Uint64("max-steps", defaultMaxSteps, "refuse a case that takes more than `N` steps")
}

func needInputs(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("no file is named\nusage: %s", cmd.UseLine())
	}
	return nil
}

func replayCommand() *cobra.Command {
	var t target
	cmd := &cobra.Command{
		Use:   "replay CASE_OR_DIR...",
		Short: "Run saved cases",
		Long:  `Run case files, and inputs in Go's "go test fuzz v1" format, checking every step.`,
		Example: `  fehcheck replay reports/latest/failures
  fehcheck replay --steps 5 corpus/cases/paper-feh-expiry.json
  fehcheck replay --exec ./counter fuzz/testdata/fuzz/FuzzPFEH`,
		Args: needInputs,
	}
	steps := cmd.Flags().Uint16("steps", 0, "show buckets and tags for `N` steps up to the first failure, or the end, and 2 after it")
	maxSteps := bindMaxSteps(cmd)
	return t.bind(cmd, func(ctx context.Context, args []string) error {
		inputs := corpora.Run(ctx, t.subjects, args, *maxSteps)
		for _, in := range inputs {
			switch {
			case len(in.Violations) > 0:
				printViolations(ctx, &t, in)
			case in.Passed():
				fmt.Println(text.Printable(fmt.Sprintf("ok    %s (%s)", in.Path, text.Plural(in.Tally.Steps, "step"))))
			}
			if *steps > 0 && in.Tally.Steps > 0 && !in.Hung {
				printSteps(ctx, t.subjects, in, uint64(*steps))
			}
		}
		return summarize(ctx, inputs)
	})
}

func printViolations(ctx context.Context, t *target, in corpora.Input) {
	fmt.Println(text.Printable(in.Path + ":"))
	var group []failure.Failure
	for i, v := range in.Violations {
		// What fails at the same step is one report.
		if group = append(group, failure.Failure{Violation: v, Case: in.Case}); i+1 == len(in.Violations) || in.Violations[i+1].Step != v.Step {
			group[0].Examine(ctx, t.subjects)
			fmt.Print(failure.Describe(group))
			group = nil
		}
	}
	fmt.Printf("minimize: %s\n\n", command("minimize", append(t.flags(), "--out", defaultOut+"/failures"), in.Path))
}

func printSteps(ctx context.Context, subjects []check.Subject, in corpora.Input, before uint64) {
	c, at := in.Case, in.Case.Len()
	if len(in.Violations) > 0 {
		at = in.Violations[0].Step
	}
	c = c.Head(at + 2)
	rows := [][]string{{"", "step", "bit", "count", "counter", "estimate", "bounds", "buckets (size:age) and tags"}}
	if c.Timed() {
		rows[0][2] = "call"
	}
	check.Run(ctx, subjects, c, check.Options{WatchFrom: at - min(at, before-1), Watch: func(f check.Frame) {
		lead := []string{"", fmt.Sprint(f.Step), "0", fmt.Sprint(f.Count)}
		if f.Bit {
			lead[2] = "1"
		} else if c.Timed() {
			lead[2] = corpus.Stamp{Time: f.Time, Events: f.Events}.String()
		}
		if f.Step == at && len(in.Violations) > 0 {
			lead[0] = ">"
		}
		for _, r := range f.Readings {
			state := r.Tags
			if r.Buckets != nil {
				state = text.Clip(check.FormatBuckets(r.Buckets), 400) + "   " + state
			}
			bounds := strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Bounds), "[]"), " ", "..")
			rows = append(rows, append(lead, r.Counter, r.Estimate.String(), bounds, strings.TrimSpace(state)))
			lead = make([]string, len(lead))
		}
	}})
	printTable(rows)
	fmt.Println()
}

// summarize reports the inputs that were not checked, counts the others, and
// returns the exit status. A violation outranks a file that could not be run.
func summarize(ctx context.Context, inputs []corpora.Input) error {
	var passed, failed, skipped, unrun int
	for _, in := range inputs {
		switch {
		case len(in.Violations) > 0:
			failed++
		case in.Passed():
			passed++
		case in.Tally.Skipped > 0 && in.Problem == nil:
			skipped++
			what := in.Case.Config.String()
			if in.Case.Timed() {
				what = "these timed calls with " + what
			}
			fmt.Println(text.Printable(fmt.Sprintf("skip  %s (the counter does not take %s)", in.Path, what)))
		default:
			if unrun++; in.Problem != nil {
				complain(in.Problem)
			}
		}
	}
	fmt.Printf("%s: %d held, %d failed, %d skipped, %d not run\n", text.Plural(len(inputs), "input"), passed, failed, skipped, unrun)
	if ctx.Err() != nil {
		warn("interrupted")
	}
	switch {
	case failed > 0:
		return violated
	case unrun > 0 || passed == 0:
		return notRun
	}
	return nil
}

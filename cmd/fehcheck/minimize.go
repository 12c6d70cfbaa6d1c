package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/corpora"
	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/reports"
)

func minimizeCommand() *cobra.Command {
	var t target
	cmd := &cobra.Command{
		Use:   "minimize --out DIR CASE_OR_DIR...",
		Short: "Shrink failing cases, one for each distinct failure",
		Long: `Shrink the steps, window, k and maxOnes of failing inputs, and write the smallest
case for each distinct failure. The inputs are never changed, and an interrupt
keeps the best so far. The exit status is 1 if any input fails.`,
		Example: `  fehcheck minimize --out reports/latest/failures fuzz/testdata/fuzz/FuzzPFEH
  fehcheck minimize --exec ./counter --out small crashes/`,
		Args: needInputs,
	}
	out := cmd.Flags().String("out", "", "write the cases in `DIR`")
	_ = cmd.MarkFlagRequired("out") // the flag exists
	maxSteps := bindMaxSteps(cmd)
	return t.bind(cmd, func(ctx context.Context, args []string) error { return minimize(ctx, &t, args, *out, *maxSteps) })
}

func minimize(ctx context.Context, t *target, paths []string, out string, maxSteps uint64) error {
	if err := files.MakeDir(out); err != nil {
		return err
	}
	inputs := corpora.Run(ctx, t.subjects, paths, maxSteps)
	found := corpora.Minimize(ctx, t.subjects, inputs)
	saver := reports.Saver{Dir: out}
	var failures []failure.Failure
	rows := [][]string{{"failure", "inputs", "before (the smallest input)", "after", "case"}}
	size := func(c corpus.Case) string {
		if c.Timed() {
			return text.Plural(c.Len(), "call") + ", " + c.Config.String()
		}
		return text.Plural(c.Len(), "bit") + ", " + c.Config.String()
	}
	for _, m := range found {
		if err := saver.Save(&m.Failure); err != nil {
			return err
		}
		failures = append(failures, m.Failure)
		rows = append(rows, []string{text.Clip(m.Key.String(), 70), text.Count(len(m.Inputs)), size(m.Inputs[0].Case), size(m.Case), m.File})
	}
	newReport(t.flags(), out).showAll(failures)
	if len(found) > 0 {
		printTable(rows)
		fmt.Println(text.Printable(fmt.Sprintf("\nwrote %s to %s", text.Plural(len(failure.Group(failures)), "case"), out)))
	}
	for _, in := range slices.DeleteFunc(slices.Clone(inputs), func(in corpora.Input) bool { return !in.Passed() }) {
		fmt.Println("no longer fails:", text.Printable(in.Path))
	}
	return summarize(ctx, inputs)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/internal/corpora"
	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/internal/gofuzz"
	"github.com/fehcheck/fehcheck/internal/revision"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/reports"
)

func distillCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "distill --out DIR [CASE_OR_DIR...]",
		Short: "Reduce a passing corpus to a few cases that reach the same situations",
		Example: `  fehcheck distill --fuzz-cache --out reports/latest/distilled
  fehcheck distill --out small corpus/cases`,
	}
	out := cmd.Flags().String("out", "", "write the cases in `DIR`, which must be new or empty")
	_ = cmd.MarkFlagRequired("out") // the flag exists
	withCache := cmd.Flags().Bool("fuzz-cache", false, "also read what Go's fuzzer has cached for the counters' targets")
	maxSteps := bindMaxSteps(cmd)
	cmd.RunE = interruptible(func(ctx context.Context, paths []string) error {
		if *withCache {
			cache, err := gofuzz.Cache(ctx, revision.Module+"/fuzz")
			if err != nil {
				return err
			}
			paths = append(paths, cache)
		}
		if err := errors.Join(needInputs(cmd, paths), refuseEmpty(cmd)); err != nil {
			return err
		}
		if entries, _ := os.ReadDir(*out); len(entries) > 0 {
			return fmt.Errorf("%s is not empty: distill writes to a new folder", *out)
		}
		if err := files.MakeDir(*out); err != nil {
			return err
		}
		return distill(ctx, corpora.Run(ctx, check.Builtin(), paths, *maxSteps), *out)
	})
	return cmd
}

func distill(ctx context.Context, inputs []corpora.Input, out string) error {
	picked, reached := corpora.Distill(inputs)
	saver := reports.Saver{Dir: out}
	rows := [][]string{{"case", "steps", "from"}}
	for _, in := range picked {
		name, err := saver.SaveCase("distilled", in.Case)
		if err != nil {
			return err
		}
		rows = append(rows, []string{name, text.Count(in.Tally.Steps), in.Path})
	}
	printTable(rows)
	fmt.Println(text.Printable(fmt.Sprintf("\nwrote %s to %s, reaching the same %d of %d situations",
		text.Plural(len(picked), "case"), out, len(reached), len(check.Situations()))))
	for _, in := range inputs {
		if len(in.Violations) > 0 {
			fmt.Println(text.Printable(fmt.Sprintf("FAIL %s, left out: %s", in.Violations[0].Key, in.Path)))
		}
	}
	return summarize(ctx, inputs)
}

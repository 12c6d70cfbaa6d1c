package main

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/internal/accuracy"
	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/internal/progress"
	"github.com/fehcheck/fehcheck/internal/text"
)

// maxItems keeps the experiments to minutes.
const maxItems = 2000

func accuracyCommand() *cobra.Command {
	var (
		tf             traceFlags
		setup          accuracy.Setup
		out, tracePath string
	)
	cmd := &cobra.Command{
		Use:   "accuracy [FILE]",
		Short: "Measure the error of EH and P-FEH, on generated streams or a trace",
		Long: `Run the paper's experiments, and write a table, CSV files and a page of charts.
A trace has one item in each line, row or packet; each item that is drawn becomes
a stream that is 1 where the item occurs. With --contains, --regexp or --item
there is one stream, and so no interval.`,
		Example: `  fehcheck accuracy
  fehcheck accuracy --trace accesses.txt.gz --items 100
  fehcheck accuracy --trace app.csv --column EventId --window 200
  fehcheck accuracy --trace dns.pcapng --packets dns`,
		Args: cobra.MaximumNArgs(1),
	}
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVar(&tracePath, "trace", "", "measure on the trace in `FILE`, or - for standard input")
	f.IntVar(&setup.Items, "items", 100, "draw `N` items across the frequency bands")
	f.IntVar(&setup.Window, "window", 1<<16, "the window `N`; a short trace gets a smaller one by default")
	f.Uint64Var(&setup.Seed, "seed", 1, "the seed `S` of the items, query points and generated streams")
	f.StringVar(&out, "out", defaultOut, "write the results in `DIR`")
	tf.bind(cmd)
	cmd.RunE = interruptible(func(ctx context.Context, args []string) error {
		if len(args) == 1 {
			if tracePath != "" || args[0] == "" {
				return errors.New("name one trace, by --trace or as the argument")
			}
			tracePath = args[0]
		}
		if setup.Items < 1 || setup.Items > maxItems || setup.Window < 1 {
			return fmt.Errorf("--items must be from 1 to %d, and --window above 0", maxItems)
		}
		in, err := tf.open(tracePath)
		if err = errors.Join(err, refuseEmpty(cmd)); err != nil {
			return err
		}
		if err := files.MakeDir(out); err != nil {
			return err
		}
		if setup.Generated = in == nil; setup.Generated {
			setup.Trace = accuracy.Zipf(setup.Seed)
		} else {
			stop := progress.Show(in.Progress)
			setup.Trace, err = accuracy.Read(ctx, in)
			if stop(); err != nil {
				return err
			}
		}
		if n := setup.Trace.Len(); !f.Changed("window") && n < 2*setup.Window {
			setup.Window = 1 << max(0, bits.Len(uint(n))-3)
			warn(fmt.Sprintf("the trace has only %s, so the window is %s", text.Plural(n, "record"), text.Count(setup.Window)))
		}
		return printAccuracy(ctx, setup, out)
	})
	return cmd
}

func printAccuracy(ctx context.Context, setup accuracy.Setup, out string) error {
	experiments, err := accuracy.Run(ctx, setup)
	if err != nil {
		return err
	}
	for _, e := range experiments {
		fmt.Println(text.Printable(e.Title))
		printTable(e.Table())
		fmt.Println()
	}
	if err := accuracy.Write(out, experiments); err != nil {
		return err
	}
	fmt.Println(strings.ReplaceAll(accuracy.Legend, ". ", ".\n"))
	fmt.Println(text.Printable("wrote " + strings.Join(accuracy.Outputs, ", ") + " in " + out))
	return nil
}

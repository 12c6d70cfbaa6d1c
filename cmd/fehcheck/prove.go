package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/certify"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/search"
	"github.com/fehcheck/fehcheck/reports"
)

func proveCommand() *cobra.Command {
	var t target
	cmd := &cobra.Command{
		Use:   "prove",
		Short: "Search every reachable state of small windows",
		Long: `Walk every state that the oracle and the counters can reach, until no new one
appears. The invariants then hold for single steps on streams of any length with
those parameters. Clock wrap and batches are outside this argument. A search
that meets the memory limit is unfinished, and the exit status is then 2.`,
		Example: `  fehcheck prove --window 14
  fehcheck prove --from 15 --window 18 --k 2 --only-full --memory 4096`,
		Args: cobra.NoArgs,
	}
	f := cmd.Flags()
	f.SortFlags = false
	last := f.Int("window", 10, "search every window up to `N`")
	first := f.Int("from", 1, "start at window `N`")
	k := f.Int("k", 0, fmt.Sprintf("search only this `K` (default: 1 to %d)", search.UsualK))
	onlyFull := f.Bool("only-full", false, "search only maxOnes = N (default: every maxOnes)")
	physical := f.Int("physical", 7, "up to window `N`, tell states apart by the order and rotation of P-FEH's rows too")
	memory := f.Uint32("memory", 2048, "the limit on all searches together, in `MiB`")
	f.StringVar(&t.impl, "impl", "", "check only the built-in counter `NAME`: eh, feh or pfeh")
	t.bindPromise(cmd)
	out := f.String("out", defaultOut, "write the certificate in `DIR`")
	cmd.RunE = interruptible(func(ctx context.Context, _ []string) error {
		if *first < 1 || *first > *last || *last > search.MaxWindow {
			return fmt.Errorf("--from and --window must keep to 1 ≤ from ≤ window ≤ %d", search.MaxWindow)
		}
		if f.Changed("k") && (*k < 1 || *k > impl.MaxK) || *memory == 0 {
			return fmt.Errorf("--k must be from 1 to %d, and --memory above 0", impl.MaxK)
		}
		if err := errors.Join(refuseEmpty(cmd), t.open()); err != nil {
			return err
		}
		if t.subjects = check.Those(t.subjects, check.Subject.Searchable, true); len(t.subjects) == 0 {
			return fmt.Errorf("the search cannot tell the states of %s apart: choose eh, feh or pfeh", t.impl)
		}
		goals := search.Goals(*first, *last, search.UsualK, false)
		if *k > 0 {
			goals = search.Goals(*first, *last, 1, false)
		}
		for i := range goals {
			goals[i].K, goals[i].Physical = max(goals[i].K, *k), goals[i].Window <= *physical
		}
		goals = slices.DeleteFunc(goals, func(g search.Goal) bool { return *onlyFull && g.MaxOnes < g.Window })

		limit, workers := uint64(*memory)<<20, min(runtime.GOMAXPROCS(0), len(goals), int(*memory/256)+1)
		debug.SetMemoryLimit(int64(limit))
		cert, err := certify.Run(ctx, certify.Job{
			Plan: campaign.Plan{Subjects: t.subjects, Goals: goals, Memory: limit / uint64(workers), Workers: workers},
			Code: t.code(), Out: *out, MustClose: true,
		})
		if err != nil {
			return err
		}
		printSearches(cert.Searches)
		return printCertificate(cert, *out)
	})
	return cmd
}

func printSearches(searches []search.Closure) {
	rows := [][]string{{"window", "closed", "states", "largest", "depth", "seconds", "kind"}}
	for _, w := range reports.SummarizeSearches(searches) {
		rows = append(rows, []string{
			fmt.Sprint(w.Window), fmt.Sprintf("%d of %d", w.Closed, w.Searches), text.Count(w.States), text.Count(w.Largest),
			fmt.Sprint(w.Depth), fmt.Sprintf("%.1f", w.Seconds), w.Kind,
		})
	}
	printTable(rows)
	fmt.Println()
}

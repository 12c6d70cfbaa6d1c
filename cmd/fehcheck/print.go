package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/reports"
)

// fullReports is how many counterexamples are printed in full. One fault often
// breaks several invariants, and the smallest cases say the most.
const fullReports = 5

// replayLine returns the command that replays a saved case.
func replayLine(flags []string, c corpus.Case, path string) string {
	if c.Steps() > defaultMaxSteps {
		flags = append(slices.Clone(flags), "--max-steps", fmt.Sprint(c.Steps()))
	}
	return "replay: " + command("replay", flags, path)
}

// printFailures prints failures whose cases are saved in dir.
func printFailures(failures []failure.Failure, flags []string, dir string) {
	groups := failure.Group(failures)
	for i, group := range groups {
		f := group[0]
		path := filepath.Join(dir, f.File)
		if i >= fullReports {
			fmt.Println(text.Printable(fmt.Sprintf("FAIL %s at step %d: %s", f.Key, f.Step, path)))
			continue
		}
		if fmt.Print(failure.Describe(group)); f.File != "" {
			fmt.Println(replayLine(flags, f.Case, path))
		}
		fmt.Println()
	}
	if len(groups) > fullReports {
		fmt.Println()
	}
}

// printCertificate prints a certificate that was written to dir, and returns its exit status.
func printCertificate(c *reports.Certificate, dir string) error {
	failures := filepath.Join(dir, "failures")
	printFailures(c.Failures, c.Code.Flags, failures)
	fmt.Print(c.Text())
	if c.Comparison != nil {
		var shown []string
		for _, change := range c.Comparison.Counters {
			if strings.HasPrefix(change.File, "differs") && !slices.Contains(shown, change.File) {
				shown = append(shown, change.File)
				fmt.Println("show:", command("replay", append(slices.Clone(c.Code.Flags), "--steps", "5"), filepath.Join(failures, change.File)))
			}
		}
	}
	fmt.Println(text.Printable("wrote " + filepath.Join(dir, "certificate.json") + ", .html and .md"))
	switch c.Verdict {
	case reports.Pass:
		return nil
	case reports.Fail:
		return violated
	}
	return notRun
}

// printTable prints rows in aligned columns.
func printTable(rows [][]string) {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		_, _ = fmt.Fprintln(w, text.Printable(strings.Join(row, "\t")))
	}
	_ = w.Flush()
}

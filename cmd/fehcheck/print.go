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

// A report prints each failure once, as it comes.
type report struct {
	flags []string
	// dir holds the saved cases.
	dir   string
	cases map[string]bool
	shown map[string]bool
	// last is the case that was printed last, and open is set if no blank line follows it yet.
	last string
	open bool
}

func newReport(flags []string, dir string) *report {
	return &report{flags: flags, dir: dir, cases: map[string]bool{}, shown: map[string]bool{}}
}

// show prints a failure in full if its case is new, and otherwise by name.
func (r *report) show(f failure.Failure) {
	id, path := f.Case.String(), filepath.Join(r.dir, f.File)
	if r.shown[id+f.Key.String()] {
		return
	}
	known := r.cases[id] && f.Case.Len() > 0
	r.cases[id], r.shown[id+f.Key.String()] = true, true
	switch {
	case known && r.last == id:
		fmt.Println(text.Printable("also fails: " + f.Key.String()))
	case known:
		fmt.Println(text.Printable("also fails: " + f.Key.String() + ", on " + path))
	case len(r.cases) > fullReports:
		fmt.Println(text.Printable(fmt.Sprintf("FAIL %s at step %d: %s", f.Key, f.Step, path)))
	default:
		r.endParagraph()
		if fmt.Print(f); f.File != "" {
			fmt.Println(replayLine(r.flags, f.Case, path))
		}
	}
	if r.open = true; !known {
		r.last = id
	}
}

func (r *report) endParagraph() {
	if r.open {
		fmt.Println()
	}
	r.open = false
}

// showAll prints the failures that have not been, from the simplest.
func (r *report) showAll(failures []failure.Failure) {
	for _, f := range slices.Concat(failure.Group(failures)...) {
		r.show(f)
	}
	r.endParagraph()
}

// conclude prints a certificate that was written to dir, and returns its exit status.
func (r *report) conclude(c *reports.Certificate, dir string) error {
	r.showAll(c.Failures)
	fmt.Print(c.Text())
	if c.Comparison != nil {
		var shown []string
		for _, change := range c.Comparison.Counters {
			if strings.HasPrefix(change.File, "differs") && !slices.Contains(shown, change.File) {
				shown = append(shown, change.File)
				fmt.Println("show:", command("replay", append(slices.Clone(c.Code.Flags), "--steps", "5"), filepath.Join(r.dir, change.File)))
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

// printCertificate is for a certificate none of whose failures have been shown.
func printCertificate(c *reports.Certificate, dir string) error {
	return newReport(c.Code.Flags, filepath.Join(dir, "failures")).conclude(c, dir)
}

// printTable prints rows in aligned columns.
func printTable(rows [][]string) {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		_, _ = fmt.Fprintln(w, text.Printable(strings.Join(row, "\t")))
	}
	_ = w.Flush()
}

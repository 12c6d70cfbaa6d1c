// Command strength measures what the suite would catch, by building it over
// changed copies of the counters' real source. Run it in the checkout:
//
//	go run ./tools/strength mutants    writes reports/mutation.md
//	go run ./tools/strength faults     writes docs/faults.md
//
// A regular expression after either word picks some of them, and prints the
// report instead of writing it.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/internal/revision"
)

// errShort is a finished measurement that falls short of what the report claims.
var errShort = errors.New("the suite falls short")

func main() {
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "strength:", err)
		if errors.Is(err, errShort) {
			os.Exit(1)
		}
		os.Exit(2)
	}
}

func run(args []string) error {
	if len(args) < 1 || len(args) > 2 || args[0] != "mutants" && args[0] != "faults" {
		return errors.New("usage: strength [-resume LOG] mutants|faults [REGEXP]")
	}
	only, err := regexp.Compile(append(args, "")[1])
	if err != nil {
		return err
	}
	root, err := revision.Root()
	if err != nil {
		return err
	}
	measure, name := measureMutants, "reports/mutation.md"
	if args[0] == "faults" {
		measure, name = measureFaults, "docs/faults.md"
	}
	report, err := measure(root, only)
	if len(args) == 2 || report == "" {
		fmt.Print(report)
		return err
	}
	fmt.Println("writing " + name)
	return errors.Join(err, files.Replace(filepath.Join(root, name), []byte(report)))
}

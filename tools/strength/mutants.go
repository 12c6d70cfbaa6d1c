package main

import (
	"context"
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fehcheck/fehcheck/internal/revision"
)

//go:embed equivalent.txt
var equivalentText string

// equivalents returns, by mutant name, why no test can tell it from the original.
// In the file, each reason is followed by its mutants, indented.
func equivalents() map[string]string {
	reasons, reason := map[string]string{}, ""
	for line := range strings.Lines(equivalentText) {
		if name, indented := strings.CutPrefix(line, "\t"); indented {
			reasons[strings.TrimSpace(name)] = reason
		} else {
			reason = strings.TrimSpace(line)
		}
	}
	return reasons
}

// The fates of a mutant that no killer names.
const (
	survived = "survived"
	invalid  = "does not compile"
	// timedOut is an endless loop outside a run, which has its own time limit.
	timedOut = "time limit"
	crashed  = "crash"
)

var killer = regexp.MustCompile(`KILLED BY ([a-z]+)`)

// try runs the suite over a source in which the file of that name, if any, is changed.
func try(root, changed string, sources map[string][]byte) (fate string, err error) {
	err = withBench(root, func(b bench) error {
		if err := b.build(trialPackage, sources); err != nil {
			return err
		}
		out, err := b.run(trialPackage, 2*time.Minute, "GOMAXPROCS=1", "-test.run", "^TestSuite$", "-test.failfast", "-changed", changed)
		switch name := killer.FindStringSubmatch(out); {
		case err == nil:
			fate = survived
		case name != nil:
			fate = name[1]
		case errors.Is(err, context.DeadlineExceeded):
			fate = timedOut
		case strings.Contains(out, "panic: ") || strings.Contains(out, "fatal error: "):
			fate = crashed
		default:
			return fmt.Errorf("%w\n%s", err, out)
		}
		return nil
	})
	if errors.Is(err, errBuild) {
		return invalid, nil
	}
	return fate, err
}

var resume = flag.String("resume", "", "go on from this `LOG`, the standard error of a run over the same counters")

func logLine(all []mutant, i int, fate string) string {
	return fmt.Sprintf("%d/%d\t%s\t%s", i+1, len(all), fate, all[i].name())
}

// settled returns the fates in an earlier run's log, except those of survivors that are not explained.
func settled(all []mutant, log string) ([]string, error) {
	fates := make([]string, len(all))
	if log == "" {
		return fates, nil
	}
	data, err := os.ReadFile(log)
	reasons := equivalents()
	for line := range strings.SplitSeq(string(data), "\n") {
		var number int
		_, _ = fmt.Sscanf(line, "%d/", &number) // any other line leaves it 0
		if fields := strings.Split(line, "\t"); 0 < number && number <= len(all) && len(fields) == 3 && line == logLine(all, number-1, fields[1]) &&
			(fields[1] != survived || reasons[fields[2]] != "") {
			fates[number-1] = fields[1]
		}
	}
	return fates, err
}

func measureMutants(root string, only *regexp.Regexp) (string, error) {
	if fate, err := try(root, "all", nil); fate != survived {
		return "", errors.Join(fmt.Errorf("the suite does not pass on the source as it is: %s", fate), err)
	}
	all, err := mutants(root)
	if err != nil {
		return "", err
	}
	all = slices.DeleteFunc(all, func(m mutant) bool { return !only.MatchString(m.name()) })
	fates, err := settled(all, *resume)
	if err != nil {
		return "", err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, m := range all {
		group.Go(func() (err error) {
			if fates[i] == "" {
				fates[i], err = try(root, m.file, map[string][]byte{m.file: m.source})
			}
			fmt.Fprintln(os.Stderr, logLine(all, i, fates[i]))
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return "", err
	}
	return mutationReport(all, fates)
}

func mutationReport(all []mutant, fates []string) (report string, err error) {
	const unexplained = "**Not explained.**"
	reasons, counts, survivors := equivalents(), map[string]int{}, map[string][]mutant{}
	for i, m := range all {
		if counts[fates[i]]++; fates[i] == survived {
			reason := reasons[m.name()]
			if reason == "" {
				reason, err = unexplained, fmt.Errorf("%w: a mutant survives unexplained", errShort)
			}
			survivors[reason] = append(survivors[reason], m)
		}
	}
	var b strings.Builder
	tried := len(all) - counts[invalid]
	fmt.Fprintf(&b, "# Mutation report\n\nWritten by `go run ./tools/strength mutants`, for the counters with digest `%.19s`.\n"+
		"The method is in [docs/strength.md](../docs/strength.md).\n\n", revision.Builtin().Digest)
	fmt.Fprintf(&b, "%d mutants were tried: %d were killed, %d survive with a reason and %d survive unexplained. Another %d did not compile.\n\n",
		tried, tried-counts[survived], counts[survived]-len(survivors[unexplained]), len(survivors[unexplained]), counts[invalid])
	b.WriteString("| first killer | mutants |\n|---|--:|\n")
	for _, fate := range slices.SortedFunc(maps.Keys(counts), func(x, y string) int { return 2*(counts[y]-counts[x]) + strings.Compare(x, y) }) {
		if fate != survived && fate != invalid {
			fmt.Fprintf(&b, "| %s | %d |\n", fate, counts[fate])
		}
	}
	b.WriteString("\n## Survivors\n\nEach change is marked `«old→new»`.\n")
	for _, reason := range slices.Sorted(maps.Keys(survivors)) {
		fmt.Fprintf(&b, "\n%s\n\n", reason)
		for _, m := range survivors[reason] {
			fmt.Fprintf(&b, "- %s:%d `%s`\n", m.file, m.line, m.change)
		}
	}
	return b.String(), err
}

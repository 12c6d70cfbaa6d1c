package trial

import (
	"flag"
	"fmt"
	"os"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/oracle"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/search"
)

// generated is about a tenth of what a default certify runs on two cores.
const generated = 1500

var changed = flag.String("changed", "", "the file that is mutated, or all")

// affected returns the counters that a change to the file can show in.
func affected(file string) []check.Subject {
	for prefix, subjects := range map[string][]check.Subject{
		"impl/eh/": {check.EH()}, "impl/feh/": {check.PFEH(), check.FEH()}, "impl/pfeh/buffered": {check.Buffered()},
		"impl/timed/": {check.Timed()}, "oracle/timed": {check.Timed()},
	} {
		if strings.HasPrefix(file, prefix) {
			return subjects
		}
	}
	if strings.HasPrefix(file, "impl/pfeh/") || strings.HasPrefix(file, "oracle/") {
		return []check.Subject{check.PFEH()}
	}
	return check.Builtin()
}

// kill ends the process at once: a mutant may have left a goroutine spinning.
func kill(by, why string) {
	fmt.Println("KILLED BY", by+":", why)
	os.Exit(1)
}

func judge(source string, res check.Result) {
	if len(res.Violations) > 0 {
		kill(source, res.Violations[0].String())
	}
	if res.Err != nil || res.Tally.Steps == 0 {
		kill(source, fmt.Sprint("a valid case was not run: ", res.Err))
	}
}

// guardMemory stops a mutant that allocates without end before the machine does.
func guardMemory() {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	for range time.Tick(20 * time.Millisecond) {
		if metrics.Read(sample); sample[0].Value.Uint64() > 2<<30 {
			kill("memory", "more than 2 GiB")
		}
	}
}

// TestSuite stops at the first violation, and says which source found it.
func TestSuite(t *testing.T) {
	if *changed == "" {
		t.Skip("only the strength command names a change")
	}
	go guardMemory()
	subjects, options := affected(*changed), check.Options{Patience: 2 * time.Second}
	// each runs a function for the counters of bits and for the timed ones, as far as there are any.
	each := func(f func(subjects []check.Subject, timed bool)) {
		for _, timed := range []bool{false, true} {
			if own := check.Those(subjects, check.Subject.Timed, timed); len(own) > 0 {
				f(own, timed)
			}
		}
	}
	each(func(subjects []check.Subject, timed bool) {
		for _, c := range map[bool][]corpus.Case{false: corpus.Stored(), true: corpus.StoredTimed()}[timed] {
			judge("corpus", check.Run(t.Context(), subjects, c, options))
		}
	})
	if !t.Run("contract", TestContract) || (*changed == "all" || strings.HasPrefix(*changed, "impl/pfeh/")) && !t.Run("huge batches", hugeBatches) {
		kill("contract", "see above")
	}
	each(func(subjects []check.Subject, timed bool) {
		source := generate.New(corpus.Scope{}, timed)
		for i := range uint64(generated) {
			c, generator := source.Case(1, i)
			judge(generator, check.Run(t.Context(), subjects, c, options))
			// The oracle is a counter too, with a bucket for each 1 and so no slot budget.
			if !timed && c.Window <= 64 && i%8 == 0 {
				res := check.Run(t.Context(), []check.Subject{check.NewSubject("oracle", oracle.New)}, c, options)
				res.Violations = slices.DeleteFunc(res.Violations, func(v check.Violation) bool { return v.Invariant == "slot-budget" })
				judge(generator, res)
			}
		}
	})
	for _, goal := range search.QuickGoals() {
		if searchable := check.Those(subjects, check.Subject.Searchable, true); len(searchable) > 0 {
			_, res := search.Run(t.Context(), searchable, goal, 1<<26)
			judge("exhaustive", res)
		}
	}
	if !t.Run("huge counts", hugeCounts) {
		kill("contract", "see above")
	}
	each(func(subjects []check.Subject, timed bool) {
		for _, c := range append(generate.Steady(corpus.Scope{}, timed, generate.UsualReach), generate.Far(corpus.Scope{}, timed, generate.UsualReach)...) {
			judge("far", check.Run(t.Context(), subjects, c, options))
		}
	})
}

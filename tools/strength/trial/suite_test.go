package trial

import (
	"fmt"
	"os"
	"runtime/metrics"
	"slices"
	"testing"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/oracle"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/search"
)

// generated is about a fifth of what a default certify runs on two cores.
const generated = 4000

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
	go guardMemory()
	options := check.Options{Patience: 2 * time.Second}
	for _, c := range corpus.Stored() {
		judge(campaign.SourceCorpus, check.Run(t.Context(), check.Builtin(), c, options))
	}
	if !t.Run("contract", testContract) {
		kill("contract", "see above")
	}
	for i := range uint64(generated) {
		c, source := generate.Case(1, i)
		judge(source, check.Run(t.Context(), check.Builtin(), c, options))
		// The oracle is a counter too, with a bucket for each 1 and so no slot budget.
		if c.Window <= 64 && i%8 == 0 {
			res := check.Run(t.Context(), []check.Subject{check.NewSubject("oracle", oracle.New)}, c, options)
			res.Violations = slices.DeleteFunc(res.Violations, func(v check.Violation) bool { return v.Invariant == "slot-budget" })
			judge(source, res)
		}
	}
	for _, goal := range search.QuickGoals() {
		_, res := search.Run(t.Context(), check.Builtin(), goal, 1<<26)
		judge(campaign.SourceSearch, res)
	}
}

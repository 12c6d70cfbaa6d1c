// Package invariant holds each claim about a counter as a function of one
// step's readings. It knows nothing of how counters are run.
//
// To add a claim, write its function in a new file and name it in the list below.
package invariant

import (
	"slices"

	"github.com/fehcheck/fehcheck/props/internal/step"
)

// The names that other packages refer to.
const (
	BatchEqualsSteps = "batch-equals-steps"
	Unread           = "unread"
	Space            = "space"
	NoCrash          = "no-crash"
)

// All returns the invariants, in the order they are checked.
func All() []step.Invariant { return slices.Clone(all) }

const buckets, reference = "an AppendBuckets method", "--reference"

var all = append(ofPromises(), []step.Invariant{
	{Name: "bounds", Needs: "bounds", Method: "a Bounds method", Request: "bounds", Applies: hasBounds, Check: bounds, Shared: true},
	{Name: "eh-bound", Needs: "buckets", Method: buckets, Request: reference, Applies: isRelativeHistogram, Check: ehBound, Shared: true},
	{Name: "beside-eh", Needs: "a flattened histogram", Applies: hasEHBeside, Check: besideEH, Shared: true},
	{Name: "matches-reference", Needs: "a reference", Method: "a reference", Request: reference, Applies: hasReference, Check: matchesReference},
	{Name: "tag-order", Needs: "P-FEH's layout", Applies: hasLayout, Check: tagOrder},
	{Name: "bucket-shape", Needs: "buckets", Method: buckets, Request: reference, Applies: hasBuckets, Check: bucketShape, Shared: true, OfBuckets: true},
	{Name: "bucket-truth", Needs: "buckets", Method: buckets, Request: reference, Applies: hasBuckets, Check: bucketTruth, Shared: true, OfBuckets: true},
	{Name: "slot-budget", Needs: "buckets", Method: buckets, Request: reference, Applies: hasBuckets, Check: slotBudget},
	{Name: Unread, Needs: "adds with no query", Request: "push", When: step.EndOfWord, Applies: always, Check: unread},
	{Name: BatchEqualsSteps, Needs: "a batch method", Method: "an AddZeros method", Request: "push and zeros", BitsOnly: true, When: step.EndOfWord, Applies: always, Check: batchEqualsSteps},
	{Name: Space, Needs: "a steady stream", Method: "a Bytes method", Request: "bytes", When: step.EndOfRepeat, Applies: always, Check: space},
	// A counter that crashes leaves no readings, so the run itself reports that.
	{Name: NoCrash, Needs: "an estimate", Applies: always},
}...)

func isRelativeHistogram(a *step.Answers) bool { return a.HasBuckets && a.Promise.Allowed == nil }

func always(*step.Answers) bool         { return true }
func hasBounds(a *step.Answers) bool    { return a.HasBounds }
func hasBuckets(a *step.Answers) bool   { return a.HasBuckets }
func hasLayout(a *step.Answers) bool    { return a.HasLayout }
func hasReference(a *step.Answers) bool { return len(a.References) > 0 || a.Newcomer != nil }
func hasEHBeside(a *step.Answers) bool  { return a.Beside != nil }

type verdict = step.Verdict

// Names returns the names of all invariants, in the order they are checked.
func Names() []string {
	names := make([]string, len(all))
	for i, inv := range all {
		names[i] = inv.Name
	}
	return names
}

// Needs returns what a counter must offer for the named invariant to be checked.
func Needs(name string) string {
	if i := slices.Index(Names(), name); i >= 0 {
		return all[i].Needs
	}
	return "a newer release"
}

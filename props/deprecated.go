package props

import (
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/generate"
	"github.com/fehcheck/fehcheck/props/invariant"
	"github.com/fehcheck/fehcheck/props/search"
	"github.com/fehcheck/fehcheck/props/shrink"
)

// These constants have moved.
//
// Deprecated: Use the name on the right.
const (
	Hang            = check.Hang
	MaxSearchWindow = search.MaxWindow
	SourceCorpus    = campaign.SourceCorpus
	SourceRapid     = generate.SourceRapid
	SourceGopter    = generate.SourceGopter
	SourceLong      = campaign.SourceLong
	SourceSearch    = campaign.SourceSearch
)

// These functions have moved.
//
// Deprecated: Use the name on the right.
var (
	Run             = check.Run
	RunWords        = check.RunWords
	FormatBuckets   = check.FormatBuckets
	Situations      = check.Situations
	Shrink          = failure.Shrink
	Group           = failure.Group
	Describe        = failure.Describe
	DescribeInline  = failure.DescribeInline
	CompareFailures = failure.Compare
	CompareCases    = shrink.Compare
	Generate        = generate.Case
	Machine         = generate.Machine
	Properties      = generate.Properties
	Fit             = generate.Fit
	Goals           = search.Goals
	QuickGoals      = search.QuickGoals
	Searchable      = search.Searchable
	Search          = search.Run
	NewCampaign     = campaign.New
	Invariants      = invariant.Names
	Needs           = invariant.Needs
	Lookup          = check.Lookup
)

// Options and the other types here have moved.
//
// Deprecated: Use the name on the right.
type (
	Options   = check.Options
	Result    = check.Result
	Frame     = check.Frame
	Reading   = check.Reading
	Number    = check.Number
	Key       = check.Key
	Violation = check.Violation
	Crash     = check.Crash
	Tally     = check.Tally
	Work      = check.Work
	Refuted   = check.Refuted
	Failure   = failure.Failure
	Property  = generate.Property
	Goal      = search.Goal
	Closure   = search.Closure
	Plan      = campaign.Plan
	Outcome   = campaign.Outcome
	Campaign  = campaign.Campaign
)

// Builtin returns [EH], [FEH] and [PFEH].
//
// Deprecated: Use check.Builtin, which has every counter of the project.
func Builtin() []Subject { return []Subject{EH(), FEH(), PFEH()} }

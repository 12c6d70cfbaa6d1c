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

// Options has moved.
//
// Deprecated: Use [check.Options].
type Options = check.Options

// Result has moved.
//
// Deprecated: Use [check.Result].
type Result = check.Result

// Frame has moved.
//
// Deprecated: Use [check.Frame].
type Frame = check.Frame

// Reading has moved.
//
// Deprecated: Use [check.Reading].
type Reading = check.Reading

// Number has moved.
//
// Deprecated: Use [check.Number].
type Number = check.Number

// Key has moved.
//
// Deprecated: Use [check.Key].
type Key = check.Key

// Violation has moved.
//
// Deprecated: Use [check.Violation].
type Violation = check.Violation

// Crash has moved.
//
// Deprecated: Use [check.Crash].
type Crash = check.Crash

// Tally has moved.
//
// Deprecated: Use [check.Tally].
type Tally = check.Tally

// Work has moved.
//
// Deprecated: Use [check.Work].
type Work = check.Work

// Refuted has moved.
//
// Deprecated: Use [check.Refuted].
type Refuted = check.Refuted

// Failure has moved.
//
// Deprecated: Use [failure.Failure].
type Failure = failure.Failure

// Property has moved.
//
// Deprecated: Use [generate.Property].
type Property = generate.Property

// Goal has moved.
//
// Deprecated: Use [search.Goal].
type Goal = search.Goal

// Closure has moved.
//
// Deprecated: Use [search.Closure].
type Closure = search.Closure

// Plan has moved.
//
// Deprecated: Use [campaign.Plan].
type Plan = campaign.Plan

// Outcome has moved.
//
// Deprecated: Use [campaign.Outcome].
type Outcome = campaign.Outcome

// Campaign has moved.
//
// Deprecated: Use [campaign.Campaign].
type Campaign = campaign.Campaign

// Builtin returns [EH], [FEH] and [PFEH].
//
// Deprecated: Use check.Builtin, which has every counter of the project.
func Builtin() []Subject { return []Subject{EH(), FEH(), PFEH()} }

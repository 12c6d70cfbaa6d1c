// Package props checks a sliding-window counter from a Go test. It steps the
// counter beside an exact oracle, and fails the test with the smallest stream
// that proves each fault. One call does it:
//
//	props.TestCounter(t, newCounter)
//
// Pass [FEH] or [EH] as a last argument for a bucket-for-bucket match.
//
// The packages below this one hold the machinery. The names here that are
// marked as deprecated only forward to them.
package props

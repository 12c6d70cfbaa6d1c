// Package props checks a sliding-window counter from a Go test. It steps the
// counter beside an exact oracle, and fails the test with the smallest stream
// that proves each fault. One call does it:
//
//	props.TestCounter(t, newCounter)              // a bit a tick, within 1/k
//	props.TestBits(t, newCounter, terms)          // another promise, or your own size
//	props.TestTimed(t, newCounter, terms)         // timestamps and weights
//	props.TestClocked(t, tick, newCounter, terms) // a counter that reads time.Now
//
// [Terms] names the promise and the sizes. With [FEH] or [EH] as a reference, a
// histogram must also match that bucket for bucket.
//
// The packages below this one hold the machinery. The names here that are
// marked as deprecated only forward to them.
package props

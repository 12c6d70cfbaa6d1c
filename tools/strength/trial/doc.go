// Package trial holds the tests that the strength command builds over mutated
// counters. They use the suite alone, and none of the counters' own tests.
package trial

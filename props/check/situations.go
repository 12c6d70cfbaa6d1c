package check

import (
	"slices"
)

// A situation is a moment at which faults tend to hide. Counting them shows
// what the generators reach.
type situation int

const (
	expiry situation = iota
	expiryAndMerge
	cascade2
	cascade4
	cascade8
	newTop
	topFalls
	descent
	fullWindow
	drained
	refilled
	beyondMaxOnes
	rowReuse
	clock16
	clock31
	clock32
	wasReset
	batchZeros
	batchOnes
	batchPacked
	batchExpiry
	windowOfOne
	wideWindow
	oddK
	kAboveWindow
	situationCount
)

var situationNames = [situationCount]string{
	expiry: "expiry", expiryAndMerge: "expiry-and-merge",
	cascade2: "cascade-of-2", cascade4: "cascade-of-4", cascade8: "cascade-of-8",
	newTop: "new-top-level", topFalls: "top-level-empties", descent: "descent-after-burst",
	fullWindow: "full-window", drained: "drained-window", refilled: "one-after-drain",
	beyondMaxOnes: "beyond-max-ones", rowReuse: "row-reuse",
	clock16: "clock-wrap-2^16", clock31: "clock-wrap-2^31", clock32: "clock-wrap-2^32",
	wasReset: "reset", batchZeros: "batch-of-zeros", batchOnes: "batch-of-ones",
	batchPacked: "batch-of-bits", batchExpiry: "expiry-in-batch",
	windowOfOne: "expiry-in-window-of-1", wideWindow: "expiry-in-window-above-2^16",
	oddK: "merge-with-odd-k", kAboveWindow: "expiry-with-k-above-window",
}

// Situations returns the names of the situations that a run counts.
func Situations() []string { return slices.Clone(situationNames[:]) }

package check

// A situation is a moment at which faults tend to hide. Counting them shows
// what the generators reach.
type situation int

// A need is what a counter must be for a situation to mean anything.
type need int

const (
	ofBits need = iota
	ofBuckets
	ofElasticLevels
	ofRows
	ofBatches
	ofCalls
)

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
	eventExpires
	sameTick
	slotSilence
	windowSilence
	lapSilence
	evenPolling
	oddPolling
	longUnasked
	lateStart
	time31
	time32
	unixTime
	weight31
	weight32
	sum31
	sum32
	kDivides
	situationCount
)

var situations = [situationCount]struct {
	name string
	need need
}{
	expiry:         {"expiry", ofBits},
	expiryAndMerge: {"expiry-and-merge", ofBuckets},
	cascade2:       {"cascade-of-2", ofBuckets},
	cascade4:       {"cascade-of-4", ofBuckets},
	cascade8:       {"cascade-of-8", ofBuckets},
	newTop:         {"new-top-level", ofBuckets},
	topFalls:       {"top-level-empties", ofBuckets},
	descent:        {"descent-after-burst", ofElasticLevels},
	fullWindow:     {"full-window", ofBits},
	drained:        {"drained-window", ofBits},
	refilled:       {"one-after-drain", ofBits},
	beyondMaxOnes:  {"beyond-max-ones", ofBits},
	rowReuse:       {"row-reuse", ofRows},
	clock16:        {"clock-wrap-2^16", ofBits},
	clock31:        {"clock-wrap-2^31", ofBits},
	clock32:        {"clock-wrap-2^32", ofBits},
	wasReset:       {"reset", ofBits},
	batchZeros:     {"batch-of-zeros", ofBatches},
	batchOnes:      {"batch-of-ones", ofBatches},
	batchPacked:    {"batch-of-bits", ofBatches},
	batchExpiry:    {"expiry-in-batch", ofBatches},
	windowOfOne:    {"expiry-in-window-of-1", ofBits},
	wideWindow:     {"expiry-in-window-above-2^16", ofBits},
	oddK:           {"merge-with-odd-k", ofBuckets},
	kAboveWindow:   {"expiry-with-k-above-window", ofBits},
	eventExpires:   {"event-expires", ofCalls},
	sameTick:       {"adds-in-one-tick", ofCalls},
	slotSilence:    {"silence-of-a-slot", ofCalls},
	windowSilence:  {"silence-of-a-window", ofCalls},
	lapSilence:     {"silence-of-whole-laps", ofCalls},
	evenPolling:    {"polling-that-divides-the-slot", ofCalls},
	oddPolling:     {"polling-that-does-not", ofCalls},
	longUnasked:    {"two-windows-with-no-ask", ofCalls},
	lateStart:      {"late-first-call", ofCalls},
	time31:         {"time-across-2^31", ofCalls},
	time32:         {"time-across-2^32", ofCalls},
	unixTime:       {"unix-milliseconds", ofCalls},
	weight31:       {"weight-of-2^31", ofCalls},
	weight32:       {"weight-of-2^32", ofCalls},
	sum31:          {"sum-across-2^31", ofCalls},
	sum32:          {"sum-across-2^32", ofCalls},
	kDivides:       {"expiry-where-k-divides-window", ofCalls},
}

// Situations returns the names of the situations that a run counts.
func Situations() (names []string) {
	for _, s := range situations {
		names = append(names, s.name)
	}
	return names
}

// Reachable returns the situations that mean something for the counters in t.
func (t Tally) Reachable() (names []string) {
	// A batch method that a counter has is always reached, and one that it lacks is no gap.
	bits := t.MaxClock > 0 // a search has no clock, and counts no situations
	offered := map[need]bool{
		ofBits: bits, ofBuckets: bits && t.Checked["bucket-shape"] > 0, ofElasticLevels: bits && t.Checked["beside-eh"] > 0,
		ofRows: bits && t.Checked["tag-order"] > 0, ofCalls: t.Reached.Weight > 0,
	}
	for _, s := range situations {
		if offered[s.need] || t.Situations[s.name] > 0 {
			names = append(names, s.name)
		}
	}
	return names
}

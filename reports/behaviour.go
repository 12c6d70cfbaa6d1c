package reports

import (
	"fmt"

	"github.com/fehcheck/fehcheck/corpus"
)

// Probe is a stream with a fingerprint of what each counter answered on it. It
// holds the stream itself, so that it outlives any change to the generators.
type Probe struct {
	Case   corpus.Case            `json:"case"`
	Prints map[string]Fingerprint `json:"prints"`
}

// Fingerprint sums up one counter's answers on one stream.
type Fingerprint struct {
	// Digest is a hash of the answers after every step, and Marks holds six bits of
	// that hash at each of the steps that [Marked] picks.
	Digest string `json:"digest"`
	Marks  string `json:"marks"`
	// Error is the mean error, as a share of count/k.
	Error float64 `json:"error"`
	// Bytes is the most memory that the counter reported, or 0.
	Bytes int `json:"bytes,omitempty"`
}

// Marked reports whether a fingerprint has a mark for a step: each of the first
// 127, and from then on 16 for each doubling.
func Marked(step uint64) bool {
	stride := uint64(1)
	for step >= 128 && step/stride >= 32 {
		stride *= 2
	}
	return step%stride == 0
}

// Comparison sets the certified code against an earlier version.
type Comparison struct {
	// With names the earlier version.
	With      string `json:"with"`
	Identical bool   `json:"identical"`
	// Streams is how many streams both versions were compared on.
	Streams  uint64   `json:"streams"`
	Counters []Change `json:"counters"`
}

// Change compares two versions of one counter.
type Change struct {
	Counter string `json:"counter"`
	// Differs is the smallest stream found on which the two differ, and File its saved case.
	Differs *corpus.Case `json:"differs,omitempty"`
	File    string       `json:"file,omitempty"`
	// Error and Bytes are means over the probes.
	Error OldNew `json:"error"`
	Bytes OldNew `json:"bytes"`
	// Time is the new time over the old. It never decides the verdict.
	Time *Ratio `json:"time,omitempty"`
}

// OldNew is one figure in both versions.
type OldNew struct {
	Old float64 `json:"old"`
	New float64 `json:"new"`
}

// Ratio is a measured ratio with its 95% confidence interval.
type Ratio struct {
	Mean float64 `json:"mean"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// String returns, for instance, "0.98× (0.95 to 1.01)".
func (r Ratio) String() string { return fmt.Sprintf("%.2f× (%.2f to %.2f)", r.Mean, r.Low, r.High) }

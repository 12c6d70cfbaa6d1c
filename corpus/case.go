// Package corpus holds the case format and the stored cases.
//
// A case is one stream with its parameters:
//
//	{"version": 1, "window": 64, "k": 2, "stream": "1 0*7 1*41 010*3"}
//
// It depends on no generator, seed or library, so it means the same for ever.
package corpus

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
)

// Version is the newest version of the case format.
const Version = 1

// Limits on a case file.
const (
	MaxFileSize = 16 << 20
	// MaxSteps limits [Case.Steps]. It leaves room for a clock to pass 2^32 bit by bit.
	MaxSteps = 1 << 33
)

// IdleSteps is how many zeros a run still takes one by one once the window is
// empty. The rest of that word is one step.
const IdleSteps = 64

// Case is a stream and the configuration of the counters that read it.
type Case struct {
	impl.Config
	Stream Stream
	// Why says what the case shows.
	Why string
}

// Steps returns how many steps a run of c checks, if its counters can add zeros in batches.
func (c Case) Steps() (steps uint64) {
	c.eachSilence(func(w Word, idle uint64) {
		steps += w.Len() - idle + min(idle, IdleSteps+1)
	})
	return steps
}

// Shorten returns c with each silence cut where the window has long been empty,
// for counters that must take every zero by itself. It takes out multiples of
// period only, so that clocks of that period wrap where they did.
func (c Case) Shorten(period uint64) Case {
	var s Stream
	c.eachSilence(func(w Word, idle uint64) {
		if idle >= 2*period {
			w = Zeros(w.Len() - (idle/period-1)*period)
		}
		s = append(s, w)
	})
	c.Stream = s
	return c
}

// eachSilence calls f with each word and, for a silent one, the number of its
// zeros that come after the window is empty.
func (c Case) eachSilence(f func(w Word, idle uint64)) {
	var left uint64 // zeros until the window is empty
	for _, w := range c.Stream {
		switch {
		case w == Reset:
			left = 0
			f(w, 0)
		case w.Silent():
			busy := min(left, w.Len())
			left -= busy
			f(w, w.Len()-busy)
		default:
			left = uint64(max(0, c.Window-(len(w.Bits)-1-strings.LastIndexByte(w.Bits, '1'))))
			f(w, 0)
		}
	}
}

// ID returns a short name for the configuration and the words.
func (c Case) ID() string {
	sum := sha256.Sum256([]byte(c.String()))
	return hex.EncodeToString(sum[:4])
}

// String returns the configuration and the stream on one line.
func (c Case) String() string { return c.Config.String() + ": " + c.Stream.String() }

// MarshalJSON writes the case format.
func (c Case) MarshalJSON() ([]byte, error) {
	var before []string
	s := c.Stream
	for i := slices.Index(s, Reset); i >= 0; i = slices.Index(s, Reset) {
		before, s = append(before, s[:i].String()), s[i+1:]
	}
	return json.Marshal(struct {
		Version int    `json:"version"`
		Why     string `json:"why,omitempty"`
		impl.Config
		Before []string `json:"before,omitempty"`
		Stream string   `json:"stream"`
	}{Version, c.Why, c.Config, before, s.String()})
}

// UnmarshalJSON reads the case format.
func (c *Case) UnmarshalJSON(data []byte) (err error) {
	*c, err = Parse("case", data)
	return err
}

// File returns the contents of a case file for c.
func (c Case) File() []byte {
	data, _ := json.MarshalIndent(c, "", "  ") // numbers and strings always marshal
	return append(data, '\n')
}

// Package corpus holds the case format and the stored cases.
//
// A case is one stream with its parameters:
//
//	{"version": 1, "window": 64, "k": 2, "stream": "1 0*7 1*41 010*3"}
//
// A timed case has calls in place of the stream:
//
//	{"version": 2, "window": 10, "k": 10, "calls": "1+1 5+1 11"}
//
// A case depends on no generator, seed or library, so it means the same for ever.
package corpus

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
)

// Version is the version of the case format for a stream of bits.
const Version = 1

const timedVersion = 2

// Limits on a case file.
const (
	MaxFileSize = 16 << 20
	// MaxSteps limits [Case.Steps]. It leaves room for a clock to pass 2^32 bit by bit.
	MaxSteps = 1 << 33
)

// IdleSteps is how many zeros a run still takes one by one once the window is
// empty. The rest of that word is one step.
const IdleSteps = 64

// unreadPerStep is how many unread steps cost as much as one checked step.
const unreadPerStep = 32

// Case is a stream, or some calls, and the configuration of the counters that get them.
type Case struct {
	impl.Config
	Stream Stream
	// Why says what the case shows.
	Why string
	// Calls is nil unless the case is timed. It then has no Stream.
	Calls Calls
	// ReadLast, if not 0, is how many steps at the end of each word, or of each
	// repeated add, are checked. The steps before them go unread, which is the way
	// to large counts and clocks.
	ReadLast uint64
}

// Timed reports whether the case has calls in place of a stream.
func (c Case) Timed() bool { return c.Calls != nil }

// Validate reports the first field of the configuration that is out of range.
func (c Case) Validate() error {
	if c.Timed() {
		return c.ValidateTimed()
	}
	return c.Config.Validate()
}

// Len returns the number of bits, or of calls.
func (c Case) Len() uint64 { return c.Stream.Len() + c.Calls.Len() }

// Head returns the case's first n bits or calls, with no Why.
func (c Case) Head(n uint64) Case {
	if c.Why, c.Stream = "", c.Stream.Slice(0, n); c.Timed() {
		c.Calls = c.Calls.head(n)
	}
	return c
}

// Unread returns how many steps at the start of a word of n go unread.
func (c Case) Unread(n uint64) uint64 {
	if c.ReadLast == 0 {
		return 0
	}
	return n - min(n, c.ReadLast)
}

// Steps returns how many steps a run of c checks, if its counters can add zeros in
// batches. 32 unread steps count as one.
func (c Case) Steps() (steps uint64) {
	add := func(n uint64) { steps += c.weigh(n) }
	c.eachSilence(func(w Word, idle uint64) { add(w.Len() - idle + min(idle, IdleSteps+1)) })
	for _, call := range c.Calls {
		if call.Events > 0 {
			add(call.Count)
		} else {
			steps += call.Count
		}
	}
	return steps
}

// SingleSteps is Steps for a stream and counters that must take every zero by itself.
func (c Case) SingleSteps() (steps uint64) {
	for _, w := range c.Stream {
		steps += c.weigh(w.Len())
	}
	return steps
}

func (c Case) weigh(n uint64) uint64 { return n - c.Unread(n) + c.Unread(n)/unreadPerStep }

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

// String returns the configuration and the stream, or the calls, on one line.
func (c Case) String() string {
	s := c.Config.String()
	if c.ReadLast > 0 {
		s += fmt.Sprintf(", readLast %d", c.ReadLast)
	}
	if c.Timed() {
		return s + ": at " + c.Calls.String()
	}
	return s + ": " + c.Stream.String()
}

// MarshalJSON writes the case format.
func (c Case) MarshalJSON() ([]byte, error) {
	file := struct {
		Version int    `json:"version"`
		Why     string `json:"why,omitempty"`
		impl.Config
		ReadLast uint64   `json:"readLast,omitempty"`
		Before   []string `json:"before,omitempty"`
		Stream   *string  `json:"stream,omitempty"`
		Calls    *string  `json:"calls,omitempty"`
	}{Version: Version, Why: c.Why, Config: c.Config, ReadLast: c.ReadLast}
	words, last := c.Stream.String(), &file.Stream
	if c.Timed() {
		file.Version, words, last = timedVersion, c.Calls.String(), &file.Calls
	}
	for part := range strings.SplitSeq(words, Reset.String()) {
		file.Before = append(file.Before, strings.TrimSpace(part))
	}
	n := len(file.Before) - 1
	file.Before, *last = file.Before[:n], &file.Before[n]
	return json.Marshal(file)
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

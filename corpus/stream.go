package corpus

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"unicode"

	"github.com/fehcheck/fehcheck/internal/text"
)

// MaxBits is the length of the longest stream that a case can hold.
const MaxBits = 1 << 62

// Word is a pattern of bits, oldest first, repeated Count times.
type Word struct {
	// Bits holds the characters 0 and 1. It is empty only in Reset.
	Bits  string
	Count uint64
}

// Reset is the word at which the counters are reset.
var Reset = Word{}

// Zeros returns the word 0*n.
func Zeros(n uint64) Word { return Word{"0", n} }

// Ones returns the word 1*n.
func Ones(n uint64) Word { return Word{"1", n} }

// Len returns the number of bits that w stands for.
func (w Word) Len() uint64 { return uint64(len(w.Bits)) * w.Count }

// Silent reports whether w has no 1.
func (w Word) Silent() bool { return !strings.Contains(w.Bits, "1") }

// String returns w as a case file has it.
func (w Word) String() string {
	switch {
	case w == Reset:
		return "reset"
	case w.Count == 1:
		return w.Bits
	}
	return w.Bits + "*" + strconv.FormatUint(w.Count, 10)
}

// Stream is a sequence of bits. Its words also say where batches begin and end.
type Stream []Word

// Append returns s with the words added, except those that stand for no bits.
func (s Stream) Append(words ...Word) Stream {
	for _, w := range words {
		if w == Reset || w.Len() > 0 {
			s = append(s, w)
		}
	}
	return s
}

// Len returns the number of bits.
func (s Stream) Len() (n uint64) {
	for _, w := range s {
		n += w.Len()
	}
	return n
}

// Ones returns the number of 1s.
func (s Stream) Ones() (n uint64) {
	for _, w := range s {
		n += uint64(strings.Count(w.Bits, "1")) * w.Count
	}
	return n
}

// Bits yields every bit, oldest first.
func (s Stream) Bits() iter.Seq[bool] {
	return func(yield func(bool) bool) {
		for _, w := range s {
			for range w.Count {
				for i := range len(w.Bits) {
					if !yield(w.Bits[i] == '1') {
						return
					}
				}
			}
		}
	}
}

// Slice returns the bits in positions [from, to), and the reset before any of them.
func (s Stream) Slice(from, to uint64) Stream {
	var out Stream
	var start uint64
	for _, w := range s {
		if start >= to {
			break
		}
		if w == Reset && start >= from {
			out = append(out, w)
		}
		if lo, hi := max(from, start)-start, min(to-start, w.Len()); lo < hi {
			size := uint64(len(w.Bits))
			if lo%size != 0 {
				end := min(hi, lo-lo%size+size)
				out = append(out, Word{w.Bits[lo%size : lo%size+end-lo], 1})
				lo = end
			}
			out = out.Append(Word{w.Bits, (hi - lo) / size}, Word{w.Bits[:(hi-lo)%size], 1})
		}
		start += w.Len()
	}
	return out
}

// String returns the words, separated by spaces.
func (s Stream) String() string {
	words := make([]string, len(s))
	for i, w := range s {
		words[i] = w.String()
	}
	return strings.Join(words, " ")
}

// ParseStream reads words such as "1 0*7 010*3".
func ParseStream(words string) (Stream, error) {
	var s Stream
	var total uint64
	for n, rest := 1, strings.TrimSpace(words); rest != ""; n++ {
		var bits string
		bits, rest = cutToken(rest)
		word, count := bits, "1"
		if after, repeated := strings.CutPrefix(rest, "*"); repeated {
			count, rest = cutToken(strings.TrimSpace(after))
			word += "*" + count
		}
		fail := func(cause string) error { return fmt.Errorf("word %d, %q: %s", n, text.Clip(word, 40), cause) }
		if bits == "" || strings.Trim(bits, "01") != "" {
			return nil, fail("bits are 0 or 1")
		}
		if count == "" || strings.Trim(count, "0123456789") != "" {
			return nil, fail("the count after * must be a whole number")
		}
		repeat, err := strconv.ParseUint(count, 10, 64)
		if err != nil || repeat > (MaxBits-total)/uint64(len(bits)) {
			return nil, fail("the stream is longer than the limit of 2^62 bits")
		}
		s = s.Append(Word{bits, repeat})
		total += uint64(len(bits)) * repeat
	}
	return s, nil
}

func cutToken(s string) (token, rest string) {
	end := strings.IndexFunc(s, func(r rune) bool { return r == '*' || unicode.IsSpace(r) })
	if end < 0 {
		return s, ""
	}
	return s[:end], strings.TrimSpace(s[end:])
}

package corpus

import "strings"

const (
	// A run shorter than shortRun is spelt out.
	shortRun = 4
	// A stream of up to fewBits bits is spelt bit by bit.
	fewBits = 8
	// A pattern that repeats for more than longPattern bits stays a pattern.
	longPattern = 256
)

// Tidy returns the same bits in the words that are easiest to read: each long
// run as a count, and the bits between the runs spelt out.
func (s Stream) Tidy() Stream {
	var runs Stream
	add := func(w Word) {
		if n := len(runs); n > 0 && len(w.Bits) == 1 && runs[n-1].Bits == w.Bits {
			runs[n-1].Count += w.Count
		} else {
			runs = append(runs, w)
		}
	}
	for _, w := range s {
		switch {
		case w != Reset && strings.Trim(w.Bits, w.Bits[:1]) == "":
			add(Word{w.Bits[:1], w.Len()})
		case w == Reset || w.Count > 1 && w.Len() > longPattern:
			add(w)
		default:
			for range w.Count {
				for i := range len(w.Bits) {
					add(Word{w.Bits[i : i+1], 1})
				}
			}
		}
	}

	var out Stream
	var spelt strings.Builder
	apart := s.Len() <= fewBits
	for _, w := range runs {
		switch {
		case len(w.Bits) != 1 || w.Count >= shortRun:
			out = out.Append(Word{spelt.String(), 1}, w)
			spelt.Reset()
		case apart:
			for range w.Count {
				out = append(out, Word{w.Bits, 1})
			}
		default:
			spelt.WriteString(strings.Repeat(w.Bits, int(w.Count)))
		}
	}
	return out.Append(Word{spelt.String(), 1})
}

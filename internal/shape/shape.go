// Package shape holds what the packages that make, run and shrink cases all need
// to know about a case's shape and cost.
package shape

import (
	"cmp"
	"math/rand"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
)

// StepCost is the units that a step costs, with one more for each bucket. A unit is
// some 25 ns with all three counters.
const StepCost = 12

// MeanActions is the mean length of rapid's state machines. Before their first real
// draw they make twice as many that mean nothing.
const MeanActions = 30

// Spell returns n bits of w, from the given offset.
func Spell(w corpus.Word, offset, n uint64) string {
	size := uint64(len(w.Bits))
	offset %= size
	if offset+n <= size {
		return w.Bits[offset : offset+n]
	}
	return strings.Repeat(w.Bits, int((offset+n+size-1)/size))[offset : offset+n]
}

// Noise returns n independent bits as one word or, beyond half a million, about n
// as a repeated pattern.
func Noise(rng *rand.Rand, n int, density float64) corpus.Word {
	const longest, pattern = 1 << 19, 4099
	if n > longest {
		return corpus.Word{Bits: Noise(rng, pattern, density).Bits, Count: uint64(n/pattern + 1)}
	}
	bits := []byte(strings.Repeat("0", n))
	for i := range bits {
		if rng.Float64() < density {
			bits[i] = '1'
		}
	}
	return corpus.Word{Bits: string(bits), Count: 1}
}

// CompareConfigs puts the simpler configuration first.
func CompareConfigs(a, b impl.Config) int {
	return cmp.Or(cmp.Compare(a.Window, b.Window), cmp.Compare(a.K, b.K), cmp.Compare(a.MaxOnes, b.MaxOnes))
}

// Through returns c up to a step, and with the same reads up to there. Where only
// the last steps of each word are read, that takes the rest of the step's word.
func Through(c corpus.Case, step uint64) corpus.Case {
	var end uint64
	for i := 0; c.ReadLast > 1 && end < step && i < len(c.Stream)+len(c.Calls); i++ {
		if c.Timed() {
			end += c.Calls[i].Count
		} else {
			end += c.Stream[i].Len()
		}
	}
	return c.Head(max(step, end))
}

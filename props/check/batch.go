package check

import (
	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/props/internal/shape"
)

// batchBits is the longest batch of 1s or of packed bits. Longer words go in parts.
const batchBits = 1 << 20

// batch gives each subject's batched counter the word that the subject has just taken bit by bit.
func (u *lineup) batch(w corpus.Word, salt uint64) {
	for _, l := range u.subjects {
		if l.Batch = ""; !l.Gone && l.batched != nil {
			if l.Batch = u.addWord(l.batched, w, salt); l.Batch != "" {
				u.call(l.batched, l.batched.read)
			}
		}
	}
}

// addWord adds w by the counter's most fitting batch method, whose name it
// returns, or bit by bit if there is none.
func (u *lineup) addWord(l *lane, w corpus.Word, salt uint64) (method string) {
	// A short silence that is written as a pattern, such as 00*9, is left to AddBits.
	if l.zeros != nil && w.Silent() && (w.Bits == "0" || w.Len() > batchBits) {
		u.call(l, func() { l.zeros.AddZeros(w.Len()) })
		return "AddZeros"
	}
	for done := uint64(0); done < w.Len(); done += batchBits {
		n := min(batchBits, w.Len()-done)
		switch {
		case l.ones != nil && w.Bits == "1":
			method = "AddOnes"
			u.call(l, func() { l.ones.AddOnes(n) })
		case l.packed != nil:
			method = "AddBits"
			u.call(l, func() { l.packed.AddBits(pack(shape.Spell(w, done, n), salt), int(n)) })
		default:
			u.call(l, func() {
				for i, bit := range []byte(shape.Spell(w, done, n)) {
					if l.counter.Add(bit == '1'); i%256 == 0 {
						u.enter(l) // each call has the time limit, not the whole word
					}
				}
			})
		}
	}
	return method
}

// pack turns bits into words. It sets the bits past the end, and sometimes adds
// a whole word of them, since a counter must not look there.
func pack(bits string, salt uint64) []uint64 {
	words := make([]uint64, (len(bits)+63)/64+int(salt%2))
	for i := range words {
		words[i] = ^uint64(0)
	}
	for i := range len(bits) {
		words[i/64] ^= uint64(^bits[i]&1) << (i % 64)
	}
	return words
}

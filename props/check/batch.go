package check

import (
	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
)

// batchBits is the longest batch of 1s or of packed bits. Longer words go in parts.
const batchBits = 1 << 20

// method names the counter's most fitting batch method for w, or returns "" if it has none.
func (l *lane) method(w corpus.Word) string {
	switch {
	// A short silence that is written as a pattern, such as 00*9, is left to AddBits.
	case l.zeros != nil && w.Silent() && (w.Bits == "0" || w.Len() > batchBits || l.packed == nil):
		return "AddZeros"
	case l.ones != nil && w.Bits == "1":
		return "AddOnes"
	case l.packed != nil:
		return "AddBits"
	}
	return ""
}

// batch adds w by that method.
func (r *run) batch(l *lane, method string, w corpus.Word) {
	u := &r.lineup
	if method == "AddZeros" {
		u.call(l, func() { l.zeros.AddZeros(w.Len()) })
		return
	}
	for done := uint64(0); done < w.Len() && !r.stopped(); done += batchBits {
		if n := min(batchBits, w.Len()-done); method == "AddOnes" {
			u.call(l, func() { l.ones.AddOnes(n) })
		} else {
			words := pack(shape.Spell(w, done, n), r.truth.position)
			u.call(l, func() { l.packed.AddBits(words, int(n)) })
		}
		r.checkContext()
	}
}

// pack turns bits into words. It sets the bits past the end, and sometimes adds
// a whole word of them, since a counter must not look there.
func pack(bits string, salt uint64) []uint64 {
	words := make([]uint64, (len(bits)+63)/64+int(salt%2))
	for i := range words {
		words[i] = ^uint64(0)
	}
	whole := len(bits) / 64 * 64
	for i := 0; i < whole; i += 64 {
		var word uint64
		for j, bit := range []byte(bits[i : i+64]) {
			word |= uint64(bit&1) << (j & 63)
		}
		words[i/64] = word
	}
	for i := whole; i < len(bits); i++ {
		words[i/64] ^= uint64(^bits[i]&1) << (i % 64)
	}
	return words
}

package check

import (
	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
)

// batchBits is the longest batch of 1s or of packed bits. Longer words go in parts.
const batchBits = 1 << 20

// batch adds w by the counter's most fitting batch method, whose name it returns,
// or bit by bit if there is none.
func (r *run) batch(l *lane, w corpus.Word) (method string) {
	u := &r.lineup
	// A short silence that is written as a pattern, such as 00*9, is left to AddBits.
	if l.zeros != nil && w.Silent() && (w.Bits == "0" || w.Len() > batchBits || l.packed == nil) {
		u.call(l, func() { l.zeros.AddZeros(w.Len()) })
		return "AddZeros"
	}
	asOnes := l.ones != nil && w.Bits == "1"
	if !asOnes && l.packed == nil {
		r.pieces(w.Len(), &sampler{}, func(done, size uint64) { u.push(l, shape.Spell(w, done, size)) })
		return ""
	}
	for done := uint64(0); done < w.Len() && !r.stopped(); done += batchBits {
		n := min(batchBits, w.Len()-done)
		if asOnes {
			method = "AddOnes"
			u.call(l, func() { l.ones.AddOnes(n) })
		} else {
			method = "AddBits"
			words := pack(shape.Spell(w, done, n), r.truth.position)
			u.call(l, func() { l.packed.AddBits(words, int(n)) })
		}
		r.checkContext()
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

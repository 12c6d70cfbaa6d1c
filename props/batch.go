package props

import (
	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
)

// batchBits is the longest batch of 1s or of packed bits. Longer words go in parts.
const batchBits = 1 << 20

func takesBatches(c impl.Counter) bool {
	switch c.(type) {
	case impl.ZeroAdder, impl.OneAdder, impl.BitAdder:
		return true
	}
	return false
}

// batch gives each twin the word that its subject has just taken bit by bit,
// and compares the two.
func (r *run) batch(w corpus.Word) {
	for _, l := range r.subjects {
		if l.dead || l.twin == nil {
			continue
		}
		method := r.addWord(l.twin, w)
		if method == "" {
			continue
		}
		if r.call(l.twin, l.twin.read); l.twin.dead {
			continue
		}
		r.invariant = batchEqualsSteps
		r.checked[batchEqualsSteps]++
		r.observer.batched(method)
		if what, detail := l.differs(l.twin); what != "" {
			r.fail(l, method, "after batches, the last of them %s, it %s", method, detail)
		}
	}
	r.observer.expiryInWord = false
}

// addWord adds w by the counter's most fitting batch method, whose name it
// returns, or bit by bit if there is none.
func (r *run) addWord(l *lane, w corpus.Word) (method string) {
	// A short silence that is written as a pattern, such as 00*9, is left to AddBits.
	zeros, ok := l.counter.(impl.ZeroAdder)
	if ok && w.Silent() && (w.Bits == "0" || w.Len() > batchBits) {
		r.call(l, func() { zeros.AddZeros(w.Len()) })
		return "AddZeros"
	}
	ones, takesOnes := l.counter.(impl.OneAdder)
	packed, takesBits := l.counter.(impl.BitAdder)
	for done := uint64(0); done < w.Len(); done += batchBits {
		n := min(batchBits, w.Len()-done)
		switch {
		case takesOnes && w.Bits == "1":
			method = "AddOnes"
			r.call(l, func() { ones.AddOnes(n) })
		case takesBits:
			method = "AddBits"
			r.call(l, func() { packed.AddBits(pack(spell(w, done, n), r.position), int(n)) })
		default:
			r.call(l, func() {
				for i, bit := range []byte(spell(w, done, n)) {
					if l.counter.Add(bit == '1'); i%256 == 0 {
						r.enter(l) // each call has the time limit, not the whole word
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

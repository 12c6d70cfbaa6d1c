package pfeh

import (
	"encoding/binary"
	"unsafe"

	"github.com/fehcheck/fehcheck/impl"
)

// fewBits is the most bits that are quicker to add one by one than as a batch.
const fewBits = 32

// Buffered is a [Counter] that holds up to 1,024 bits back, and adds them as a
// batch when it is full or asked. It gives the same answers, and is the quicker
// of the two if many adds come between queries. It is not safe for concurrent use.
type Buffered struct {
	// recent[:n] holds the newest bits, a byte to each so that an add is one store
	// with no branch on the bit. words[:full] holds those before them.
	n, full uint32
	recent  [64]bool
	words   [16]uint64
	counter Counter
}

// NewBuffered returns an empty counter, or an error if cfg is out of range.
func NewBuffered(cfg impl.Config) (*Buffered, error) {
	c, err := New(cfg)
	if err != nil {
		return nil, err
	}
	return &Buffered{counter: *c}, nil
}

// Add appends one bit to the stream.
func (b *Buffered) Add(bit bool) {
	b.recent[b.n] = bit
	if b.n++; b.n == 64 {
		b.store()
	}
}

// store moves a whole word of recent bits on.
func (b *Buffered) store() {
	b.pack()
	if b.n, b.full = 0, b.full+1; int(b.full) == len(b.words) {
		b.flush()
	}
}

// pack writes the recent bits, and whatever lies after them, to the next word.
func (b *Buffered) pack() {
	var word uint64
	// A bool is a byte of 0 or 1, and the product gathers eight of them in its top byte.
	for bytes := (*[64]byte)(unsafe.Pointer(&b.recent))[:]; len(bytes) >= 8; bytes = bytes[8:] {
		word = word>>8 | binary.LittleEndian.Uint64(bytes)*0x0102040810204080>>56<<56
	}
	b.words[b.full] = word
}

// flush returns the counter, with every bit added.
func (b *Buffered) flush() *Counter {
	if n := 64*b.full + b.n; n <= fewBits {
		for _, bit := range b.recent[:n] {
			b.counter.Add(bit)
		}
	} else {
		if b.n > 0 {
			b.pack()
		}
		b.counter.AddBits(b.words[:], int(n))
	}
	b.n, b.full = 0, 0
	return &b.counter
}

// AddZeros is [Counter.AddZeros].
func (b *Buffered) AddZeros(n uint64) { b.flush().AddZeros(n) }

// AddOnes is [Counter.AddOnes].
func (b *Buffered) AddOnes(n uint64) { b.flush().AddOnes(n) }

// AddBits is [Counter.AddBits].
func (b *Buffered) AddBits(words []uint64, n int) { b.flush().AddBits(words, n) }

// Estimate is [Counter.Estimate].
func (b *Buffered) Estimate() float64 { return b.flush().Estimate() }

// Bounds is [Counter.Bounds].
func (b *Buffered) Bounds() (lo, hi int) { return b.flush().Bounds() }

// Interpolate is [Counter.Interpolate].
func (b *Buffered) Interpolate() float64 { return b.flush().Interpolate() }

// AppendBuckets is [Counter.AppendBuckets].
func (b *Buffered) AppendBuckets(dst []impl.Bucket) []impl.Bucket {
	return b.flush().AppendBuckets(dst)
}

// AppendHidden is [Counter.AppendHidden].
func (b *Buffered) AppendHidden(dst []uint32) []uint32 { return b.flush().AppendHidden(dst) }

// Layout is [Counter.Layout].
func (b *Buffered) Layout(l *impl.Layout) { b.flush().Layout(l) }

// Bytes returns the memory that the counter holds.
func (b *Buffered) Bytes() int {
	return int(unsafe.Sizeof(*b)-unsafe.Sizeof(b.counter)) + b.counter.Bytes()
}

// Reset empties the counter and keeps its memory.
func (b *Buffered) Reset() {
	b.n, b.full = 0, 0
	b.counter.Reset()
}

package fuzz

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/generate"
)

const (
	// maxInput is how many bytes of an input are read.
	maxInput = 512
	// budget bounds one input's work to some 30 ms, which is just enough for a
	// lone 1 to leave a window above 2^16. See [generate.Fit].
	budget = 1 << 20
)

// The operations of the byte format, in the low three bits of a byte. The five
// high bits are the argument.
const (
	opZeros   = iota // argument+1 zeros
	opOnes           // argument+1 ones
	opLiteral        // argument+1 bits, from the bytes that follow
	opWindow         // 0s or 1s for N or N/2 steps, give or take a few
	opRepeat         // the last word again, as many more times as the next number says
	opLongRun        // 0s or 1s, as many as the next number says
	opWrap           // zeros until the clock is just short of 2^16, 2^31 or 2^32
	opReset          // by argument: 0 a reset, 1 to 7 a join of the last words, else a 1 and argument−7 zeros
)

// Decode turns any bytes into a valid case that takes milliseconds to check.
// The mapping is fixed, so that stored inputs keep their meaning, up to where
// [generate.Fit] cuts a long one.
//
// The input starts with three numbers, for the window, k and MaxOnes, and goes
// on with operations. A number is a varint, and missing bytes count as zeros.
func Decode(data []byte) corpus.Case {
	return generate.Fit(decode(data, corpus.Scope{}, false), budget)
}

// decode reads an input as it is or, if folded, with each number taken modulo a
// small one. Most mutations make a number huge, and a huge window or run learns
// nothing in the steps that an input can have. This mapping is fixed too.
func decode(data []byte, scope corpus.Scope, folded bool) corpus.Case {
	in := input(data[:min(len(data), maxInput)])
	number := func(limit, small uint64) uint64 {
		if folded {
			limit = small
		}
		return in.number() % limit
	}
	var c corpus.Case
	c.Window = int(number(impl.MaxWindow, 64)) + 1
	c.K = int(number(impl.MaxK, 4)) + 1
	c.MaxOnes = int(in.number() % uint64(c.Window))
	c.Config = scope.Pin(c.Config)

	var now uint64
	for len(in) > 0 {
		b := in.byte()
		arg := uint64(b >> 3)
		bit := string('0' + byte(arg&1))
		var w corpus.Word
		switch b & 7 {
		case opZeros:
			w = corpus.Zeros(arg + 1)
		case opOnes:
			w = corpus.Ones(arg + 1)
		case opLiteral:
			w = in.literal(arg + 1)
		case opWindow:
			w = corpus.Word{Bits: bit, Count: max(uint64(c.Window)>>(arg>>4)+arg>>1&7, 4) - 3}
		case opRepeat:
			more := number(1<<24, 32)
			if last := len(c.Stream) - 1; last >= 0 && c.Stream[last] != corpus.Reset {
				c.Stream[last].Count += more
				now += more * uint64(len(c.Stream[last].Bits))
			}
			continue
		case opLongRun:
			w = corpus.Word{Bits: bit, Count: number(1<<35, 2*uint64(c.Window)) + 1}
		case opWrap:
			wrap := [...]uint64{1 << 16, 1 << 31, 1 << 32, 1 << 32}[arg&3]
			w = corpus.Zeros(wrap - (now+1<<(arg>>2))%wrap)
		case opReset:
			if arg == 0 {
				c.Stream, now = append(c.Stream, corpus.Reset), 0
				continue
			}
			if arg < 8 {
				c.Stream = join(c.Stream, int(arg)+1)
				continue
			}
			w = corpus.Word{Bits: "1" + strings.Repeat("0", int(arg-7)), Count: 1}
		}
		c.Stream, now = append(c.Stream, w), now+w.Len()
	}
	if c.Stream.Len() == 0 {
		c.Stream = corpus.Stream{corpus.Zeros(1)}
	}
	return c
}

// join spells the last n words out as one, which a counter then gets as one batch
// of packed bits.
func join(s corpus.Stream, n int) corpus.Stream {
	const longest = 1 << 12
	last := s[max(0, len(s)-n):]
	if last.Len() > longest || slices.Contains(last, corpus.Reset) {
		return s
	}
	var bits strings.Builder
	for _, w := range last {
		bits.WriteString(strings.Repeat(w.Bits, int(w.Count)))
	}
	return s[:len(s)-len(last)].Append(corpus.Word{Bits: bits.String(), Count: 1})
}

type input []byte

func (in *input) byte() (b byte) {
	if len(*in) > 0 {
		b, *in = (*in)[0], (*in)[1:]
	}
	return b
}

// number reads a varint of at most five bytes.
func (in *input) number() (n uint64) {
	for shift := 0; shift < 35; shift += 7 {
		b := in.byte()
		if n |= uint64(b&0x7f) << shift; b < 0x80 {
			break
		}
	}
	return n
}

func (in *input) literal(n uint64) corpus.Word {
	bits := make([]byte, n)
	for chunk := range slices.Chunk(bits, 8) {
		b := in.byte()
		for i := range chunk {
			chunk[i] = '0' + b>>i&1
		}
	}
	return corpus.Word{Bits: string(bits), Count: 1}
}

// Encode returns bytes that decode to c's configuration and bits, as far as the
// limits of [Decode] allow.
func Encode(c corpus.Case) []byte {
	var out []byte
	for _, n := range []int{c.Window - 1, c.K - 1, c.MaxOnes % c.Window} {
		out = binary.AppendUvarint(out, uint64(n))
	}
	for _, w := range c.Stream {
		switch {
		case w == corpus.Reset:
			out = append(out, opReset)
		case len(w.Bits) == 1 && w.Count <= 32:
			out = append(out, byte(w.Count-1)<<3|w.Bits[0]&1)
		case len(w.Bits) == 1:
			out = binary.AppendUvarint(append(out, w.Bits[0]&1<<3|opLongRun), min(w.Count, 1<<35)-1)
		case len(w.Bits) <= 32:
			out = appendLiteral(out, []byte(w.Bits))
			if w.Count > 1 {
				out = binary.AppendUvarint(append(out, opRepeat), min(w.Count, 1<<24)-1)
			}
		default:
			for n := w.Count; n > 0 && len(out) < maxInput; n-- {
				for part := range slices.Chunk([]byte(w.Bits), 32) {
					out = appendLiteral(out, part)
				}
			}
		}
	}
	return out[:min(len(out), maxInput)]
}

func appendLiteral(out, bits []byte) []byte {
	out = append(out, byte(len(bits)-1)<<3|opLiteral)
	for chunk := range slices.Chunk(bits, 8) {
		var b byte
		for i, bit := range chunk {
			b |= bit & 1 << i
		}
		out = append(out, b)
	}
	return out
}

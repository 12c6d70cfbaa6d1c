package fuzz

import (
	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
)

// mostCalls bounds the work of a timed input.
const mostCalls = 1 << 11

// The waits of the timed byte format, in the low three bits of a byte. The next two
// bits say what the call is, and the three high ones are the argument.
const (
	waitTicks   = iota // argument ticks
	waitSlots          // one to three slots, give or take a tick
	waitWindows        // one to three windows, give or take a tick
	waitNumber         // as many ticks as the next number says
	waitWrap           // until just before 2^16, 2^31 or 2^32, or until a Unix time in milliseconds
	waitAgain          // no call of its own: the last one again, as often as the next byte says
	waitPart           // a slot divided by argument+1
	waitAlmost         // by argument: 0 a reset, else a window less argument−1 slots
)

// decodeCalls turns any bytes into a valid timed case. The mapping is fixed, so
// that stored inputs keep their meaning. Most headers give a small window that k divides.
func decodeCalls(header, data []byte, scope corpus.Scope) corpus.Case {
	in := input(header)
	var cfg impl.Config
	if cfg.K = int(in.byte()); cfg.K < 240 {
		cfg.K %= 12
	} else {
		cfg.K = int(in.number() % 1024)
	}
	cfg.K++
	switch b := int(in.byte()); {
	case b < 128:
		cfg.Window = cfg.K * (b%16 + 1)
	case b < 224:
		cfg.Window = b - 127
	default:
		cfg.Window = int(in.number()%impl.MaxWindow) + 1
	}
	if power := in.byte() % 64; power > 0 && power < 46 {
		cfg.MaxOnes = int(min(1<<power, uint64(impl.MaxSum)))
	}
	c := corpus.Case{Config: scope.Pin(cfg), Calls: corpus.Calls{}}

	window, slot := uint64(c.Window), uint64((c.Window-1)/c.K+1)
	var now uint64
	for in = data[:min(len(data), maxInput)]; len(in) > 0; {
		b := in.byte()
		arg, call := uint64(b>>5), corpus.Call{Count: 1}
		switch b & 7 {
		case waitTicks:
			call.Wait = arg
		case waitSlots:
			call.Wait = slot*(arg/3+1) + arg%3 - 1
		case waitWindows:
			call.Wait = window*(arg/3+1) + arg%3 - 1
		case waitNumber:
			call.Wait = in.number()
		case waitWrap:
			wrap := [...]uint64{1 << 16, 1 << 31, 1 << 32, 1_800_000_000_000}[arg&3]
			call.Wait = wrap - (now+1+arg>>2*window/2)%wrap
		case waitAgain:
			if last := len(c.Calls) - 1; last >= 0 && c.Calls[last].Count > 0 {
				more := uint64(in.byte())
				c.Calls[last].Count += more
				now += more * c.Calls[last].Wait
			}
			continue
		case waitPart:
			call.Wait = slot / (arg + 1)
		case waitAlmost:
			if arg == 0 {
				c.Calls, now = append(c.Calls, corpus.Call{}), 0
				continue
			}
			call.Wait = window - min(window, (arg-1)*slot)
		}
		switch b >> 3 & 3 {
		case 1:
			call.Events = 1
		case 2:
			call.Events = uint64(in.byte()) + 1
		case 3:
			size := in.byte()
			call.Events = max(2, 1<<(size%64%41)+uint64(size>>6)) - 1
		}
		c.Calls, now = append(c.Calls, call), now+call.Wait
	}
	// So few calls of 2^40 events cannot pass the limit on a sum.
	return scope.Clamp(c.Head(mostCalls))
}

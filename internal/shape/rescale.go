package shape

import (
	"math"
	"slices"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
)

// Rescale fits c to another configuration's window. A run or a wait within slack
// of a multiple of the window keeps its distance from that multiple.
func Rescale(c corpus.Case, cfg impl.Config, slack uint64) corpus.Case {
	from, to := uint64(c.Window), uint64(cfg.Window)
	scale := func(n uint64) uint64 {
		windows := (n + from/2) / from
		if windows > 1<<12 && to > from { // a wait for the clock, which would only overflow
			return n
		}
		if rest := int64(n) - int64(windows*from); max(rest, -rest) <= int64(slack) {
			return uint64(max(0, int64(windows*to)+rest))
		}
		return uint64(math.Ceil(float64(n) * float64(to) / float64(from)))
	}
	var stream corpus.Stream
	for _, w := range c.Stream {
		if size := uint64(len(w.Bits)); size > w.Count && scale(size) <= max(size, 1<<16) {
			thinned := make([]byte, scale(size))
			for i := range thinned {
				thinned[i] = w.Bits[uint64(i)*size/uint64(len(thinned))]
			}
			w.Bits = string(thinned)
		} else {
			w.Count = scale(w.Count)
		}
		stream = stream.Append(w)
	}
	c.Config, c.Stream, c.Calls = cfg, stream, slices.Clone(c.Calls)
	for i := range c.Calls {
		c.Calls[i].Wait = scale(c.Calls[i].Wait)
	}
	return c
}

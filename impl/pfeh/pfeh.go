// Package pfeh is the practical flattened exponential histogram: the same
// buckets as package feh after every step, laid out for speed. It shares no
// update or query code with feh, so that their agreement means something.
//
// [impl.Layout] describes the memory. A counter does not allocate after [New]
// while the stream keeps to MaxOnes.
package pfeh

import (
	"unsafe"

	"github.com/fehcheck/fehcheck/impl"
)

// Counter is a P-FEH. It is not safe for concurrent use.
type Counter struct {
	// Times wrap at 2^32. Only their differences are used, and no difference
	// is above 2N.
	now uint32
	// due is when the oldest bucket expires. An empty counter sets it N ahead,
	// so that t1 is saturated however long the silence.
	due uint32
	// dropped is when the last bucket expired: t1 + N. It stays less than 2N
	// behind the clock, and is ahead of it until the window first fills.
	dropped uint32
	// last is the size of the oldest bucket, or 0 if there is none.
	total, last uint32
	// top is the level of the oldest bucket, or 0 if there is none.
	top uint32
	// dense chooses the branch-free update. It implies top > denseLevels.
	dense bool

	window, k, width, budget uint32

	// spills holds the queues of levels top and top−1, by the level's parity.
	spills [2]spill
	tags   tags
	rows   []impl.Row
	// slots[0] is scratch, and takes the writes that a 0 must not make. The rows follow.
	slots []uint32
}

// New returns an empty counter, or an error if cfg is out of range.
func New(cfg impl.Config) (*Counter, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	c := &Counter{window: uint32(cfg.Window), k: uint32(cfg.K), width: uint32(cfg.Width()), budget: uint32(cfg.Slots())}
	c.rows, c.slots = make([]impl.Row, c.firstRows()), make([]uint32, 1+c.firstRows()*c.width)
	c.Reset()
	return c, nil
}

// firstRows is enough for a stream that keeps to MaxOnes: the slot budget, and
// the w−1 slots that each spill queue can leave unused at either end.
func (c *Counter) firstRows() uint32 { return (c.budget + 4*(c.width-1)) / c.width }

// Reset empties the counter and keeps its memory.
func (c *Counter) Reset() {
	rows := c.firstRows()
	*c = Counter{
		window: c.window, k: c.k, width: c.width, budget: c.budget,
		due: c.window, dropped: c.window, tags: firstTags, rows: c.rows[:rows], slots: c.slots[:1+rows*c.width],
	}
	clear(c.rows)
}

// Bytes returns the memory that the counter holds.
func (c *Counter) Bytes() int {
	return int(unsafe.Sizeof(*c)) + cap(c.rows)*int(unsafe.Sizeof(impl.Row{})) + cap(c.slots)*4
}

// Layout implements [impl.Tagged].
func (c *Counter) Layout(l *impl.Layout) {
	l.Tags, l.Rows, l.Slots = c.tags[:], c.rows, c.slots[1:]
	l.Width, l.Top, l.Total = int(c.width), int(c.top), int(c.total)
	l.Now, l.Due, l.Dropped = c.now, c.due, c.dropped
	l.TopSpill, l.NextSpill = int(c.spillOf(c.top).rows), int(c.spillOf(c.top-1).rows)
}

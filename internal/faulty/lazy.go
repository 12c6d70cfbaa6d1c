package faulty

import (
	"math"

	"github.com/fehcheck/fehcheck/impl"
)

// Habit is the way in which a [Lazy] histogram puts off its work.
type Habit int

// The first three habits are sound.
const (
	ExpiresInQuery Habit = iota
	MergesFirst
	// Trims expires every 1,000 adds, and its query changes nothing.
	Trims
	DropsOne
	CrashesWhenNew
	SixteenLevels
	Queues
)

// Lazy is an exponential histogram as many are published.
type Lazy struct {
	habit     Habit
	cfg       impl.Config
	now, adds uint64
	levels    [][]uint64
	queue     []uint64
}

// New is the constructor of a histogram with this habit.
func (h Habit) New(cfg impl.Config) (*Lazy, error) { return &Lazy{habit: h, cfg: cfg}, nil }

// Skipping is a [Lazy] with AddZeros, which only moves the clock.
type Skipping struct{ *Lazy }

// NewSkipping is the constructor of such a one.
func (h Habit) NewSkipping(cfg impl.Config) (Skipping, error) {
	c, err := h.New(cfg)
	return Skipping{c}, err
}

// AddZeros appends n zeros.
func (c Skipping) AddZeros(n uint64) {
	if c.now += n; c.habit == DropsOne {
		c.expire(math.MaxInt)
	}
}

// Add appends one bit.
func (c *Lazy) Add(bit bool) {
	c.now++
	if c.adds++; bit && c.habit == Queues {
		c.queue = append(c.queue, c.now)
	} else if bit {
		c.push(c.now)
	}
	if c.habit == MergesFirst || c.habit == Trims && c.adds%1000 == 0 {
		c.expire(math.MaxInt)
	}
}

func (c *Lazy) push(time uint64) {
	quota := c.cfg.K + 1
	for i := range c.levels {
		if c.levels[i] = append(c.levels[i], time); len(c.levels[i]) <= quota {
			return
		}
		time, c.levels[i], quota = c.levels[i][1], c.levels[i][2:], c.cfg.Width()
	}
	if c.levels = append(c.levels, []uint64{time}); c.habit == SixteenLevels && len(c.levels) > 16 {
		panic("no room for another level")
	}
}

func (c *Lazy) live(time uint64) bool { return c.now-time < uint64(c.cfg.Window) }

func (c *Lazy) expire(most int) {
	for top := len(c.levels) - 1; most > 0 && top >= 0 && !c.live(c.levels[top][0]); top, most = len(c.levels)-1, most-1 {
		if c.levels[top] = c.levels[top][1:]; len(c.levels[top]) == 0 {
			c.levels = c.levels[:top]
		}
	}
}

// Estimate returns the total less half the oldest bucket.
func (c *Lazy) Estimate() float64 {
	for _, time := range c.queue {
		c.push(time)
	}
	switch c.queue = nil; {
	case c.habit == CrashesWhenNew && c.now == 0:
		panic("no bit yet")
	case c.habit == DropsOne:
		c.expire(1)
	case c.habit != Trims:
		c.expire(math.MaxInt)
	}
	var total, last int
	for i, level := range c.levels {
		for _, time := range level {
			if c.habit != Trims || c.live(time) {
				total, last = total+1<<i, 1<<i
			}
		}
	}
	return float64(total - last/2)
}

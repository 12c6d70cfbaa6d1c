package props

import (
	"math"
	"slices"
	"strconv"

	"github.com/fehcheck/fehcheck/impl"
)

// Frame is the state of a run after one step.
type Frame struct {
	Step  uint64 `json:"step"`
	Bit   bool   `json:"bit"`
	Count int    `json:"count"`
	// Readings holds the subjects' answers, and then their references'.
	Readings []Reading `json:"readings"`
}

// Reading is what one counter answered. A field is empty if it has no such answer.
type Reading struct {
	Counter      string        `json:"counter"`
	Estimate     Number        `json:"estimate"`
	Interpolated *Number       `json:"interpolated,omitempty"`
	Bounds       []int         `json:"bounds,omitempty"`
	Buckets      []impl.Bucket `json:"buckets,omitzero"`
	Tags         string        `json:"tags,omitempty"`
	Bytes        int           `json:"bytes,omitempty"`
}

// Reading returns the named counter's answers, or false if it has crashed.
func (f Frame) Reading(counter string) (Reading, bool) {
	i := slices.IndexFunc(f.Readings, func(r Reading) bool { return r.Counter == counter })
	if i < 0 {
		return Reading{}, false
	}
	return f.Readings[i], true
}

// Number is an estimate. In JSON it is a string, since it may be NaN or infinite.
type Number float64

// String returns the shortest decimal that reads back as n.
func (n Number) String() string {
	if size := math.Abs(float64(n)); size == 0 || 1e-6 < size && size < 1e15 {
		return strconv.FormatFloat(float64(n), 'f', -1, 64)
	}
	return strconv.FormatFloat(float64(n), 'g', -1, 64)
}

// MarshalText implements [encoding.TextMarshaler].
func (n Number) MarshalText() ([]byte, error) { return []byte(n.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (n *Number) UnmarshalText(text []byte) error {
	f, err := strconv.ParseFloat(string(text), 64)
	*n = Number(f)
	return err
}

func (r *run) frame(bit bool) Frame {
	shown := slices.Clone(r.subjects)
	for _, l := range r.subjects {
		for _, other := range append(slices.Clone(l.references), l.beside) {
			if other != nil && !slices.Contains(shown, other) {
				shown = append(shown, other)
			}
		}
	}
	f := Frame{Step: r.position, Bit: bit, Count: r.count}
	for _, l := range shown {
		r.call(l, func() { f.Readings = append(f.Readings, l.reading()) })
	}
	r.heartbeat.Store(0)
	return f
}

func (l *lane) reading() Reading {
	out := Reading{Counter: l.name, Estimate: Number(l.estimate)}
	if l.interpolator != nil {
		out.Interpolated = new(Number(l.interpolated))
	}
	if l.bounded != nil {
		out.Bounds = []int{l.lo, l.hi}
	}
	if l.histogram != nil {
		out.Buckets = append([]impl.Bucket{}, l.buckets...)
	}
	if l.tagged != nil {
		out.Tags = formatTags(&l.layout)
	}
	if sized, ok := l.counter.(impl.Sized); ok {
		out.Bytes = sized.Bytes()
	}
	return out
}

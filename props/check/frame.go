package check

import (
	"slices"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// Frame is the state of a run after one step.
type Frame struct {
	Step  uint64 `json:"step"`
	Bit   bool   `json:"bit"`
	Count int    `json:"count"`
	// Time and Events are those of a timed call, which asks if it has no events.
	Time   uint64 `json:"time,omitempty"`
	Events uint64 `json:"events,omitempty"`
	// Allowed holds the least and the most that the first subject may answer, unless
	// that is count ± count/k.
	Allowed []int `json:"allowed,omitempty"`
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
type Number = step.Number

// FormatBuckets writes SIZE:AGE for each bucket, or "none".
func FormatBuckets(buckets []impl.Bucket) string { return step.FormatBuckets(buckets) }

func (l *lane) reading() Reading {
	out := Reading{Counter: l.Name, Estimate: Number(l.Estimate)}
	if l.Interpolates {
		out.Interpolated = new(Number(l.Interpolated))
	}
	if l.HasBounds {
		out.Bounds = []int{l.Lo, l.Hi}
	}
	if l.HasBuckets {
		out.Buckets = append([]impl.Bucket{}, l.Buckets...)
	}
	if l.HasLayout {
		out.Tags = step.FormatTags(&l.Layout)
	}
	if l.sized != nil && l.program == nil { // which has replies under way
		out.Bytes = l.sized.Bytes()
	}
	return out
}

// readings returns the subjects' answers, and then those of the counters that they are compared with.
func (u *lineup) readings() []Reading {
	if u.shown == nil {
		u.shown = slices.Clone(u.subjects)
		for _, l := range u.subjects {
			for _, other := range append(slices.Clone(l.references), l.beside) {
				if other != nil && !slices.Contains(u.shown, other) {
					u.shown = append(u.shown, other)
				}
			}
		}
	}
	out := make([]Reading, 0, len(u.shown))
	for _, l := range u.shown {
		u.call(l, func() { out = append(out, l.reading()) })
	}
	u.guard.Rest()
	return out
}

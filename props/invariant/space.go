package invariant

import (
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/internal/step"
)

// space claims that memory does not grow with the stream: over 16 laps of a steady
// one, unread, the peak is at most 4 times that of the first lap.
func space(_ *step.Truth, a *step.Answers) (v verdict) {
	m := a.Memory
	if m.Grown() {
		v.Fail("memory grows", "%s bytes after %s unread steps, and at most %s in the first %s",
			text.Count(m.Peak), text.Count(m.Steps), text.Count(m.First), text.Count(m.Lap))
		return v
	}
	return verdict{Silent: m.Laps < step.Laps || m.Partial}
}

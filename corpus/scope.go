package corpus

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fehcheck/fehcheck/impl"
)

// Scope narrows the cases to those that a counter is built for. The zero value
// holds every generated case.
type Scope struct {
	// Windows and Ks list the only values to use, if they are not empty.
	Windows []int `json:"windows,omitempty"`
	Ks      []int `json:"ks,omitempty"`
	// MaxTime and MaxEvents lower the limits of the same names, if they are not 0.
	MaxTime   uint64 `json:"maxTime,omitempty"`
	MaxEvents uint64 `json:"maxEvents,omitempty"`
}

// Validate reports the first field that is out of range.
func (s Scope) Validate() error {
	for _, n := range s.Windows {
		if err := (impl.Config{Window: n, K: 1}).Validate(); err != nil {
			return err
		}
	}
	for _, k := range s.Ks {
		if err := (impl.Config{Window: 1, K: k}).Validate(); err != nil {
			return err
		}
	}
	if s.MaxTime > MaxTime || s.MaxEvents > MaxEvents {
		return fmt.Errorf("the limit on time can be at most %d, and that on the events of a call %d", uint64(MaxTime), uint64(MaxEvents))
	}
	return nil
}

// Limits returns the latest time, and the most events in one call.
func (s Scope) Limits() (time, events uint64) {
	return cmp.Or(s.MaxTime, MaxTime), cmp.Or(s.MaxEvents, MaxEvents)
}

// Pin returns cfg with a window and a k from the lists, unless it has them.
func (s Scope) Pin(cfg impl.Config) impl.Config {
	pick := func(list []int, own, salt int) int {
		if len(list) == 0 || slices.Contains(list, own) {
			return own
		}
		return list[salt%len(list)]
	}
	window := pick(s.Windows, cfg.Window, cfg.Window)
	// MaxOnes keeps its share of the window.
	if ones := float64(cfg.MaxOnes) * float64(window) / float64(cfg.Window); window != cfg.Window && ones > 0 {
		cfg.MaxOnes = int(min(max(ones, 1), impl.MaxSum))
	}
	cfg.Window, cfg.K = window, pick(s.Ks, cfg.K, cfg.K+cfg.Window/7)
	return cfg
}

// Holds reports whether c is in the scope.
func (s Scope) Holds(c Case) bool {
	return s.Pin(c.Config) == c.Config && (s.MaxTime == 0 || c.Calls.End() <= s.MaxTime) &&
		(s.MaxEvents == 0 || !slices.ContainsFunc(c.Calls, func(call Call) bool { return call.Events > s.MaxEvents }))
}

// Clamp returns c with its weights lowered to the limit, and without the calls
// that come too late.
func (s Scope) Clamp(c Case) Case {
	if !c.Timed() {
		return c
	}
	latest, most := s.Limits()
	calls := Calls{}
	for start, call := range c.Calls.starts() {
		call.Events = min(call.Events, most)
		if call.Wait*call.Count > latest-start {
			call.Count = (latest - start) / call.Wait
			calls = calls.Append(call)
			break
		}
		calls = append(calls, call)
	}
	if c.Calls = calls; calls.Len() == 0 {
		c.Calls = Calls{{Count: 1}}
	}
	return c
}

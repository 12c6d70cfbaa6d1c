package corpus

import (
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/fehcheck/fehcheck/internal/text"
)

// Limits on a timed case. A file may hold times up to [MaxBits].
const (
	// MaxTime is the latest time in a generated case. It holds a Unix time in milliseconds.
	MaxTime = 1<<42 - 1
	// MaxEvents is the most events in one call.
	MaxEvents = 1 << 40
)

// Call waits some ticks and then adds events or, if there are none, asks. It
// does so Count times. The zero value resets the counters and their clock.
type Call struct{ Wait, Events, Count uint64 }

// Calls is what a timed counter is given, from time 0.
type Calls []Call

// Stamp is a single call with its time.
type Stamp struct{ Time, Events uint64 }

// String returns T+n for an add and T for an ask.
func (s Stamp) String() string {
	if s.Events == 0 {
		return strconv.FormatUint(s.Time, 10)
	}
	return strconv.FormatUint(s.Time, 10) + "+" + strconv.FormatUint(s.Events, 10)
}

// Append returns s with the calls added, except those that are made no times.
func (s Calls) Append(calls ...Call) Calls {
	for _, c := range calls {
		if c.Count > 0 {
			s = append(s, c)
		}
	}
	return s
}

// Len returns the number of single calls.
func (s Calls) Len() (n uint64) {
	for _, c := range s {
		n += c.Count
	}
	return n
}

// End returns the latest time of any call.
func (s Calls) End() (end uint64) {
	for start, c := range s.starts() {
		end = max(end, start+c.Wait*c.Count)
	}
	return end
}

// starts yields each call with the time at which it starts to wait.
func (s Calls) starts() iter.Seq2[uint64, Call] {
	return func(yield func(uint64, Call) bool) {
		var now uint64
		for _, c := range s {
			if !yield(now, c) {
				return
			}
			if now += c.Wait * c.Count; c.Count == 0 {
				now = 0
			}
		}
	}
}

// Stamps yields the single calls from the given one on, counted from 0.
func (s Calls) Stamps(from uint64) iter.Seq[Stamp] {
	return func(yield func(Stamp) bool) {
		skip := from
		for start, c := range s.starts() {
			for i := skip; i < c.Count; i++ {
				if !yield(Stamp{start + (i+1)*c.Wait, c.Events}) {
					return
				}
			}
			skip -= min(skip, c.Count)
		}
	}
}

func (s Calls) head(n uint64) Calls {
	out := Calls{}
	for _, c := range s {
		if n == 0 {
			break
		}
		c.Count = min(c.Count, n)
		out, n = append(out, c), n-c.Count
	}
	return out
}

// String returns the calls as a case file has them, separated by spaces.
func (s Calls) String() string {
	var words []string
	for start, c := range s.starts() {
		word := Stamp{start + c.Wait, c.Events}.String()
		switch {
		case c.Count == 0:
			word = "reset"
		case c.Count > 1:
			word += fmt.Sprintf("*%d/%d", c.Count, c.Wait)
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

var (
	callSyntax  = regexp.MustCompile(`^([0-9]+)(?:\+([0-9]+))?(?:\*([0-9]+)/([0-9]+))?$`)
	spacedSigns = regexp.MustCompile(`\s*([+*/])\s*`)
)

// ParseCalls reads calls such as "1+1 5+2 11 20*6/10".
func ParseCalls(words string) (Calls, error) {
	s := Calls{}
	var now, total uint64
	for i, word := range strings.Fields(spacedSigns.ReplaceAllString(words, "$1")) {
		fail := func(format string, args ...any) error {
			return fmt.Errorf("call %d, %q: %s", i+1, text.Clip(word, 40), fmt.Sprintf(format, args...))
		}
		parts := callSyntax.FindStringSubmatch(word)
		if parts == nil {
			return nil, fail("a call is T or T+n in whole numbers, with *count/period to repeat it")
		}
		numbers := [...]uint64{0, 0, 1, 0}
		for j, part := range parts[1:] {
			if part != "" {
				numbers[j], _ = strconv.ParseUint(part, 10, 64) // too many digits give the largest number
			}
		}
		time, events, count, period := numbers[0], numbers[1], numbers[2], numbers[3]
		switch {
		case time < now:
			return nil, fail("the time falls from %d", now)
		case parts[2] != "" && (events == 0 || events > MaxEvents):
			return nil, fail("one call adds from 1 to 2^40 events")
		case count == 0 || count > MaxBits-total:
			return nil, fail("a call is made once or more, and a case has at most 2^62 calls")
		case time > MaxBits || period > 0 && count-1 > (MaxBits-time)/period:
			return nil, fail("the time is above the limit of 2^62")
		case time-now == period:
			s = append(s, Call{period, events, count})
		default:
			s = s.Append(Call{time - now, events, 1}, Call{period, events, count - 1})
		}
		now, total = time+(count-1)*period, total+count
	}
	return s, nil
}

// AsCalls returns a case of bits as a timed one: a 1 at step t adds one event at
// time t, and a 0 asks. Once the window has long been empty, one ask stands for
// the rest of a silence. It fails if that takes more than 2^22 runs of a bit.
func (c Case) AsCalls() (Case, error) {
	const most = 1 << 22
	calls := Calls{}
	add := func(bit byte, n uint64) {
		if last := len(calls) - 1; last >= 0 && calls[last].Wait == 1 && calls[last].Events == uint64(bit&1) {
			calls[last].Count += n
		} else {
			calls = calls.Append(Call{1, uint64(bit & 1), n})
		}
	}
	c.eachSilence(func(w Word, idle uint64) {
		switch skipped := idle - min(idle, IdleSteps); {
		case w == Reset:
			calls = append(calls, Call{})
		case w.Silent() && skipped > 0:
			add('0', w.Len()-skipped)
			calls = append(calls, Call{skipped, 0, 1})
		case strings.Trim(w.Bits, w.Bits[:1]) == "":
			add(w.Bits[0], w.Len())
		default:
			for i := uint64(0); i < w.Len() && len(calls) <= most; i++ {
				add(w.Bits[i%uint64(len(w.Bits))], 1)
			}
		}
	})
	if len(calls) > most {
		return c, fmt.Errorf("the stream has more than %s runs of a bit, the limit for a timed counter", text.Count(most))
	}
	c.Stream, c.Calls = nil, calls
	return c, nil
}

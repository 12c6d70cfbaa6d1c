package protocol

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
)

// A server answers one request at a time.
type server struct {
	subject check.Subject
	offer   bool
	// At most one of counter and timed is set, and value is that one.
	counter impl.Counter
	timed   impl.Timed
	value   any
	now     uint64
	buckets []impl.Bucket
}

func (s *server) answer(request []string, reply []byte) ([]byte, error) {
	verb, args := request[0], request[1:]
	zeros, _ := s.value.(impl.ZeroAdder)
	sized, _ := s.value.(impl.Sized)
	bounded, _ := s.value.(impl.Bounded)
	histogram, _ := s.value.(impl.Histogram)
	switch {
	case verb == "new" && len(args) == 3:
		return s.create(args, reply)
	case s.value == nil && slices.Contains([]string{"add", "push", "zeros", "at", "bytes", "bounds", "buckets"}, verb):
		return nil, fmt.Errorf("%s before any new that was answered ok", verb)
	case verb == "add" && len(args) == 1 && s.counter != nil:
		return s.bits(args[0], "add", "0 and 1", reply)
	case verb == "push" && len(args) == 1 && s.counter != nil:
		return s.bits(args[0], "push", "0, 1 and ?", reply)
	case verb == "at" && s.timed != nil:
		return s.calls(args, reply)
	case verb == "zeros" && len(args) == 1 && zeros != nil:
		n, err := strconv.ParseUint(args[0], 10, 64)
		if err != nil {
			return nil, notWhole(args[0])
		}
		zeros.AddZeros(n)
		return reply, nil
	case verb == "bytes" && len(args) == 0 && sized != nil:
		return fmt.Append(reply, sized.Bytes()), nil
	case verb == "bounds" && len(args) == 0 && bounded != nil:
		lo, hi := bounded.Bounds()
		return fmt.Append(reply, lo, hi), nil
	case verb == "buckets" && len(args) == 0 && histogram != nil:
		if s.buckets = histogram.AppendBuckets(s.buckets[:0]); len(s.buckets) > 0 {
			reply = append(reply, check.FormatBuckets(s.buckets)...)
		}
		return reply, nil
	}
	steps := "add BITS, push CHARS, zeros COUNT"
	if s.subject.Timed() {
		steps = "at CALLS"
	}
	return nil, fmt.Errorf("expected new N K MAXONES, %s, bytes, bounds or buckets, found %q", steps, text.Clip(strings.Join(request, " "), 40))
}

func notWhole(arg string) error { return fmt.Errorf("%q is not a whole number", text.Clip(arg, 40)) }

func (s *server) create(args []string, reply []byte) ([]byte, error) {
	var numbers [3]int
	var err error
	for i, arg := range args {
		if numbers[i], err = strconv.Atoi(arg); err != nil && !errors.Is(err, strconv.ErrRange) {
			return nil, notWhole(arg)
		}
	}
	cfg, names := impl.Config{Window: numbers[0], K: numbers[1], MaxOnes: numbers[2]}, "ok"
	if s.now = 0; s.subject.Timed() {
		s.timed, err = s.subject.NewTimed(cfg)
		s.value, names = s.timed, "ok at"
	} else {
		s.counter, err = s.subject.New(cfg)
		s.value = s.counter
	}
	if err != nil || cfg.MaxOnes == 0 {
		s.counter, s.timed, s.value = nil, nil, nil
		return append(reply, "skip"...), nil
	}
	reply = append(reply, names...)
	offer := func(name string, has bool) {
		if has && s.offer {
			reply = append(reply, " "+name...)
		}
	}
	_, zeros := s.value.(impl.ZeroAdder)
	_, sized := s.value.(impl.Sized)
	_, bounded := s.value.(impl.Bounded)
	offer("push", s.counter != nil)
	offer("zeros", zeros)
	offer("bytes", sized)
	offer("bounds", bounded)
	return reply, nil
}

func appendEstimate(reply []byte, estimate float64) []byte {
	if len(reply) > 0 {
		reply = append(reply, ' ')
	}
	return strconv.AppendFloat(reply, estimate, 'f', -1, 64)
}

// bits answers add, which asks after each bit, and push, which asks at each question mark.
func (s *server) bits(chars, verb, allowed string, reply []byte) ([]byte, error) {
	if len(chars) > maxBits || strings.Trim(chars, "01?") != "" || verb == "add" && strings.Contains(chars, "?") {
		return nil, fmt.Errorf("%s takes 1 to %d of %s", verb, maxBits, allowed)
	}
	for _, char := range []byte(chars) {
		if char != '?' {
			s.counter.Add(char == '1')
		}
		if char == '?' || verb == "add" {
			reply = appendEstimate(reply, s.counter.Estimate())
		}
	}
	return reply, nil
}

func (s *server) calls(args []string, reply []byte) ([]byte, error) {
	if len(args) > maxBits {
		return nil, fmt.Errorf("at takes up to %d calls", maxBits)
	}
	for _, arg := range args {
		timeText, eventsText, adds := strings.Cut(arg, "+")
		time, err := strconv.ParseUint(timeText, 10, 64)
		var events uint64
		if err == nil && adds {
			events, err = strconv.ParseUint(eventsText, 10, 64)
		}
		switch {
		case err != nil:
			return nil, fmt.Errorf("the call %q is not T or T+n in whole numbers", text.Clip(arg, 40))
		case time < s.now:
			return nil, fmt.Errorf("the time falls from %d to %d", s.now, time)
		case !adds:
			reply = appendEstimate(reply, s.timed.Estimate(time))
		default:
			if err := s.timed.Add(time, events); err != nil {
				return nil, err
			}
		}
		s.now = time
	}
	return reply, nil
}

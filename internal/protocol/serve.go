// Package protocol is both ends of the counter protocol, by which a counter in
// any language is checked over its standard input and output.
package protocol

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
)

// maxBits is the most bits in one add request.
const maxBits = 1 << 16

// Serve answers requests from in until it ends. An error names the line of a bad request.
func Serve(subject check.Subject, in io.Reader, out io.Writer) error {
	r, w := bufio.NewReaderSize(in, 2*maxBits), bufio.NewWriter(out)
	s := server{subject: subject}
	for number := 1; ; number++ {
		line, err := r.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			err = fmt.Errorf("the request is too long: add takes at most %d bits", maxBits)
		}
		if request := strings.Fields(string(line)); len(request) > 0 && (err == nil || errors.Is(err, io.EOF)) {
			if reply, bad := s.answer(request, w.AvailableBuffer()); bad != nil {
				err = bad
			} else {
				_, _ = w.Write(append(reply, '\n')) // a write error stays, for Flush to return
			}
		}
		switch {
		case errors.Is(err, io.EOF):
			return w.Flush()
		case err != nil:
			return errors.Join(w.Flush(), fmt.Errorf("line %d of the input: %w", number, err))
		}
		// Replies wait only while the next request is already here, whole.
		if next, _ := r.Peek(min(r.Buffered(), 64)); !strings.Contains(string(next), "\n") {
			if err := w.Flush(); err != nil {
				return err
			}
		}
	}
}

type server struct {
	subject check.Subject
	counter impl.Counter
	buckets []impl.Bucket
}

func (s *server) answer(request []string, reply []byte) ([]byte, error) {
	verb, args := request[0], request[1:]
	histogram, _ := s.counter.(impl.Histogram)
	switch {
	case verb == "new" && len(args) == 3:
		var numbers [3]int
		for i, arg := range args {
			var err error
			if numbers[i], err = strconv.Atoi(arg); err != nil && !errors.Is(err, strconv.ErrRange) {
				return nil, fmt.Errorf("%q is not a whole number", text.Clip(arg, 40))
			}
		}
		var err error
		if s.counter, err = s.subject.New(impl.Config{Window: numbers[0], K: numbers[1], MaxOnes: numbers[2]}); err != nil || numbers[2] == 0 {
			s.counter = nil
			return append(reply, "skip"...), nil
		}
		return append(reply, "ok"...), nil
	case (verb == "add" || verb == "buckets") && s.counter == nil:
		return nil, fmt.Errorf("%s before any new that was answered ok", verb)
	case verb == "add" && len(args) == 1:
		if len(args[0]) > maxBits || strings.Trim(args[0], "01") != "" {
			return nil, fmt.Errorf("add takes 1 to %d of 0 and 1", maxBits)
		}
		for i, bit := range []byte(args[0]) {
			if s.counter.Add(bit == '1'); i > 0 {
				reply = append(reply, ' ')
			}
			reply = strconv.AppendFloat(reply, s.counter.Estimate(), 'f', -1, 64)
		}
		return reply, nil
	case verb == "buckets" && len(args) == 0 && histogram != nil:
		if s.buckets = histogram.AppendBuckets(s.buckets[:0]); len(s.buckets) > 0 {
			reply = append(reply, check.FormatBuckets(s.buckets)...)
		}
		return reply, nil
	}
	return nil, fmt.Errorf("expected new N K MAXONES, add BITS or buckets, found %q", text.Clip(strings.Join(request, " "), 40))
}

// Package protocol is both ends of the counter protocol, by which a counter in
// any language is checked over its standard input and output.
package protocol

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/fehcheck/fehcheck/props/check"
)

// maxBits is the most bits, or calls, in one request, and maxCall room for any call.
const (
	maxBits = 1 << 16
	maxCall = 48
)

// Serve answers requests from in until it ends. An error names the line of a bad request.
// The reply to new names the further requests if offer is set, and at for a timed counter.
func Serve(subject check.Subject, offer bool, in io.Reader, out io.Writer) error {
	r, w := bufio.NewReaderSize(in, maxCall*maxBits), bufio.NewWriter(out)
	s := server{subject: subject, offer: offer}
	for number := 1; ; number++ {
		line, err := r.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			err = fmt.Errorf("the request is too long: it takes at most %d bits or calls", maxBits)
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

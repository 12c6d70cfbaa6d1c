package protocol

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
)

const (
	// A reply is endless once it has bytesPerItem for each estimate or bucket that
	// it could hold, and lineSlack more.
	bytesPerItem = 64
	lineSlack    = 4096
	mostBuckets  = 1 << 20
	// exitGrace is how long a program that has closed its output gets to exit and
	// to finish its standard error.
	exitGrace = 300 * time.Millisecond
)

// counter is a counter in a process. It fails by panicking with a [check.Crash].
type counter struct {
	program *Program
	// proc is nil once the counter has failed or been released.
	proc    *process
	timeout time.Duration
	// fed counts the bits that were sent and that Add has not yet had.
	fed       int
	estimates []float64
	estimate  float64
}

// histogram is a counter that is also asked for its buckets after each bit.
type histogram struct {
	counter
	window  int
	buckets []impl.Bucket
}

func (p *Program) open(cfg impl.Config, withBuckets bool) (impl.Counter, error) {
	proc, err := p.take()
	if err != nil {
		panic(check.Crash{Kind: "no restart", Detail: "the program would not start again: " + err.Error()})
	}
	if proc.answered {
		proc.stderr.reset() // what it holds is about another case
	}
	c := counter{program: p, proc: proc, timeout: p.patience(proc, 0)}
	c.send(fmt.Sprintf("new %d %d %d\n", cfg.Window, cfg.K, cfg.Ones()))
	switch reply := c.receive("new", 0); string(reply) {
	case "skip":
		c.Release()
		return nil, errors.New("skipped")
	case "ok":
	default:
		c.fail("garbled reply", "the reply to new is %s, not ok or skip", quote(reply))
	}
	if withBuckets {
		return &histogram{counter: c, window: cfg.Window}, nil
	}
	return &c, nil
}

func quote(reply []byte) string {
	return strconv.Quote(text.Clip(string(reply[:min(len(reply), 400)]), 60))
}

func (c *counter) fail(kind, format string, args ...any) {
	proc := c.proc
	c.proc = nil
	c.program.discard(proc, kind == check.Hang)
	panic(check.Crash{Kind: kind, Detail: fmt.Sprintf(format, args...), Output: proc.stderr.String()})
}

// send is watched too: it waits for the last request, which the program may never read.
func (c *counter) send(requests string) {
	defer c.proc.watch(c.timeout)()
	c.proc.send(requests)
}

func (c *counter) receive(request string, items int) []byte {
	line, err := c.proc.receive(lineSlack+bytesPerItem*items, c.timeout)
	switch {
	case errors.Is(err, errTimeout):
		c.fail(check.Hang, "no whole reply to %s within %v (is the output flushed after each line?)", request, c.timeout.Round(time.Millisecond))
	case errors.Is(err, errEndless):
		c.fail("endless reply", "the reply to %s goes on past %s bytes: %s", request, text.Count(lineSlack+bytesPerItem*items), quote(line))
	case err != nil:
		c.proc.stop(exitGrace)
		c.fail("exit", "the program ended before its reply to %s: %v", request, c.proc.cmd.ProcessState)
	}
	return bytes.TrimSpace(line)
}

// Feed sends the bits that Add is about to get.
func (c *counter) Feed(bits string) {
	c.fed, c.timeout = len(bits), c.program.patience(c.proc, len(bits))
	c.send("add " + bits + "\n")
}

// Add moves on to the estimate after the next bit that was fed.
func (c *counter) Add(bool) {
	if len(c.estimates) == 0 {
		c.readEstimates(c.fed)
	}
	c.estimate, c.estimates = c.estimates[0], c.estimates[1:]
	c.fed--
}

func (c *counter) readEstimates(n int) {
	defer func() {
		// Which bit of the request is at fault cannot be told, so it is put down to the last.
		if p := recover(); p != nil {
			if crash, ok := p.(check.Crash); ok {
				crash.Ahead = uint64(n - 1)
				p = crash
			}
			panic(p)
		}
	}()
	c.estimates = make([]float64, 0, n)
	for field := range bytes.FieldsSeq(c.receive("add", n)) {
		v, err := strconv.ParseFloat(string(field), 64)
		if math.IsNaN(v) || strings.EqualFold(string(field), "-nan") {
			c.fail("NaN reply", "the estimate is %s", quote(field))
		}
		if err != nil || math.IsInf(v, 0) || bytes.ContainsAny(field, "xX_") {
			c.fail("garbled reply", "the estimate %s is not a decimal number", quote(field))
		}
		c.estimates = append(c.estimates, v)
	}
	if got := len(c.estimates); got < n {
		c.fail("short reply", "%s for %s", text.Plural(got, "estimate"), text.Plural(n, "bit"))
	} else if got > n {
		c.fail("long reply", "%s for %s", text.Plural(got, "estimate"), text.Plural(n, "bit"))
	}
}

// Estimate returns the program's estimate after the last bit that Add got.
func (c *counter) Estimate() float64 { return c.estimate }

// Release hands the process on to the next counter, unless it still owes replies.
func (c *counter) Release() {
	switch {
	case c.proc == nil:
	case c.fed > len(c.estimates):
		c.program.discard(c.proc, false)
	default:
		c.program.giveBack(c.proc)
	}
	c.proc = nil
}

// Feed sends an add and a buckets request for each bit, without waiting for replies.
func (h *histogram) Feed(bits string) {
	h.fed, h.timeout = len(bits), h.program.patience(h.proc, 1)
	h.send(askEachBit.Replace(bits))
}

var askEachBit = strings.NewReplacer("0", "add 0\nbuckets\n", "1", "add 1\nbuckets\n")

// Add reads the two replies for the next bit that was fed.
func (h *histogram) Add(bit bool) {
	h.readEstimates(1)
	h.counter.Add(bit)
	h.buckets = h.buckets[:0]
	for field := range bytes.FieldsSeq(h.receive("buckets", min(h.window, mostBuckets))) {
		sizeText, ageText, _ := bytes.Cut(field, []byte(":"))
		size, sizeErr := strconv.Atoi(string(sizeText))
		age, ageErr := strconv.Atoi(string(ageText))
		if sizeErr != nil || ageErr != nil {
			h.fail("garbled reply", "the bucket %s is not SIZE:AGE", quote(field))
		}
		h.buckets = append(h.buckets, impl.Bucket{Size: size, Age: age})
	}
}

// AppendBuckets implements [impl.Histogram].
func (h *histogram) AppendBuckets(dst []impl.Bucket) []impl.Bucket { return append(dst, h.buckets...) }

// Release first reads a few replies that are still owed, which is cheaper than a new process.
func (h *histogram) Release() {
	const few = 1000
	for ; h.proc != nil && 0 < h.fed && h.fed <= few; h.fed-- {
		for range 2 {
			if _, err := h.proc.receive(lineSlack+bytesPerItem*min(h.window, mostBuckets), min(h.timeout, leastTimeout)); err != nil {
				h.counter.Release()
				return
			}
		}
	}
	h.counter.Release()
}

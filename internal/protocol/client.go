package protocol

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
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

// A conversation is one counter's use of a process. It fails by panicking with a [check.Crash].
type conversation struct {
	program *Program
	// proc is nil once the counter has failed or been released.
	proc    *process
	timeout time.Duration
	window  int
	// offers holds the further requests that the program answers, and is to get.
	offers []string

	// owed lists the requests whose replies have not been read. left counts the calls
	// of the last one that was, which the run has yet to make.
	owed []request
	left int

	estimates []float64
	lo, hi    int
	buckets   []impl.Bucket
}

// A request stands for some calls of a counter's methods, and gets an estimate for
// each that asks. If any does, the bounds and the buckets follow, as far as offered.
type request struct {
	verb        string
	calls, asks int
}

var errSkip = errors.New("skipped")

// open makes a new counter, which is asked for its buckets if withBuckets is set.
func (p *Program) open(cfg impl.Config, withBuckets bool) (*conversation, error) {
	proc, err := p.take()
	if err != nil {
		panic(check.Crash{Kind: "no restart", Detail: "the program would not start again: " + err.Error()})
	}
	if proc.answered {
		proc.stderr.reset() // what it holds is about another case
	}
	c := &conversation{program: p, proc: proc, timeout: p.patience(proc, 0), window: cfg.Window}
	c.send(fmt.Sprintf("new %d %d %d\n", cfg.Window, cfg.K, cfg.Ones()))
	reply := c.receive("new", 0)
	words := strings.Fields(string(reply))
	if string(reply) == "skip" {
		c.Release()
		return nil, errSkip
	}
	if len(words) == 0 || words[0] != "ok" {
		c.fail("garbled reply", "the reply to new is %s, not ok or skip", quote(reply))
	}
	c.offers = words[1:]
	if c.Decline("buckets"); withBuckets {
		c.offers = append(c.offers, "buckets")
	}
	return c, nil
}

// Offers reports whether the program is to get a request.
func (c *conversation) Offers(request string) bool { return slices.Contains(c.offers, request) }

// Decline spares the program a request that it offers.
func (c *conversation) Decline(request string) {
	c.offers = slices.DeleteFunc(c.offers, func(name string) bool { return name == request })
}

// details returns the requests that follow each query.
func (c *conversation) details() (requests string) {
	for _, name := range [...]string{"bounds", "buckets"} {
		if c.Offers(name) {
			requests += name + "\n"
		}
	}
	return requests
}

func quote(reply []byte) string {
	return strconv.Quote(text.Clip(string(reply[:min(len(reply), 400)]), 60))
}

func (c *conversation) fail(kind, format string, args ...any) {
	proc := c.proc
	c.proc = nil
	c.program.discard(proc, kind == check.Hang)
	panic(check.Crash{Kind: kind, Detail: fmt.Sprintf(format, args...), Output: proc.stderr.String()})
}

// send is watched too: it waits for the last request, which the program may never read.
func (c *conversation) send(requests string) {
	defer c.proc.watch(c.timeout)()
	c.proc.send(requests)
}

func (c *conversation) receive(request string, items int) []byte {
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

// expect sends requests without waiting for their replies.
func (c *conversation) expect(text string, steps int, requests ...request) {
	c.timeout, c.owed = c.program.patience(c.proc, steps), append(c.owed, requests...)
	c.send(text)
}

// next begins one call, and reads the replies to its request if it is the first of them.
func (c *conversation) next() {
	if c.left == 0 {
		r := c.owed[0]
		c.owed = c.owed[1:]
		if c.readEstimates(r); r.asks > 0 && r.verb != unchecked {
			c.readDetails()
		}
		c.left = r.calls
	}
	c.left--
}

// unchecked is the verb of an add whose estimates are of no interest.
const unchecked = "add, in place of push,"

// exchange sends one request that is made at once, and reads its replies.
func (c *conversation) exchange(text string, r request) {
	c.expect(text, r.calls, r)
	c.next()
	c.left = 0
}

func (c *conversation) take() (estimate float64) {
	estimate, c.estimates = c.estimates[0], c.estimates[1:]
	return estimate
}

func (c *conversation) readEstimates(r request) {
	defer func() {
		// Which step of the request is at fault cannot be told, so it is put down to the last.
		if p := recover(); p != nil {
			if crash, ok := p.(check.Crash); ok {
				if crash.Ahead = uint64(r.calls); r.verb == "add" || r.verb == "at" {
					crash.Ahead-- // the run has begun the first
				}
				p = crash
			}
			panic(p)
		}
	}()
	c.estimates = make([]float64, 0, r.asks)
	for field := range bytes.FieldsSeq(c.receive(r.verb, r.asks)) {
		v, err := strconv.ParseFloat(string(field), 64)
		if math.IsNaN(v) || strings.EqualFold(string(field), "-nan") {
			c.fail("NaN reply", "the estimate is %s", quote(field))
		}
		if err != nil || math.IsInf(v, 0) || bytes.ContainsAny(field, "xX_") {
			c.fail("garbled reply", "the estimate %s is not a decimal number", quote(field))
		}
		c.estimates = append(c.estimates, v)
	}
	if got := len(c.estimates); got < r.asks {
		c.fail("short reply", "the reply to %s has %s, not %d", r.verb, text.Plural(got, "estimate"), r.asks)
	} else if got > r.asks {
		c.fail("long reply", "the reply to %s has %s, not %d", r.verb, text.Plural(got, "estimate"), r.asks)
	}
}

func (c *conversation) readDetails() {
	if c.Offers("bounds") {
		bounds := c.readNumbers("bounds", 2, "LO HI")
		c.lo, c.hi = bounds[0], bounds[1]
	}
	if !c.Offers("buckets") {
		return
	}
	c.buckets = c.buckets[:0]
	for field := range bytes.FieldsSeq(c.receive("buckets", c.mostBuckets())) {
		sizeText, ageText, _ := bytes.Cut(field, []byte(":"))
		size, sizeErr := strconv.Atoi(string(sizeText))
		age, ageErr := strconv.Atoi(string(ageText))
		if sizeErr != nil || ageErr != nil {
			c.fail("garbled reply", "the bucket %s is not SIZE:AGE", quote(field))
		}
		c.buckets = append(c.buckets, impl.Bucket{Size: size, Age: age})
	}
}

func (c *conversation) mostBuckets() int {
	if c.Offers("at") { // buckets can share a tick
		return mostBuckets
	}
	return min(c.window, mostBuckets)
}

// readNumbers reads a reply of n whole numbers, which may be written as 3.0 or 3e0.
func (c *conversation) readNumbers(verb string, n int, form string) (numbers []int) {
	reply := c.receive(verb, n)
	fields := bytes.Fields(reply)
	for _, field := range fields {
		if v, err := strconv.ParseFloat(string(field), 64); err == nil && v == math.Trunc(v) && math.Abs(v) < math.MaxInt {
			numbers = append(numbers, int(v))
		}
	}
	if len(fields) != n || len(numbers) != n || verb == "bytes" && numbers[0] < 0 {
		c.fail("garbled reply", "the reply to %s is %s, not %s", verb, quote(reply), form)
	}
	return numbers
}

// Bounds implements [impl.Bounded].
func (c *conversation) Bounds() (lo, hi int) { return c.lo, c.hi }

// AppendBuckets implements [impl.Histogram].
func (c *conversation) AppendBuckets(dst []impl.Bucket) []impl.Bucket {
	return append(dst, c.buckets...)
}

// Bytes implements [impl.Sized]. No reply may be owed.
func (c *conversation) Bytes() int {
	c.expect("bytes\n", 0)
	return c.readNumbers("bytes", 1, "a whole number")[0]
}

// Release hands the process on to the next counter. It first reads a few replies
// that are still owed, which is cheaper than a new process.
func (c *conversation) Release() {
	const few = 1000
	if c.proc == nil {
		return
	}
	clean, details := len(c.owed) <= few, strings.Count(c.details(), "\n")
	for _, r := range c.owed {
		for lines := 1 + details*min(r.asks, 1); clean && lines > 0; lines-- {
			_, err := c.proc.receive(lineSlack+bytesPerItem*max(r.asks, c.mostBuckets()), min(c.timeout, leastTimeout))
			clean = err == nil
		}
	}
	if clean {
		c.program.giveBack(c.proc)
	} else {
		c.program.discard(c.proc, false)
	}
	c.proc = nil
}

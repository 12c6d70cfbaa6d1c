package protocol

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
)

// fewBits is the most unread bits that wait to go in one request with the next query.
const fewBits = 255

// counter is a counter of bits in a process.
type counter struct {
	*conversation
	estimate float64
	// stale is set if there have been steps since the last query, and held has those not yet sent.
	stale bool
	held  string
}

// Feed sends the bits that Add is about to get.
func (c *counter) Feed(bits string) {
	c.flush()
	details := c.details()
	if details == "" {
		c.expect("add "+bits+"\n", len(bits), request{"add", len(bits), len(bits)})
		return
	}
	each := strings.NewReplacer("0", "add 0\n"+details, "1", "add 1\n"+details)
	c.expect(each.Replace(bits), 1, slices.Repeat([]request{{"add", 1, 1}}, len(bits))...)
}

// Add moves on to the estimate after the next bit that was fed.
func (c *counter) Add(bool) {
	c.next()
	c.estimate, c.stale = c.take(), false
}

// Push adds bits with no query. A program that lacks push is asked all the same.
func (c *counter) Push(bits string) {
	if c.flush(); !c.Offers("push") {
		c.addLast(bits)
		return
	}
	if c.held, c.stale = bits, true; len(bits) > fewBits {
		c.flush()
	}
}

// addLast adds bits, and keeps only what the program answers after the last.
func (c *counter) addLast(bits string) {
	last := len(bits) - 1
	if last > 0 {
		c.exchange("add "+bits[:last]+"\n", request{unchecked, len(bits), last})
	}
	c.exchange("add "+bits[last:]+"\n"+c.details(), request{"the last add", len(bits), 1})
	c.estimate, c.stale = c.take(), false
}

func (c *counter) flush() {
	if bits := c.held; bits != "" {
		c.held = ""
		c.exchange("push "+bits+"\n", request{"push", len(bits), 0})
	}
}

// AddZeros implements [impl.ZeroAdder].
func (c *counter) AddZeros(n uint64) {
	c.flush()
	// Without push the only query is an add, which then takes the last zero.
	withPush := c.Offers("push")
	if !withPush {
		n--
	}
	if c.stale = true; n > 0 {
		c.exchange(fmt.Sprintf("zeros %d\n", n), request{"zeros", 1, 0})
	}
	if !withPush {
		c.addLast("0")
	}
}

// Estimate asks, unless the last request has.
func (c *counter) Estimate() float64 {
	if bits := c.held; c.stale && c.Offers("push") {
		c.held, c.stale = "", false
		c.exchange("push "+bits+"?\n"+c.details(), request{"push", len(bits) + 1, 1})
		c.estimate = c.take()
	}
	return c.estimate
}

// Bytes implements [impl.Sized].
func (c *counter) Bytes() int {
	c.flush()
	return c.conversation.Bytes()
}

// timedCounter is a timed counter in a process.
type timedCounter struct{ *conversation }

// FeedCalls sends the calls that Add and Estimate are about to get.
func (c timedCounter) FeedCalls(calls []corpus.Stamp) {
	var text strings.Builder
	var requests []request
	r, details := request{verb: "at"}, c.details()
	for i, call := range calls {
		if r.calls++; r.calls == 1 {
			text.WriteString("at")
		}
		if text.WriteString(" " + call.String()); call.Events == 0 {
			r.asks++
		}
		// The details are of the last query, so each query then ends its request.
		if i == len(calls)-1 || r.calls == maxBits || r.asks > 0 && details != "" {
			if text.WriteString("\n"); r.asks > 0 {
				text.WriteString(details)
			}
			requests, r = append(requests, r), request{verb: "at"}
		}
	}
	c.expect(text.String(), len(calls), requests...)
}

// Add moves past the next call that was fed.
func (c timedCounter) Add(_, _ uint64) error {
	c.next()
	return nil
}

// Estimate returns the answer to the next call that was fed.
func (c timedCounter) Estimate(uint64) float64 {
	c.next()
	return c.take()
}

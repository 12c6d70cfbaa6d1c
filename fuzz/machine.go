package fuzz

import (
	"runtime"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
	"github.com/fehcheck/fehcheck/props/generate"
)

// maxDraws is how many bytes of an input rapid gets. It takes eight for each draw.
const maxDraws = 1 << 13

// padDraws puts zeros first for the draws that mean nothing, and appends some on
// which rapid ends whatever it is drawing. Without them it would skip every input that runs out.
func padDraws(data string) []byte {
	return slices.Concat(make([]byte, 8*2*shape.MeanActions), []byte(data[:min(len(data), maxDraws)]), make([]byte, 1024))
}

var machine = sync.OnceValue(generate.Machine)

// drawCase is the state machine's case, cut to the work that one input may take.
func drawCase(t *rapid.T) corpus.Case {
	return generate.Fit(machine().Draw(t, "case"), budget)
}

// decodeDraws returns the case that rapid draws from data. Unlike [Decode], it
// depends on rapid's version and on the state machine.
func decodeDraws(data string) (c corpus.Case) {
	// MakeFuzz is the only way to hand rapid bytes. It wants a test to log to, but
	// logs nothing inside a Custom generator, so the goroutine ends in there.
	done := make(chan struct{})
	go func() {
		defer close(done)
		rapid.MakeFuzz(func(t *rapid.T) {
			rapid.Custom(func(t *rapid.T) bool {
				c = drawCase(t)
				runtime.Goexit()
				return true
			}).Draw(t, "")
		})(new(testing.T), padDraws(data))
	}()
	<-done
	return c
}

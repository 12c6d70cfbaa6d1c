// Package progress shows one changing line on a terminal, and nothing elsewhere.
package progress

import (
	"fmt"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/fehcheck/fehcheck/internal/text"
)

func shows() bool { return term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb" }

// Clear wipes the line, before other output.
func Clear() {
	if shows() {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
}

// Show redraws status on standard error until stop is called, which clears the
// line. status runs on another goroutine.
func Show(status func() string) (stop func()) {
	fd := int(os.Stderr.Fd())
	if !shows() {
		return func() {}
	}
	stopDrawing := Every(200*time.Millisecond, func() {
		line := []rune(text.Printable(status()))
		if width, _, err := term.GetSize(fd); err == nil && width > 0 {
			line = line[:min(len(line), width-1)]
		}
		// The cursor goes back to the start, so that other output overwrites the line.
		fmt.Fprintf(os.Stderr, "\r%s\x1b[K\r", string(line))
	})
	return func() {
		stopDrawing()
		Clear()
	}
}

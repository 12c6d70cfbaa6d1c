package protocol

import (
	"strings"
	"sync"
)

// excerptBytes is how much is kept of each end of a program's standard error.
// Go and Java put the cause of a crash first, and Python puts it last.
const excerptBytes = 800

// excerpt keeps the start and the end of what is written to it.
type excerpt struct {
	mu         sync.Mutex
	head, tail []byte
	cut        bool
}

func (e *excerpt) Write(p []byte) (int, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	n := min(len(p), excerptBytes-len(e.head))
	e.head, e.tail = append(e.head, p[:n]...), append(e.tail, p[n:]...)
	if len(e.tail) > excerptBytes {
		e.tail, e.cut = e.tail[len(e.tail)-excerptBytes:], true
	}
	return len(p), nil
}

func (e *excerpt) reset() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.head, e.tail, e.cut = nil, nil, false
}

func (e *excerpt) String() string {
	e.mu.Lock()
	defer e.mu.Unlock()
	gap := ""
	if e.cut {
		gap = "\n…\n"
	}
	return strings.ToValidUTF8(strings.TrimSpace(string(e.head)+gap+string(e.tail)), "\uFFFD")
}

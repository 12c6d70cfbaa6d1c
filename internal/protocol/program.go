package protocol

import (
	"errors"
	"fmt"
	"os/exec"
	"sync"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
)

// Name is what a program is called in reports.
const Name = "program"

// leastTimeout is the shortest wait for a reply, once the program has been seen to hang.
const leastTimeout = 200 * time.Millisecond

// Program is a command that speaks the protocol. It runs one process for each
// counter in use, and replaces any that fails.
type Program struct {
	argv    []string
	timeout time.Duration

	mu   sync.Mutex
	idle []*process
	live map[*process]bool
	// hung is set after the first hang, and slowest is the longest wait for a reply that came.
	hung    bool
	slowest time.Duration
}

// Start starts the command once, and fails if it cannot. A reply may take up to timeout.
func Start(command string, timeout time.Duration) (*Program, error) {
	argv, err := split(command)
	if err != nil {
		return nil, err
	}
	p := &Program{argv: argv, timeout: timeout, live: map[*process]bool{}}
	proc, err := p.take()
	if err != nil {
		if ee, ok := errors.AsType[*exec.Error](err); ok {
			err = ee.Err
		}
		return nil, fmt.Errorf("cannot start %q: %w", argv[0], err)
	}
	p.giveBack(proc)
	return p, nil
}

// Words returns the program's name and arguments.
func (p *Program) Words() []string { return p.argv }

// Subject returns the program as a subject. With references, it is asked for its buckets too.
func (p *Program) Subject(scope corpus.Scope, references ...check.Subject) check.Subject {
	timed := p.timed(scope)
	open := func(cfg impl.Config) (*conversation, error) {
		c, err := p.open(cfg, len(references) > 0)
		if err == nil && c.Offers("at") != timed {
			c.Release()
			return nil, errSkip
		}
		return c, err
	}
	s := check.NewSubject(Name, func(cfg impl.Config) (*counter, error) {
		c, err := open(cfg)
		return &counter{conversation: c, stale: true}, err
	}, references...)
	if timed {
		s = check.NewTimedSubject(Name, func(cfg impl.Config) (timedCounter, error) {
			c, err := open(cfg)
			return timedCounter{c}, err
		}, references...)
	}
	s.Remote, s.Scope = true, scope
	return s
}

// timed reports whether the program names at, for the first of some likely
// configurations that it takes. One that fails here will fail its first case too.
func (p *Program) timed(scope corpus.Scope) bool {
	windows, ks := scope.Windows, scope.Ks
	if len(windows) == 0 {
		windows = []int{60, 1, 10, 64, 100, 1000, 1024, 10_000, 60_000, 1 << 16}
	}
	if len(ks) == 0 {
		ks = []int{2, 1, 4, 10, 20, 60, 100}
	}
	crashes := 0
	for _, window := range windows {
		for _, k := range ks {
			timed, skipped, crash := p.ask(impl.Config{Window: window, K: k})
			if crash != "" {
				crashes++
			}
			// Each further try would cost a restart or a timeout.
			if !skipped && crash == "" || crash == check.Hang || crashes == 4 {
				return timed
			}
		}
	}
	return false
}

func (p *Program) ask(cfg impl.Config) (timed, skipped bool, crashed string) {
	defer func() {
		if r := recover(); r != nil {
			crash, ok := r.(check.Crash)
			if !ok {
				panic(r)
			}
			crashed = crash.Kind
		}
	}()
	c, err := p.open(cfg, false)
	if err != nil {
		return false, true, ""
	}
	defer c.Release()
	return c.Offers("at"), false, ""
}

// Close ends every process, and all that they started.
func (p *Program) Close() {
	p.mu.Lock()
	live := p.live
	p.live, p.idle = nil, nil
	p.mu.Unlock()
	var wg sync.WaitGroup
	for proc := range live {
		wg.Go(func() { proc.stop(time.Second) })
	}
	wg.Wait()
}

func (p *Program) take() (*process, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if n := len(p.idle); n > 0 {
		proc := p.idle[n-1]
		p.idle = p.idle[:n-1]
		return proc, nil
	}
	if p.live == nil {
		return nil, errors.New("the program is closed")
	}
	proc, err := start(p.argv)
	if err == nil {
		p.live[proc] = true
	}
	return proc, err
}

func (p *Program) giveBack(proc *process) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.slowest = max(p.slowest, proc.slowest)
	p.idle = append(p.idle, proc)
}

func (p *Program) discard(proc *process, hung bool) {
	proc.stop(0)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.hung = p.hung || hung
	delete(p.live, proc)
}

// patience returns how long to wait for a reply about so many bits. The first
// hang gets the whole timeout and fails the program. Later ones get less, or
// shrinking that failure would take minutes.
func (p *Program) patience(proc *process, bits int) time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.hung || !proc.answered {
		return p.timeout
	}
	return min(p.timeout, max(leastTimeout, 10*p.slowest)+time.Duration(bits)*50*time.Microsecond)
}

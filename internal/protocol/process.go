package protocol

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fehcheck/fehcheck/internal/procgroup"
)

var (
	errTimeout = errors.New("timeout")
	errEndless = errors.New("endless line")
)

// process is one running copy of a program.
type process struct {
	cmd           *exec.Cmd
	stdin, stdout *os.File
	replies       *bufio.Reader
	stderr        excerpt
	// exited is closed once the process has been waited for.
	exited  chan struct{}
	stopped sync.Once

	// sending is held until a request is written whole.
	sending  sync.Mutex
	timer    *time.Timer
	timedOut atomic.Bool
	line     []byte
	answered bool
	slowest  time.Duration
}

func start(argv []string) (*process, error) {
	childIn, stdin, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	stdout, childOut, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, childIn.Close(), stdin.Close())
	}
	p := &process{cmd: exec.Command(argv[0], argv[1:]...), stdin: stdin, stdout: stdout, exited: make(chan struct{})}
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = childIn, childOut, &p.stderr
	p.cmd.WaitDelay = 200 * time.Millisecond // a child of its own may hold standard error open
	procgroup.Isolate(p.cmd)
	err = p.cmd.Start()
	_, _ = childIn.Close(), childOut.Close()
	if err != nil {
		_, _ = stdin.Close(), stdout.Close()
		return nil, err
	}
	p.replies = bufio.NewReaderSize(stdout, 1<<16)
	p.timer = time.AfterFunc(time.Hour, func() {
		p.timedOut.Store(true)
		p.stop(0)
	})
	p.timer.Stop()
	go func() {
		_ = p.cmd.Wait() // the status is read from ProcessState
		procgroup.Kill(p.cmd.Process)
		close(p.exited)
	}()
	return p, nil
}

// send writes a long request in the background, since a program may reply before it has read
// everything, and both sides would then wait on a full pipe. A failed write
// shows as a missing reply.
func (p *process) send(requests string) {
	const fitsAnyPipe = 512
	p.sending.Lock()
	write := func() {
		defer p.sending.Unlock()
		_, _ = io.WriteString(p.stdin, requests)
	}
	if len(requests) <= fitsAnyPipe {
		write()
	} else {
		go write()
	}
}

// watch stops the process unless the returned function is called in time.
func (p *process) watch(timeout time.Duration) (done func()) {
	p.timer.Reset(timeout)
	return func() { p.timer.Stop() }
}

// receive returns the next line, which is valid until the next call.
func (p *process) receive(limit int, timeout time.Duration) ([]byte, error) {
	began := time.Now()
	defer p.watch(timeout)()
	p.line = p.line[:0]
	for {
		part, err := p.replies.ReadSlice('\n')
		p.line = append(p.line, part...)
		switch {
		case len(p.line) > limit:
			return p.line, errEndless
		case err == nil:
			if p.answered { // the first reply includes the start-up
				p.slowest = max(p.slowest, time.Since(began))
			}
			p.answered = true
			return p.line, nil
		case p.timedOut.Load():
			return p.line, errTimeout
		case !errors.Is(err, bufio.ErrBufferFull):
			return p.line, err
		}
	}
}

// stop ends the input, gives the process some time to exit, and kills its group.
func (p *process) stop(grace time.Duration) {
	p.stopped.Do(func() {
		_ = p.stdin.Close()
		select {
		case <-p.exited:
		case <-time.After(grace):
			procgroup.Kill(p.cmd.Process)
			<-p.exited
		}
		_ = p.stdout.Close()
	})
}

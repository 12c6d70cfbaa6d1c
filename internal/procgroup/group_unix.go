//go:build unix

package procgroup

import (
	"os"
	"os/exec"
	"syscall"
)

// Isolate gives the program a process group, so that its children can be ended
// with it, and so that a Ctrl-C meant for fehcheck is not taken for its crash.
func Isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

// Kill ends the process's whole group, which may be gone already.
func Kill(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }

func interrupt(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGINT) }

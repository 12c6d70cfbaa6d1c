//go:build unix

package protocol

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the program a process group, so that its children can be ended
// with it, and so that a Ctrl-C meant for fehcheck is not taken for its crash.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

func killGroup(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) } // it may be gone already

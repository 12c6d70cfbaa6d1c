//go:build !unix

package procgroup

import (
	"os"
	"os/exec"
)

// Isolate does nothing where there are no process groups.
func Isolate(*exec.Cmd) {}

// Kill ends only the process itself, which may be gone already.
func Kill(p *os.Process) { _ = p.Kill() }

func interrupt(p *os.Process) error { return p.Kill() }

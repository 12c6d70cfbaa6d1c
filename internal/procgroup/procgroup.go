// Package procgroup ends a command together with all that it started.
package procgroup

import (
	"context"
	"os/exec"
	"time"
)

// grace is how long an interrupted command gets to end by itself.
const grace = 3 * time.Second

// Output runs a command in dir, and returns its standard output and error. When
// ctx ends its whole group is interrupted, since go passes no signal on to a test.
func Output(ctx context.Context, dir, name string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	Isolate(cmd)
	cmd.Dir, cmd.WaitDelay = dir, grace
	cmd.Cancel = func() error { return interrupt(cmd.Process) }
	out, err := cmd.CombinedOutput()
	if cmd.Process != nil {
		Kill(cmd.Process)
	}
	return out, err
}

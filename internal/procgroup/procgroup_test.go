package procgroup

import (
	"context"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"
)

// Like go test, the shell here does not pass an interrupt on to its child.
func TestTheWholeGroupIsInterrupted(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there are no process groups")
	}
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		for _, err := os.Stat(dir + "/ready"); err != nil && ctx.Err() == nil; _, err = os.Stat(dir + "/ready") {
			time.Sleep(10 * time.Millisecond)
		}
		cancel()
	}()
	out, _ := Output(ctx, dir, "sh", "-c", `trap : INT; sh -c 'trap "echo child interrupted; exit" INT; : >ready; while :; do sleep 0.1; done'`)
	if !strings.Contains(string(out), "child interrupted") {
		t.Errorf("%q", out)
	}
}

package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/internal/revision"
	"github.com/fehcheck/fehcheck/internal/text"
)

// selfVariable tells a relaunched command how the user started the first.
const selfVariable = "FEHCHECK_COMMAND"

// byGoRun matches where go run keeps a binary: in its work folder, or in the build
// cache, whatever GOCACHE is. Such a file is never built again.
var byGoRun = regexp.MustCompile(`/(go-build\d+/b\d+/exe|[0-9a-f]{2}/[0-9a-f]{64}-d)/[^/]+$`)

// self returns the words that start this program, for commands to paste.
func self() string {
	if path, err := os.Executable(); err == nil && byGoRun.MatchString(filepath.ToSlash(path)) {
		if root, err := revision.Root(); err == nil && files.Same(root, ".") {
			return "go run ./cmd/fehcheck"
		}
		return "go run " + revision.Module + "/cmd/fehcheck"
	}
	return cmp.Or(os.Getenv(selfVariable), text.Command(os.Args[0]))
}

// command returns a line that runs a subcommand with the given flags on a file.
func command(name string, flags []string, path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	return text.Printable(self() + " " + text.Command(slices.Concat([]string{name}, flags, []string{path})...))
}

// relaunch runs this same command line in a build that has ref's counters linked in.
func relaunch(ctx context.Context, ref string) error {
	dir, err := os.MkdirTemp("", "fehcheck-against-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	binary, err := revision.Build(ctx, ref, dir)
	if err != nil {
		return fmt.Errorf("--against: %w", err)
	}
	cmd := exec.CommandContext(ctx, binary, os.Args[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	cmd.Env = append(os.Environ(), selfVariable+"="+self())
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	if err = cmd.Run(); cmd.ProcessState != nil && cmd.ProcessState.ExitCode() > 0 {
		return exitStatus(cmd.ProcessState.ExitCode())
	}
	return err
}

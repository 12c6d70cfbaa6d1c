package revision

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"testing"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/reports"
)

func TestAStampOfTheCheckoutAroundIsNotBelieved(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	outer := t.TempDir()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	run := func(dir string, args ...string) string {
		out, err := gitLine(dir, append([]string{"-c", "user.name=test", "-c", "user.email=test@example.com"}, args...)...)
		must(err)
		return out
	}
	source := func(dir string) {
		must(os.CopyFS(filepath.Join(dir, "impl"), impl.Source))
		must(os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module "+Module+"\n"), 0o600))
	}
	source(outer)
	run(outer, "init", "-q")
	run(outer, "add", ".")
	run(outer, "commit", "-qm", "outer")
	inner, archive := filepath.Join(outer, "inner"), filepath.Join(outer, "archive")
	run(outer, "worktree", "add", "-q", inner)
	run(inner, "commit", "--allow-empty", "-qm", "inner")
	must(os.WriteFile(filepath.Join(inner, "new.go"), nil, 0o600))
	source(archive)

	stamp := &debug.BuildInfo{Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: "stamp"}, {Key: "vcs.modified", Value: "false"}}}
	for root, want := range map[string]reports.Code{outer: {Revision: "stamp"}, inner: {Revision: run(inner, "rev-parse", "HEAD"), Dirty: true}, archive: {}} {
		if got := identify(stamp, root); got.Revision != want.Revision || got.Dirty != want.Dirty {
			t.Errorf("%s: %v, want %v", root, got, want)
		}
	}
	t.Chdir(filepath.Join(archive, "impl", "eh"))
	if root, err := Root(); err != nil || root != archive {
		t.Error(root, err)
	}
}

// Package revision names the code that is certified, and builds an earlier
// revision of the counters into the command.
package revision

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/reports"
)

func git(dir string, args ...string) ([]byte, error) {
	cmd := exec.Command("git", append([]string{"--no-optional-locks"}, args...)...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("git %s: %w: %s", args[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return out, nil
}

func gitLine(dir string, args ...string) (string, error) {
	out, err := git(dir, args...)
	return string(bytes.TrimSpace(out)), err
}

func isSource(name string) bool {
	return strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go")
}

// digest hashes the counters' source, whatever line ends the checkout has.
func digest(source fs.FS) string {
	h := sha256.New()
	for _, pattern := range []string{"*.go", "*/*.go"} {
		names, _ := fs.Glob(source, pattern) // the patterns are well formed
		for _, name := range names {
			if data, err := fs.ReadFile(source, name); err == nil && isSource(name) {
				data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
				_, _ = fmt.Fprintf(h, "%s %d\n%s", name, len(data), data)
			}
		}
	}
	return fmt.Sprintf("sha256:%x", h.Sum(nil))
}

// Builtin names the counters in this binary.
func Builtin() reports.Code {
	info, _ := debug.ReadBuildInfo()
	return identify(info, builtFrom())
}

// identify names the counters by Go's stamp, as far as that can be trusted, or by
// the source at root. Either may be missing.
func identify(info *debug.BuildInfo, root string) reports.Code {
	code := reports.Code{Digest: digest(impl.Source)}
	if info != nil {
		for _, s := range info.Settings {
			switch s.Key {
			case "vcs.revision":
				code.Revision = s.Value
			case "vcs.modified":
				code.Dirty = s.Value == "true"
			}
		}
		if code.Revision == "" && strings.HasPrefix(info.Main.Version, "v") {
			code.Revision = info.Main.Version
		} else if code.Revision != "" && root != "" && !stampable(root) {
			code.Revision, code.Dirty = "", false
		}
	}
	// go run stamps nothing. The source speaks for the binary only if it holds the same counters.
	if code.Revision == "" && root != "" && tracked(root) && digest(os.DirFS(filepath.Join(root, "impl"))) == code.Digest {
		code.Revision, code.Dirty = checkout(root, "--", "*.go", "go.mod", "go.sum", "corpus")
	}
	return code
}

func checkout(dir string, statusArgs ...string) (revision string, dirty bool) {
	revision, err := gitLine(dir, "rev-parse", "--verify", "HEAD")
	if err != nil {
		return "", false
	}
	changes, err := gitLine(dir, append([]string{"status", "--porcelain"}, statusArgs...)...)
	return revision, err != nil || changes != ""
}

// Program names a command: by its executable and the files among its arguments,
// and by the checkout that it is run in.
func Program(argv []string) reports.Code {
	h := sha256.New()
	for i, word := range argv {
		if path, err := exec.LookPath(word); i == 0 && err == nil {
			word = path
		}
		if sum, ok := fileSum(word); ok {
			word = sum
		}
		_, _ = fmt.Fprintf(h, "%q\n", word)
	}
	code := reports.Code{Digest: fmt.Sprintf("sha256:%x", h.Sum(nil))}
	code.Revision, code.Dirty = checkout("", "--untracked-files=no")
	return code
}

func fileSum(path string) (string, bool) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "", false
	}
	f, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer func() { _ = f.Close() }()
	h := sha256.New()
	_, err = io.Copy(h, f)
	return string(h.Sum(nil)), err == nil
}

// Versions names the platform and the releases that decide which cases a seed gives.
func Versions() map[string]string {
	versions := map[string]string{"go": runtime.Version(), "platform": runtime.GOOS + "/" + runtime.GOARCH}
	if info, ok := debug.ReadBuildInfo(); ok {
		versions["fehcheck"] = info.Main.Version
		for _, dep := range info.Deps {
			if name := filepath.Base(dep.Path); name == "rapid" || name == "gopter" {
				versions[name] = dep.Version
			}
		}
	}
	return versions
}

// Version names this binary: its revision, its counters' digest and its Go.
func Version() string {
	return fmt.Sprintf("%s, %s %s/%s", strings.Trim(Builtin().String(), " ()"), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

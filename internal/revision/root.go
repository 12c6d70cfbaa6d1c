package revision

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
)

// Root returns the top of the fehcheck source that holds the current folder. That
// need not be the top of a git checkout, or be in one.
func Root() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for ; !isRoot(dir); dir = filepath.Dir(dir) {
		if dir == filepath.Dir(dir) {
			return "", errors.New("this folder is not in the source of fehcheck")
		}
	}
	return dir, nil
}

var moduleLine = regexp.MustCompile(`(?m)^module "?` + regexp.QuoteMeta(Module) + `"?\s*(//.*)?$`)

func isRoot(dir string) bool {
	mod, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	return err == nil && moduleLine.Match(mod)
}

// builtFrom returns the source that this binary was built from, if it is still
// there, or else the one that holds the current folder, or "".
func builtFrom() string {
	if _, file, _, ok := runtime.Caller(0); ok && filepath.IsAbs(file) {
		if root := filepath.Join(file, "..", "..", ".."); isRoot(root) {
			return root
		}
	}
	root, _ := Root()
	return root
}

// tracked reports whether the source at root is kept in git, and does not just lie inside a checkout.
func tracked(root string) bool {
	_, err := git(root, "ls-files", "--error-unmatch", "go.mod")
	return err == nil
}

// stampable reports whether Go's version stamp can be about the source at root. Go
// takes only a .git folder for the top of a checkout. In a worktree or a submodule
// that is a file, and Go then stamps the checkout around it (golang/go#64772).
func stampable(root string) bool {
	top, err := gitLine(root, "rev-parse", "--show-toplevel")
	if err != nil {
		return true // there is no git to ask, or no checkout to confuse it with
	}
	info, err := os.Stat(filepath.Join(top, ".git"))
	return err == nil && info.IsDir() && tracked(root)
}

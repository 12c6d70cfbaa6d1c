package revision

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"path"
	"path/filepath"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/overlay"
	"github.com/fehcheck/fehcheck/internal/procgroup"
)

// Module is the path of this module.
const Module = "github.com/fehcheck/fehcheck"

// Previous is an earlier revision's version of one counter.
type Previous struct {
	// Checked wraps the counter so that its buckets have today's type. Bare does
	// not, so that timing it costs no extra call.
	Checked, Bare func(impl.Config) (impl.Counter, error)
	// Timed is set in their place for a timed counter.
	Timed func(impl.Config) (impl.Timed, error)
}

// Linked holds the earlier counters by name, in a binary that [Build] made, and
// LinkedCommit their commit.
var (
	Linked       map[string]Previous
	LinkedCommit string
)

// These files join the command. Each but the first is for a
// counter that the earlier revision may lack.
var (
	//go:embed link.go.txt
	link string
	//go:embed link_buffered.go.txt
	linkBuffered string
	//go:embed link_timed.go.txt
	linkTimed string
)

// Build compiles the working tree's command in dir, with the counters of git
// revision ref linked in beside its own, and returns the binary's path. The
// earlier source exists only in a build overlay, so the tree is left alone.
func Build(ctx context.Context, ref, dir string) (string, error) {
	root, err := Root()
	if err != nil {
		return "", err
	}
	if !tracked(root) {
		return "", fmt.Errorf("the source in %s is not kept in git", root)
	}
	commit, err := gitLine(root, "rev-parse", "--verify", "--quiet", "--end-of-options", ref+"^{commit}")
	if err != nil {
		return "", fmt.Errorf("%q is not a revision of this repository", ref)
	}
	listing, err := git(root, "ls-tree", "-r", "-z", "--name-only", commit, "impl")
	if err != nil {
		return "", err
	}
	sources := map[string][]byte{"cmd/fehcheck/previous.go": []byte(strings.Replace(link, "COMMIT", commit, 1))}
	for name := range strings.SplitSeq(string(listing), "\x00") {
		if isSource(name) {
			data, err := git(root, "cat-file", "blob", commit+":./"+name)
			if err != nil {
				return "", err
			}
			sources["internal/previous/"+name] = bytes.ReplaceAll(data, []byte(`"`+Module+"/impl"), []byte(`"`+Module+"/internal/previous/impl"))
		}
	}
	if len(sources) == 1 {
		return "", fmt.Errorf("revision %q has no counters", ref)
	}
	for has, file := range map[string]string{"pfeh/buffered.go": linkBuffered, "timed/timed.go": linkTimed} {
		if sources["internal/previous/impl/"+has] != nil {
			sources["cmd/fehcheck/previous_"+path.Base(has)] = []byte(file)
		}
	}
	flag, err := overlay.Write(root, dir, sources)
	if err != nil {
		return "", err
	}
	binary := filepath.Join(dir, "fehcheck.exe")
	if out, err := procgroup.Output(ctx, root, "go", "build", "-buildvcs=false", flag, "-o", binary, "./cmd/fehcheck"); err != nil {
		return "", fmt.Errorf("cannot build %q beside the working tree: %w\n%s", ref, err, out)
	}
	return binary, nil
}

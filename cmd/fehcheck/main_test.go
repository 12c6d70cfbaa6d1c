package main

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/internal/protocol"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/reports"
)

func TestMain(m *testing.M) {
	serve := func(s check.Subject, offer bool) func() {
		return func() { _ = protocol.Serve(s, offer, os.Stdin, os.Stdout) }
	}
	testscript.Main(m, map[string]func(){
		"fehcheck":  main,
		"exact":     serve(check.NewSubject("", faulty.Fault(0).New), false),
		"published": serve(check.NewSubject("", faulty.Published.New), false),
		"too-long":  serve(check.NewSubject("", faulty.TooLong.New), false),
		"skipper":   serve(check.NewSubject("", func(impl.Config) (impl.Counter, error) { return nil, errors.New("no") }), false),
		"deployed": serve(check.NewSubject("", func(cfg impl.Config) (impl.Counter, error) {
			if cfg.Window != 10_000 || cfg.K != 100 {
				return nil, errors.New("another size")
			}
			return faulty.TooLong.New(cfg)
		}), false),
		"slow":       serve(check.NewSubject("", faulty.Bend{Add: func() { time.Sleep(time.Millisecond) }}.New), false),
		"drops-one":  serve(check.NewSubject("", faulty.DropsOne.New), true),
		"ring":       serve(check.NewTimedSubject("", faulty.Slip(0).NewRing), false),
		"drifts":     serve(check.NewTimedSubject("", faulty.Drifts.NewRing), false),
		"one-by-one": serve(check.NewTimedSubject("", faulty.OneByOne.NewLog), false),
	})
}

func TestScripts(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	goEnv, err := exec.Command("go", "env", "GOCACHE", "GOMODCACHE", "GOFLAGS").Output()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			values := strings.Split(string(goEnv), "\n")
			env.Vars = append(env.Vars, "ROOT="+root, "GOCACHE="+values[0], "GOMODCACHE="+values[1], "GOFLAGS="+values[2])
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// status N COMMAND... runs a command that must exit with N.
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				got := 0
				if exit, ok := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); ok {
					got = exit.ExitCode()
				}
				if strconv.Itoa(got) != args[0] {
					ts.Fatalf("exit status %d, want %s", got, args[0])
				}
			},
			// replace FILE OLD NEW edits a file.
			"replace": func(ts *testscript.TestScript, _ bool, args []string) {
				data := ts.ReadFile(args[0])
				if !strings.Contains(data, args[1]) {
					ts.Fatalf("no %q in %s", args[1], args[0])
				}
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(data, args[1], args[2])), 0o600))
			},
			// gunzip FILE TO unpacks a file.
			"gunzip": func(ts *testscript.TestScript, _ bool, args []string) {
				zipped, err := gzip.NewReader(strings.NewReader(ts.ReadFile(args[0])))
				ts.Check(err)
				data, err := io.ReadAll(zipped)
				ts.Check(errors.Join(err, os.WriteFile(ts.MkAbs(args[1]), data, 0o600)))
			},
			// checkout copies the project's source into the current folder.
			"checkout": func(ts *testscript.TestScript, _ bool, _ []string) {
				for _, dir := range strings.Fields("cmd corpus fuzz impl internal oracle props reports/templates") {
					ts.Check(os.CopyFS(ts.MkAbs(dir), os.DirFS(filepath.Join(root, dir))))
				}
				loose, _ := filepath.Glob(filepath.Join(root, "reports", "*.go"))
				for _, path := range append(loose, filepath.Join(root, "go.mod"), filepath.Join(root, "go.sum")) {
					ts.Check(os.WriteFile(ts.MkAbs(path[len(root)+1:]), []byte(ts.ReadFile(path)), 0o600))
				}
			},
		},
	})
}

func TestAKilledOrInterruptedRunLeavesAPartialCertificate(t *testing.T) {
	t.Parallel()
	for signal, status := range map[os.Signal]int{os.Kill: -1, os.Interrupt: 2} {
		dir := t.TempDir()
		path := filepath.Join(dir, "certificate.json")
		cmd := exec.Command("fehcheck", "certify", "--time", "1h", "--out", dir)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		for range 3000 {
			if _, err := os.Stat(path); err == nil {
				break
			}
			time.Sleep(10 * time.Millisecond)
		}
		if err := cmd.Process.Signal(signal); err != nil {
			t.Error(err)
		}
		_ = cmd.Wait()
		if c, err := reports.Read(path); err != nil || !c.Partial || c.Verdict != reports.Incomplete || cmd.ProcessState.ExitCode() != status {
			t.Errorf("%v: %v, %v", signal, cmd.ProcessState, err)
		}
	}
}

// The run would last an hour, so the failure can only come as soon as it is shrunk.
func TestAFailureIsPrintedAtOnce(t *testing.T) {
	t.Parallel()
	cmd := exec.CommandContext(t.Context(), "fehcheck", "certify", "--exec", "too-long", "--time", "1h", "--out", t.TempDir())
	out, err := cmd.StdoutPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	if line, err := bufio.NewReader(out).ReadString('\n'); !strings.HasPrefix(line, "FAIL relative-error at step 2") {
		t.Error(line, err)
	}
	_ = cmd.Process.Signal(os.Interrupt)
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 1 {
		t.Error(cmd.ProcessState)
	}
}

func TestABinaryOfGoRunIsKnownInAnyCache(t *testing.T) {
	for path, want := range map[string]bool{
		"/tmp/go-build123/b001/exe/fehcheck":                       true,
		"/ci/cache/3f/" + strings.Repeat("3f", 32) + "-d/fehcheck": true,
		"/home/go-builder/bin/fehcheck":                            false,
	} {
		if byGoRun.MatchString(path) != want {
			t.Errorf("%s: want %v", path, want)
		}
	}
}

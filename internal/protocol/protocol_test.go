package protocol

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// TestMain lets the test binary stand in for a program.
func TestMain(m *testing.M) {
	switch {
	case len(os.Args) != 3 || os.Args[1] != "program":
		m.Run()
	case os.Args[2] == "good":
		_ = Serve(check.PFEH(), false, os.Stdin, os.Stdout)
	case os.Args[2] == "timed":
		_ = Serve(check.Timed(), true, os.Stdin, os.Stdout)
	case strings.HasPrefix(os.Args[2], "ok"):
		offering(os.Args[2])
	default:
		misbehave(os.Args[2])
	}
}

// misbehave answers exactly, until a request holds the bits 101.
func misbehave(how string) {
	in := bufio.NewScanner(os.Stdin)
	in.Buffer(nil, 1<<20)
	var transcript bytes.Buffer
	for in.Scan() {
		if strings.HasPrefix(in.Text(), "new") {
			transcript.Reset()
		}
		transcript.WriteString(in.Text() + "\n")
		var replies bytes.Buffer
		_ = Serve(check.FEH(), false, bytes.NewReader(transcript.Bytes()), &replies)
		lines := strings.Split(replies.String(), "\n")
		reply := lines[len(lines)-2]
		if strings.HasPrefix(in.Text(), "add") && strings.Contains(in.Text(), "101") {
			fmt.Fprintln(os.Stderr, "about to", how)
			switch how {
			case "exit":
				os.Exit(3)
			case "hang":
				time.Sleep(time.Hour)
			case "endless":
				for {
					fmt.Print("1 1 1 1 1 1 1 1 ")
				}
			case "short":
				reply = "1"
			default:
				reply += " " + how
			}
		}
		fmt.Println(reply)
	}
}

func launch(t *testing.T, timeout time.Duration, words ...string) *Program {
	p, err := Start(text.Command(words...), timeout)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func caseOf(window int, words ...corpus.Word) corpus.Case {
	return corpus.Case{Config: impl.Config{Window: window, K: 2}, Stream: words}
}

func TestEachMisbehaviourIsACrashThatShrinks(t *testing.T) {
	for how, kind := range map[string]string{
		"exit": "exit", "hang": "hang", "endless": "endless reply", "short": "short reply",
		"7": "long reply", "seven": "garbled reply", "inf": "garbled reply", "NaN": "NaN reply", "-nan": "NaN reply",
	} {
		t.Run(how, func(t *testing.T) {
			t.Parallel()
			subjects := []check.Subject{launch(t, 2*time.Second, os.Args[0], "program", how).Subject(corpus.Scope{Windows: []int{1, 4, 20}})}
			c := caseOf(20, corpus.Ones(30), corpus.Word{Bits: "0011010", Count: 9})
			v, ok := check.Run(t.Context(), subjects, c, check.Options{}).Find(check.Key{Invariant: "no-crash", Kind: kind, Counter: Name})
			if !ok || v.Step != 93 || v.Count != 9 || v.Output != "about to "+how {
				t.Fatalf("%+v", v)
			}
			if f := failure.Shrink(t.Context(), subjects, c, v); f.Case.String() != "window 1, k 1: 101" || f.Flaky {
				t.Error(f)
			}
			if res := check.Run(t.Context(), subjects, caseOf(4, corpus.Ones(9)), check.Options{}); len(res.Violations) > 0 || res.Tally.Steps != 9 {
				t.Errorf("after a restart: %+v", res)
			}
		})
	}
}

func TestLongRequestsDoNotDeadlock(t *testing.T) {
	p := launch(t, time.Minute, os.Args[0], "program", "good")
	for _, s := range []check.Subject{p.Subject(corpus.Scope{}), p.Subject(corpus.Scope{}, check.FEH())} {
		if res := check.Run(t.Context(), []check.Subject{s}, caseOf(70_000, corpus.Ones(70_000)), check.Options{}); len(res.Violations) > 0 || res.Tally.Steps != 70_000 {
			t.Errorf("%d steps, %v", res.Tally.Steps, res.Violations)
		}
	}
	if res := check.Run(t.Context(), []check.Subject{p.Subject(corpus.Scope{}, check.EH())}, caseOf(64, corpus.Ones(9)), check.Options{}); res.Tally.Violated["matches-reference"] == 0 {
		t.Error("P-FEH passes for EH")
	}
}

// Each further request must work with any of the others, or with none.
func TestAnyChoiceOfRequests(t *testing.T) {
	c := faulty.Case(40, 2, "0 1*300 0*5000 011*30")
	far := faulty.Case(8, 2, "1*262200 0*99 1")
	far.ReadLast = 4
	for names, checked := range map[string]string{
		"":                        "",
		"zeros unknown":           "",
		"bytes bounds":            "bounds space",
		"push":                    "unread",
		"push zeros bytes bounds": "bounds unread batch-equals-steps space",
	} {
		s := []check.Subject{launch(t, time.Minute, os.Args[0], "program", "ok "+names).Subject(corpus.Scope{})}
		var tally check.Tally
		for _, c := range []corpus.Case{c, far} {
			res := check.Run(t.Context(), s, c, check.Options{})
			if tally.Add(res.Tally); len(res.Violations) > 0 {
				t.Errorf("%s: %v", names, res.Violations)
			}
		}
		got := slices.DeleteFunc(invariant.Names(), func(name string) bool { return tally.Checked[name] == 0 })
		if want := strings.Fields("relative-error " + checked + " no-crash"); !slices.Equal(got, want) {
			t.Errorf("%s: checked %v", names, got)
		}
	}
}

// offering answers the requests that it names, and exits on any other.
func offering(reply string) {
	s := server{subject: check.PFEH()}
	in := bufio.NewScanner(os.Stdin)
	for in.Buffer(nil, 1<<20); in.Scan(); {
		request := strings.Fields(in.Text())
		answer, err := s.answer(request, nil)
		if err != nil || !strings.Contains("new add "+reply, request[0]) {
			os.Exit(3)
		}
		fmt.Println(strings.Replace(string(answer), "ok", reply, 1))
	}
}

func TestATimedProgramMatchesItsReference(t *testing.T) {
	s := launch(t, time.Minute, os.Args[0], "program", "timed").Subject(corpus.Scope{}, check.Timed())
	for _, c := range corpus.StoredTimed() {
		if c.K > 1000 {
			continue
		}
		if res := check.Run(t.Context(), []check.Subject{s}, c, check.Options{}); len(res.Violations) > 0 || res.Tally.Checked["bucket-truth"] != c.Len() || res.Tally.Checked["bounds"] != c.Len() {
			t.Error(c, res.Violations, res.Tally.Checked)
		}
	}
}

func TestNoChildIsLeftBehind(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the test reads /proc")
	}
	// The program starts a child, says ok, and never reads its input.
	pidFile := filepath.Join(t.TempDir(), "pid")
	p := launch(t, time.Second, "sh", "-c", `sleep 600 & echo $! >"$0"; echo ok; wait`, pidFile)
	res := check.Run(t.Context(), []check.Subject{p.Subject(corpus.Scope{}, check.FEH())}, caseOf(8, corpus.Ones(60_000)), check.Options{})
	if len(res.Violations) != 1 || res.Violations[0].Kind != check.Hang {
		t.Error(res.Violations)
	}
	p.Close()
	pid, err := os.ReadFile(pidFile)
	if err != nil {
		t.Fatal(err)
	}
	for range 500 {
		if stat, err := os.ReadFile("/proc/" + strings.TrimSpace(string(pid)) + "/stat"); err != nil || bytes.Contains(stat, []byte(") Z ")) {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Error("the child still runs")
}

func TestExamples(t *testing.T) {
	for tool, command := range map[string]func(t *testing.T) []string{
		"python3": func(*testing.T) []string { return []string{"python3", "../../examples/python/counter.py"} },
		"cc": func(t *testing.T) []string {
			binary := filepath.Join(t.TempDir(), "counter")
			if out, err := exec.Command("cc", "-Wall", "-Werror", "-o", binary, "../../examples/c/counter.c").CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, out)
			}
			return []string{binary}
		},
	} {
		t.Run(tool, func(t *testing.T) {
			t.Parallel()
			if _, err := exec.LookPath(tool); err != nil {
				t.Skip(tool, "is not installed")
			}
			s := launch(t, time.Minute, command(t)...).Subject(corpus.Scope{Ks: []int{3}, Windows: []int{30}}, check.EH())
			run := campaign.New(campaign.Plan{Subjects: []check.Subject{s}, Stored: corpus.Stored()[:25], Seed: 1, Cases: 15, Workers: 1})
			run.Run(t.Context())
			if o := run.Outcome(); len(o.Failures) > 0 || o.Tally.Cases < 40 {
				t.Errorf("%d cases, %v", o.Tally.Cases, o.Failures)
			}
		})
	}
}

func TestTheTimedExample(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	s := launch(t, time.Minute, "python3", "../../examples/python/limiter.py").Subject(corpus.Scope{Windows: []int{60}, Ks: []int{6}})
	s.Promise = invariant.Slots
	run := campaign.New(campaign.Plan{Subjects: []check.Subject{s}, Stored: corpus.StoredTimed(), Seed: 1, Cases: 15, Workers: 1})
	run.Run(t.Context())
	if o := run.Outcome(); len(o.Failures) > 0 || o.Tally.Cases < 25 || o.Tally.Checked["space"] == 0 {
		t.Errorf("%+v, %v", o.Tally, o.Failures)
	}
}

func TestCommandsAreSplitAsByAShell(t *testing.T) {
	words := []string{"a b", `it's`, "$HOME", "", "x;y|z", `back\slash`, "#"}
	if got, err := split(text.Command(words...)); err != nil || fmt.Sprintf("%q", got) != fmt.Sprintf("%q", words) {
		t.Errorf("%q, %v", got, err)
	}
	for _, bad := range []string{" ", "'open", "no-such-program-anywhere"} {
		if _, err := Start(bad, time.Second); err == nil {
			t.Errorf("%q starts", bad)
		}
	}
}

func TestServe(t *testing.T) {
	for requests, want := range map[string]string{
		"new 4 2 4\r\nbuckets\nadd 11010\nbuckets":       "ok\n\n1 2 2 3 2\n1:3 1:1\n",
		"new 0 2 1\nnew 99999999999999999999 2 1":        "skip\nskip\n",
		"new 4 2 4\npush ?11?0\nzeros 2\npush ?\nbounds": "ok\n0 2\n\n1\n1 1\n",
		"add 1":                "line 1 of the input: add before any new",
		"new 4 2 4\nadd 12":    "ok\nline 2 of the input: add takes",
		"new 4 2 4\nnew 4 x 4": "ok\nline 2 of the input: \"x\" is not a whole number",
	} {
		var out strings.Builder
		if err := Serve(check.PFEH(), false, strings.NewReader(requests), &out); err != nil {
			out.WriteString(err.Error())
		}
		if !strings.HasPrefix(out.String(), want) {
			t.Errorf("%q: %q, want %q", requests, out.String(), want)
		}
	}
}

// FuzzServe checks that any input gets replies or an error that names its line.
func FuzzServe(f *testing.F) {
	f.Add("new 8 2 8\nadd 1101\nbuckets\npush 1?0\nzeros 9\nbytes\nbounds\n")
	f.Add("new 8 2 80\nat 1+5 3 20\nbuckets\n")
	f.Fuzz(func(t *testing.T, requests string) {
		for _, s := range []check.Subject{check.EH(), check.Timed()} {
			if err := Serve(s, true, strings.NewReader(requests), io.Discard); err != nil && !strings.HasPrefix(err.Error(), "line ") {
				t.Error(err)
			}
		}
	})
}

package reports

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/check"
)

func failing(t testing.TB, shard, shards int) *Certificate {
	run := campaign.New(campaign.Plan{
		Subjects: []check.Subject{check.NewSubject("counter", faulty.Published.New)},
		Stored:   corpus.Stored()[:8], Shard: shard, Shards: shards,
	})
	run.Run(t.Context())
	c := &Certificate{Code: Code{Counters: []string{"counter"}, Digest: "sha256:1"}, Shards: shards, Runs: []Run{{Shard: shard}}, Outcome: run.Outcome()}
	c.Conclude()
	return c
}

func write(t *testing.T, c *Certificate) string {
	dir := t.TempDir()
	if err := c.Write(dir); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, "certificate.json")
}

func TestForeignTextStaysText(t *testing.T) {
	const foreign = "<script>x</script>\x1b[2J\n```\n# heading"
	c := failing(t, 1, 1)
	c.Code.Command, c.Code.Flags = foreign, []string{"--exec", foreign}
	c.Failures[0].Output, c.Failures[0].File, c.Failures[0].Detail = foreign, foreign, foreign
	page, err := c.page()
	if s := string(page); err != nil || strings.Contains(s, "<script>") || strings.Contains(s, "ZgotmplZ") || strings.Count(s, "<svg") != 3 {
		t.Errorf("%v\n%s", err, page)
	}
	for _, s := range []string{string(page), c.markdown(), c.Text()} {
		if strings.Contains(s, "\x1b") {
			t.Error("an escape character got through")
		}
	}
	if strings.Count(c.markdown(), "````text") != 2 {
		t.Errorf("the text can close its code block:\n%s", c.markdown())
	}
}

func TestMerge(t *testing.T) {
	first, second := failing(t, 1, 2), failing(t, 2, 2)
	a, b := write(t, first), write(t, second)
	merged, err := Merge([]string{b, a})
	if err != nil || merged.Partial || merged.Verdict != Fail || len(merged.Failures) != 3 || merged.Tally.Steps != first.Tally.Steps+second.Tally.Steps {
		t.Fatalf("%+v, %v", merged, err)
	}
	if half, err := Merge([]string{b}); err != nil || !half.Partial || half.MissingShards() != "1" {
		t.Errorf("%+v, %v", half, err)
	}
	second.Code.Digest = "sha256:2"
	for other, want := range map[string]string{a: "both hold shard 1/2", write(t, second): "different code", write(t, failing(t, 2, 3)): "one of 3"} {
		if _, err := Merge([]string{a, other}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
}

func TestBadCertificates(t *testing.T) {
	for data, want := range map[string]string{
		`{"version": 2, "code": 5}`:       "c.json: version 2 is not known",
		"{\n\"version\": 1,":              "c.json:2:13: not valid JSON",
		`{"version": 1, "shards": "one"}`: `c.json:1:31: not a certificate: "shards"`,
		`{"version": 1, "window": 4}`:     "c.json: not a certificate",
	} {
		if _, err := parse("c.json", []byte(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: %v, want %s", data, err, want)
		}
	}
}

func TestSaverLeavesOtherFilesAlone(t *testing.T) {
	failures := failing(t, 1, 1).Failures
	saver := Saver{Dir: t.TempDir()}
	taken := filepath.Join(saver.Dir, failures[0].Invariant+"-"+failures[0].Case.ID()+".json")
	if err := os.WriteFile(taken, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := saver.Save(&failures[1]); err != nil {
		t.Fatal(err)
	}
	if err := saver.Settle(failures[:1]); err != nil {
		t.Fatal(err)
	}
	entries, _ := os.ReadDir(saver.Dir)
	if mine, _ := os.ReadFile(taken); string(mine) != "mine" || len(entries) != 2 || !strings.HasSuffix(failures[0].File, "-2.json") {
		t.Errorf("%q, %v, %s", mine, entries, failures[0].File)
	}
}

// FuzzCertificate checks that any certificate that reads can also be shown.
func FuzzCertificate(f *testing.F) {
	seed, err := json.Marshal(failing(f, 1, 1))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := parse("input", data)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "input") {
				t.Errorf("no file name: %v", err)
			}
			return
		}
		c.Conclude()
		if _, err := c.page(); err != nil || !strings.Contains(c.markdown(), string(c.Verdict)) {
			t.Error(err)
		}
	})
}

func TestACounterThatShowsItsBytesIsNotToldToShowThem(t *testing.T) {
	c := failing(t, 1, 1)
	c.Code.Command, c.Tally.Sizes = "program", []check.Size{{Counter: "program", Window: 8, K: 2, Bytes: 100}}
	c.Conclude()
	if gaps := strings.Join(c.NotChecked, "\n"); strings.Contains(gaps, "bytes (space)") || !strings.Contains(gaps, "no steady stream ran to its end") {
		t.Error(gaps)
	}
}

package corpus

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"github.com/fehcheck/fehcheck/impl"
)

func TestCalls(t *testing.T) {
	for words, want := range map[string]string{
		"1+1 5+1 11":             "1+1 5+1 11",
		" 5 + 2 * 3 / 5\n20":     "5+2*3/5 20",
		"7*3/5":                  "7 12*2/5",
		"0*4/0":                  "0*4/0",
		"5 4":                    `call 2, "4": the time falls from 5`,
		"1+0":                    `call 1, "1+0": one call adds`,
		"1+1099511627777":        `call 1, "1+1099511627777": one call adds`,
		"1*0/1":                  `call 1, "1*0/1": a call is made once`,
		"1*3":                    `call 1, "1*3": a call is T or T+n`,
		"-1":                     `call 1, "-1": a call is T or T+n`,
		"99999999999999999999":   `call 1, "99999999999999999999": the time is above`,
		"1*9/999999999999999999": `call 1, "1*9/999999999999999999": the time is above`,
	} {
		calls, err := ParseCalls(words)
		got := calls.String()
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) || err == nil && got != want {
			t.Errorf("%q: %s, want %s", words, got, want)
		}
	}
}

func TestTimedCasesSurviveTheirFile(t *testing.T) {
	for _, c := range StoredTimed() {
		c.ReadLast = uint64(c.K % 3)
		if again, err := Parse("file", c.File()); err != nil || !reflect.DeepEqual(again, c) || !bytes.Contains(c.File(), []byte(`"version": 2`)) {
			t.Errorf("%v became %v, %v", c, again, err)
		}
	}
}

func TestBitsAsCalls(t *testing.T) {
	c := Case{Config: impl.Config{Window: 3, K: 1}, Stream: Stream{Ones(2), {"01", 2}, Zeros(1000), Reset, Ones(1)}}
	if got, err := c.AsCalls(); err != nil || got.Calls.String() != "1+1*2/1 3 4+1 5 6+1 7*67/1 1006 reset 1+1" {
		t.Error(got, err)
	}
	c.Stream = Stream{{"01", 1 << 40}}
	if _, err := c.AsCalls(); err == nil {
		t.Error("no limit")
	}
}

func TestScope(t *testing.T) {
	s := Scope{Windows: []int{100}, MaxTime: 20, MaxEvents: 5}
	c := Case{Config: impl.Config{Window: 10, K: 3, MaxOnes: 5}, Calls: Calls{{1, 9, 1}, {4, 1, 9}, {1, 0, 1}}}
	if s.Holds(c) {
		t.Error("the scope holds", c)
	}
	c.Config = s.Pin(c.Config)
	if c = s.Clamp(c); !s.Holds(c) || c.String() != "window 100, k 3, maxOnes 50: at 1+5 5+1*4/4" {
		t.Error(c)
	}
}

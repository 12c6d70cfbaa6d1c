package search

import (
	"testing"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/faulty"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
)

func TestPhysicalStatesOutnumberLogicalOnes(t *testing.T) {
	goal := Goal{Config: impl.Config{Window: 5, K: 2, MaxOnes: 1}}
	logical, res := Run(t.Context(), check.Builtin(), goal, 1<<24)
	goal.Physical = true
	if physical, _ := Run(t.Context(), check.Builtin(), goal, 1<<24); !logical.Closed || !physical.Closed || physical.States <= logical.States || res.Tally.Checked["tag-order"] != 2*logical.States {
		t.Errorf("logical %+v, physical %+v", logical, physical)
	}
}

// The search must meet every state that any stream leads to.
func TestSearchMissesNoState(t *testing.T) {
	cfg := impl.Config{Window: 6, K: 1, MaxOnes: 1}
	seen := map[string]bool{}
	record := func(b []impl.Bucket) []impl.Bucket {
		seen[check.FormatBuckets(b)] = true
		return b
	}
	Run(t.Context(), []check.Subject{bent(faulty.Bend{Buckets: record})}, Goal{Config: cfg}, 1<<24)
	searched := len(seen)
	for i := range uint64(300) {
		c, _ := generate.Case(2, i)
		c.Config, c.Stream = cfg, c.Stream.Slice(0, 300)
		check.Run(t.Context(), []check.Subject{bent(faulty.Bend{Buckets: record})}, c, check.Options{})
	}
	if searched < 20 || len(seen) != searched {
		t.Errorf("the search met %d bucket lists, and streams %d more", searched, len(seen)-searched)
	}
}

func TestSearchFindsAShortestStream(t *testing.T) {
	s := bent(faulty.Bend{Buckets: func(b []impl.Bucket) []impl.Bucket {
		if b[0].Age == 6 && b[1].Age == 2 && b[2].Age == 1 {
			return b[1:]
		}
		return b
	}})
	closure, res := Run(t.Context(), []check.Subject{s}, Goal{Config: impl.Config{Window: 7, K: 2}}, 1<<24)
	if closure.Closed || len(res.Violations) == 0 || res.Case.Stream.String() != "1 0 0 0 1 1 0" {
		t.Errorf("%+v, %v", closure, res.Case)
	}
}

func TestAnUnfinishedSearchSaysSo(t *testing.T) {
	closure, res := Run(t.Context(), check.Builtin(), Goal{Config: impl.Config{Window: 20, K: 2}}, 1<<16)
	if closure.Closed || closure.Stopped != "memory limit" || closure.States > 1<<16/stateBytes || len(res.Violations) > 0 {
		t.Errorf("%+v", closure)
	}
}

// bent is P-FEH as a subject, with a bend.
func bent(b faulty.Bend) check.Subject {
	s := check.PFEH()
	s.New = b.New
	return s
}

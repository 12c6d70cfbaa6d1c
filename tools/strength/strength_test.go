package main

import (
	"errors"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

func TestEveryFaultStillApplies(t *testing.T) {
	for _, f := range faults {
		if _, err := f.apply("../.."); err != nil {
			t.Error(err)
		}
	}
}

func TestEveryListedMutantStillExists(t *testing.T) {
	all, err := mutants("../..")
	if err != nil || len(all) < 200 {
		t.Fatalf("%d mutants, %v", len(all), err)
	}
	for name, reason := range equivalents() {
		if reason == "" || !slices.ContainsFunc(all, func(m mutant) bool { return m.name() == name }) {
			t.Errorf("equivalent.txt: no such mutant, or no reason: %s", name)
		}
	}
}

func TestAnUnexplainedSurvivorFailsTheRun(t *testing.T) {
	all, err := mutatePackage(token.NewFileSet(), types.Config{}, map[string]string{"p.go": "package p\n\nfunc f(a int) bool { return a+1 < 3 } // why\n"})
	if err != nil || len(all) != 5 || all[0].change != "func f(a int) bool { return a+1 «<→<=» 3 }" {
		t.Fatal(all, err)
	}
	report, err := mutationReport(all, []string{survived, "corpus", invalid, invalid, invalid})
	if !errors.Is(err, errShort) || !strings.Contains(report, "2 mutants were tried: 1 were killed, 0 survive with a reason and 1 survive unexplained") {
		t.Error(report, err)
	}
}

func TestOnlyAWiderOperandIsNarrowed(t *testing.T) {
	all, err := mutatePackage(token.NewFileSet(), types.Config{}, map[string]string{"p.go": "package p\n\nvar a uint32\nvar b = uint64(a)\n"})
	if err != nil || len(all) != 1 || all[0].change != "var b = uint64«(a)→(uint16(a))»" {
		t.Error(all, err)
	}
}

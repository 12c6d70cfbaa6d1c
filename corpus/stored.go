package corpus

import (
	"cmp"
	"embed"
	"io/fs"
	"slices"
)

//go:embed cases/*.json cases/timed/*.json
var stored embed.FS

// Stored returns the cases of bits that are committed with the project, the quickest first.
func Stored() []Case { return load("cases/*.json") }

// StoredTimed returns the timed ones.
func StoredTimed() []Case { return load("cases/timed/*.json") }

func load(pattern string) []Case {
	names, _ := fs.Glob(stored, pattern) // the patterns are well formed
	cases := make([]Case, len(names))
	for i, name := range names {
		data, err := stored.ReadFile(name)
		if err == nil {
			cases[i], err = Parse(name, data)
		}
		if err != nil {
			panic(err) // a committed case, which the tests read too
		}
	}
	slices.SortStableFunc(cases, func(a, b Case) int { return cmp.Compare(a.Steps(), b.Steps()) })
	return cases
}

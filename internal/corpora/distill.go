package corpora

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/props/check"
)

// Distill returns a few of the passing inputs that together reach every
// situation that all of them reach, each with its reason in Case.Why. It picks
// greedily, the quicker case among equals, and then drops any that the later
// picks have made needless.
func Distill(inputs []Input) (picked []Input, reached []string) {
	inputs = slices.DeleteFunc(slices.Clone(inputs), func(in Input) bool { return !in.Passed() })
	slices.SortStableFunc(inputs, func(a, b Input) int { return cmp.Compare(a.Tally.Steps, b.Tally.Steps) })
	for {
		covered := situations(picked)
		best, most := Input{}, 0
		for _, in := range inputs {
			if n := len(beyond(in, covered)); n > most {
				best, most = in, n
			}
		}
		if most == 0 {
			break
		}
		picked = append(picked, best)
	}
	others := func(i int) map[string]uint64 { return situations(slices.Concat(picked[:i], picked[i+1:])) }
	for i := len(picked) - 1; i >= 0; i-- {
		if len(beyond(picked[i], others(i))) == 0 {
			picked = slices.Delete(picked, i, i+1)
		}
	}
	for i := range picked {
		picked[i].Case.Why = strings.TrimSpace(picked[i].Case.Why + " Reaches " + strings.Join(beyond(picked[i], others(i)), ", ") + ".")
	}
	if len(picked) == 0 { // no input reaches a situation, and one is as good as all
		picked = inputs[:min(1, len(inputs))]
	}
	return picked, slices.Sorted(maps.Keys(situations(picked)))
}

func situations(inputs []Input) map[string]uint64 {
	var all check.Tally
	for _, in := range inputs {
		all.Add(in.Tally)
	}
	return all.Situations
}

// beyond returns the situations that the input reaches and covered lacks.
func beyond(in Input, covered map[string]uint64) (names []string) {
	for name := range in.Tally.Situations {
		if covered[name] == 0 {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

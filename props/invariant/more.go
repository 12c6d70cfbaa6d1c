package invariant

import (
	"fmt"
	"strings"
)

// Offerer is who offers what an invariant needs.
type Offerer int

// The offerers.
const (
	ByBuiltin Offerer = iota
	ByMethod
	ByRequest
)

// More says in one sentence which invariants were not checked, and what each
// takes. It leaves out those that this kind of counter cannot have, and returns ""
// if none is left.
func More(checked map[string]uint64, by Offerer, timed bool) string {
	var ways []string
	names := map[string][]string{}
	for _, inv := range all {
		way := [...]string{inv.Needs, inv.Method, inv.Request}[by]
		if checked[inv.Name] > 0 || way == "" || IsPromise(inv.Name) || timed && inv.BitsOnly {
			continue
		}
		if names[way] == nil {
			ways = append(ways, way)
		}
		names[way] = append(names[way], inv.Name)
	}
	for i, way := range ways {
		ways[i] = fmt.Sprintf("%s (%s)", way, strings.Join(names[way], ", "))
	}
	switch {
	case len(ways) == 0:
		return ""
	case by == ByRequest:
		return "To check more, name further requests in the reply to new, or give a flag: " + strings.Join(ways, ", ") + "."
	}
	return "To check more takes " + strings.Join(ways, ", ") + "."
}

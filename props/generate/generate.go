// Package generate makes cases, with rapid and gopter. It runs nothing.
package generate

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"math/rand"
	"slices"
	"sync"

	"github.com/leanovate/gopter"
	"pgregory.net/rapid"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/shape"
)

// The generators, as certificates name them.
const (
	SourceRapid  = "rapid"
	SourceGopter = "gopter"
)

// Source makes the cases of one kind and scope. It may be used from several goroutines.
type Source struct {
	machine *rapid.Generator[corpus.Case]
	gens    []gopter.Gen
}

// New returns a source of timed cases, or of cases of bits.
func New(scope corpus.Scope, timed bool) Source {
	if timed {
		return Source{timedMachine(scope), []gopter.Gen{timedCases(scope)}}
	}
	// Half of gopter's cases go to the first property, the plain one.
	p := properties(scope)
	return Source{bitMachine(scope), []gopter.Gen{p[0].Gen, p[0].Gen, p[1].Gen, p[2].Gen}}
}

// Case returns case number index of a seed, and the generator that made it.
// Each case has its own hashed seed, since rapid's consecutive seeds overlap.
// So any worker or shard can make any case.
func (s Source) Case(seed, index uint64) (c corpus.Case, generator string) {
	sum := sha256.Sum256(binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, seed), index))
	own := binary.LittleEndian.Uint64(sum[:])
	if sum[8]%2 == 0 {
		return s.machine.Example(int(own)), SourceRapid
	}
	c, _ = s.gens[int(sum[9])%len(s.gens)](&gopter.GenParameters{Rng: rand.New(rand.NewSource(int64(own)))}).Result.(corpus.Case)
	return c, SourceGopter
}

var usual = sync.OnceValue(func() Source { return New(corpus.Scope{}, false) })

// Case is [Source.Case] for bits, with any window and k.
func Case(seed, index uint64) (c corpus.Case, generator string) { return usual().Case(seed, index) }

// Stored returns the stored cases of one kind, fitted to a scope.
func Stored(stored []corpus.Case, scope corpus.Scope) (cases []corpus.Case) {
	for _, c := range stored {
		if cfg := scope.Pin(c.Config); cfg != c.Config {
			c = fitGenerated(shape.Rescale(c, cfg, 2), scope)
		}
		cases = append(cases, scope.Clamp(c))
	}
	slices.SortStableFunc(cases, func(a, b corpus.Case) int { return cmp.Compare(a.Steps(), b.Steps()) })
	return cases
}

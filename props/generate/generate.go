// Package generate makes cases, with rapid and gopter. It runs nothing.
package generate

import (
	"crypto/sha256"
	"encoding/binary"
	"math/rand"
	"sync"

	"github.com/leanovate/gopter"

	"github.com/fehcheck/fehcheck/corpus"
)

// The generators, as certificates name them.
const (
	SourceRapid  = "rapid"
	SourceGopter = "gopter"
)

var (
	theMachine    = sync.OnceValue(Machine)
	theProperties = sync.OnceValue(Properties)
)

// Case returns case number index of a seed, and the source that made it.
// Each case has its own hashed seed, since rapid's consecutive seeds overlap.
// So any worker or shard can make any case.
func Case(seed, index uint64) (c corpus.Case, source string) {
	sum := sha256.Sum256(binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, seed), index))
	own := binary.LittleEndian.Uint64(sum[:])
	if sum[8]%2 == 0 {
		return theMachine().Example(int(own)), SourceRapid
	}
	// Half of gopter's cases go to the first property, the plain one.
	property := theProperties()[max(0, int(sum[9]%4)-1)]
	c, _ = property.Gen(&gopter.GenParameters{Rng: rand.New(rand.NewSource(int64(own)))}).Result.(corpus.Case)
	return c, SourceGopter
}

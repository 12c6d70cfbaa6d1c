package trial

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/impl/timed"
)

// hugeBatches covers what is too large for a case: a run cuts its batches at 2^20
// bits, and the plain references take seconds to fill the rows of the largest k.
func hugeBatches(t *testing.T) {
	pair := func(cfg impl.Config) (batched, stepped *pfeh.Counter) {
		batched, _ = pfeh.New(cfg)
		stepped, _ = pfeh.New(cfg)
		return batched, stepped
	}
	same := func(what string, a, b *pfeh.Counter) {
		t.Helper()
		if !slices.Equal(a.AppendBuckets(nil), b.AppendBuckets(nil)) || a.Interpolate() != b.Interpolate() {
			t.Fatal("the counters differ after", what)
		}
	}

	batched, stepped := pair(impl.Config{Window: 1 << 21, K: impl.MaxK, MaxOnes: 1})
	for _, sizes := range [][]uint64{{600_000}, slices.Repeat([]uint64{1}, 70_000), {65_537}, {65_536}, {3}, {65_535}, {1}, {2_000_000}} {
		for _, n := range sizes {
			for batched.AddOnes(n); n > 0; n-- {
				stepped.Add(true)
			}
		}
		same("batches in the widest rows", batched, stepped)
	}

	// The timed FEH stands in for the plain one. Its buckets have the same sizes.
	batched, _ = pair(impl.Config{Window: 1 << 21, K: impl.MaxK, MaxOnes: 1})
	reference, _ := timed.New(impl.Config{Window: 1, K: impl.MaxK, MaxOnes: 1})
	for range 8 {
		batched.AddOnes(25_001)
		_ = reference.Add(0, 25_001)
		if !slices.EqualFunc(batched.AppendBuckets(nil), reference.AppendBuckets(nil), func(a, b impl.Bucket) bool { return a.Size == b.Size }) {
			t.Fatal("the widest rows merge at other counts than the timed FEH's")
		}
	}

	rng := rand.New(rand.NewPCG(1, 1))
	batched, stepped = pair(impl.Config{Window: 1 << 21, K: impl.MaxK, MaxOnes: 1})
	for _, words := range [][]uint64{make([]uint64, 1<<13), make([]uint64, 1<<14)} {
		for i := range words {
			words[i] = rng.Uint64()
			for j := range 64 {
				stepped.Add(words[i]>>j&1 == 1)
			}
		}
		batched.AddBits(words, 64*len(words))
		same("random bits in the widest rows", batched, stepped)
	}

	for _, every := range []int{1, 30_000} {
		words := make([]uint64, 1<<16+99)
		batched, stepped = pair(impl.Config{Window: 1 << 23, K: 2})
		for i := range words {
			if i%every == 0 {
				words[i] = rng.Uint64() >> (every / 500)
			}
			for j := range 64 {
				stepped.Add(words[i]>>j&1 == 1)
			}
		}
		batched.AddBits(words, 64*len(words))
		same("a batch of 2^22 bits", batched, stepped)
	}

	batched, stepped = pair(impl.Config{Window: impl.MaxWindow, K: 2})
	batched.AddOnes(1<<32 + 5)
	for _, n := range []uint64{1 << 30, 1 << 30, 1 << 30, 1 << 30, 5} {
		stepped.AddOnes(n)
	}
	same("2^32 ones", batched, stepped)

	batched, stepped = pair(impl.Config{Window: impl.MaxWindow, K: 2, MaxOnes: 1})
	batched.AddZeros(1<<30 + 7)
	batched.AddZeros(1 << 31)
	for range 4 {
		stepped.AddZeros(1 << 29)
	}
	for _, c := range []*pfeh.Counter{batched, stepped} {
		c.AddOnes(1000)
		c.AddZeros(impl.MaxWindow - 2000)
	}
	same("2^31 zeros", batched, stepped)

	batched, stepped = pair(impl.Config{Window: 100, K: 2})
	words := make([]uint64, 1<<26+1) // which stays untouched, and so takes no memory
	words[0], words[1<<26] = 1, 1<<8
	batched.AddBits(words, 64*len(words))
	stepped.AddZeros(1 << 32)
	stepped.AddBits(words[1<<26:], 64)
	same("2^32 bits", batched, stepped)
}

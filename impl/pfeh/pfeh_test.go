package pfeh

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fehcheck/fehcheck/impl"
)

func Example() {
	c, err := New(impl.Config{Window: 1 << 16, K: 2})
	if err != nil {
		panic(err)
	}
	c.Add(true)
	c.AddZeros(1000)
	c.AddOnes(1000)
	c.AddBits([]uint64{0b1011}, 4)
	fmt.Println(c.Estimate())
	fmt.Println(c.Bounds())
	// Output:
	// 1004
	// 1004 1004
}

func TestSmallAndFreeOfAllocations(t *testing.T) {
	c, _ := New(impl.Config{Window: 1 << 16, K: 2})
	rng := rand.New(rand.NewPCG(1, 2))
	words := make([]uint64, 1000)
	if n := testing.AllocsPerRun(2, func() {
		for _, density := range []float64{1, 0.01, 0.5} {
			for range 100_000 {
				c.Add(rng.Float64() < density)
				c.Estimate()
				c.Interpolate()
			}
		}
		for i := range words {
			words[i] = rng.Uint64()
		}
		c.AddBits(words, 63_999)
		c.AddOnes(70_000)
		c.AddZeros(70_000)
		c.Reset()
	}); n != 0 || c.Bytes() >= 512 {
		t.Errorf("%v allocations, %d bytes", n, c.Bytes())
	}
}

func TestTagMoves(t *testing.T) {
	list := func(t tags) (rows []uint32) {
		for pos := range uint32(40) {
			rows = append(rows, t.at(pos))
		}
		return rows
	}
	for from := range 40 {
		for to := range from + 1 {
			moved, want := firstTags, list(firstTags)
			row := want[from]
			want = slices.Insert(slices.Delete(want, from, from+1), to, row)
			if moved.lower(uint32(from), uint32(to)); !slices.Equal(list(moved), want) {
				t.Fatalf("lower(%d, %d) = %v", from, to, list(moved))
			}
			if moved.raise(uint32(to), uint32(from)); moved != firstTags {
				t.Fatalf("raise(%d, %d) = %v", to, from, list(moved))
			}
		}
	}
}

func TestBatchesOfEveryLengthAtEveryAlignment(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for before := range 70 {
		for n := range 200 {
			cfg := impl.Config{Window: 90, K: 1 + n%3, MaxOnes: 1 + before}
			single, _ := New(cfg)
			batched, _ := New(cfg)
			words := []uint64{rng.Uint64(), rng.Uint64() & rng.Uint64(), rng.Uint64() | rng.Uint64(), rng.Uint64()}
			for i := range before + n {
				single.Add(i < before || words[(i-before)/64]>>((i-before)%64)&1 == 1)
			}
			batched.AddOnes(uint64(before))
			batched.AddBits(words, n)
			if !slices.Equal(single.AppendBuckets(nil), batched.AppendBuckets(nil)) || !slices.Equal(single.AppendHidden(nil), batched.AppendHidden(nil)) {
				t.Fatalf("%d ones and %d bits of %#x", before, n, words)
			}
		}
	}
}

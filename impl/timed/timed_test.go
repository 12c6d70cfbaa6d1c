package timed_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/feh"
	"github.com/fehcheck/fehcheck/impl/timed"
)

func Example() {
	requests, _ := timed.New(impl.Config{Window: 60_000, K: 100}) // a minute of milliseconds, within 1%
	_ = requests.Add(1_000, 3)
	_ = requests.Add(45_000, 2)
	fmt.Println(requests.Estimate(60_000), requests.Estimate(61_000))
	// Output: 5 2
}

func TestAnAddIsSinglePushes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 400 {
		cfg := impl.Config{Window: 1 + rng.IntN(30), K: 1 + rng.IntN(9), MaxOnes: rng.IntN(1 << rng.IntN(16))}
		whole, _ := timed.New(cfg)
		single, _ := timed.New(cfg)
		var now uint64
		for range 40 {
			now += rng.Uint64N(6)
			n := 1 + rng.Uint64N(1<<rng.IntN(13))
			for range n {
				_ = single.Add(now, 1)
			}
			if err := whole.Add(now, n); err != nil || !slices.Equal(whole.AppendBuckets(nil), single.AppendBuckets(nil)) {
				t.Fatalf("%v, %d at %d: %v\n%v\nwant %v", cfg, n, now, err, whole.AppendBuckets(nil), single.AppendBuckets(nil))
			}
		}
	}
}

func TestBitsGiveTheBucketsOfFEH(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		cfg := impl.Config{Window: 1 + rng.IntN(300), K: 1 + rng.IntN(9)}
		cfg.MaxOnes = rng.IntN(cfg.Window)
		c, _ := timed.New(cfg)
		plain, _ := feh.New(cfg)
		for now, density := uint64(1), 0.0; now < 1000; now++ {
			if now%200 == 1 {
				density = 1.3 * rng.Float64()
			}
			bit := rng.Float64() < density
			if plain.Add(bit); bit {
				_ = c.Add(now, 1)
			}
			if c.Estimate(now); !slices.Equal(c.AppendBuckets(nil), plain.AppendBuckets(nil)) {
				t.Fatalf("%v at %d: %v, want %v", cfg, now, c.AppendBuckets(nil), plain.AppendBuckets(nil))
			}
		}
	}
}

func TestATimeThatFallsCountsAsTheLatest(t *testing.T) {
	c, _ := timed.New(impl.Config{Window: 10, K: 2})
	c.Estimate(100)
	_ = c.Add(5, 1)
	if got := []float64{c.Estimate(0), c.Estimate(109), c.Estimate(110), c.Estimate(math.MaxUint64)}; !slices.Equal(got, []float64{1, 1, 0, 0}) {
		t.Error(got)
	}
}

func TestASumPastTheLimitIsRefused(t *testing.T) {
	c, _ := timed.New(impl.Config{Window: 10, K: 1})
	if err := c.Add(1, impl.MaxSum); err != nil {
		t.Fatal(err)
	}
	for _, n := range []uint64{1, math.MaxUint64} {
		if err := c.Add(2, n); !errors.Is(err, timed.ErrSum) || c.Estimate(2) != impl.MaxSum {
			t.Errorf("%d more: %v, %v", n, err, c.Estimate(2))
		}
	}
	if err := c.Add(11, 1); err != nil {
		t.Error(err)
	}
}

func TestNoAllocationWithinMaxOnes(t *testing.T) {
	c, _ := timed.New(impl.Config{Window: 100, K: 5, MaxOnes: 100 << 12})
	rng, now := rand.New(rand.NewPCG(1, 3)), uint64(0)
	before := c.Bytes()
	if n := testing.AllocsPerRun(1, func() {
		for range 10_000 {
			now++
			_ = c.Add(now, 1<<rng.IntN(13))
			c.Estimate(now)
		}
	}); n > 0 || c.Bytes() != before {
		t.Errorf("%v allocations, %d bytes from %d", n, c.Bytes(), before)
	}
}

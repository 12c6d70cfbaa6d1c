package oracle

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fehcheck/fehcheck/impl"
)

func TestAgainstRecount(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, window := range []int{1, 2, 63, 64, 65, 127, 128, 129, 1000, 5000, 140_000} {
		c, _ := New(impl.Config{Window: window, K: 1})
		var stream []bool
		for range 120 {
			n, density := rng.IntN(window/4+3), rng.Float64()
			switch rng.IntN(40) {
			case 0:
				c.Reset()
				stream = nil
			case 1, 2, 3:
				c.AddZeros(uint64(5 * n))
				stream = append(stream, make([]bool, 5*n)...)
			default:
				for range n {
					stream = append(stream, rng.Float64() < density)
					c.Add(stream[len(stream)-1])
				}
			}
			var want []impl.Bucket
			for age := range window {
				bit := age < len(stream) && stream[len(stream)-1-age]
				if bit {
					want = append(want, impl.Bucket{Size: 1, Age: age})
				}
				if gotBit, ones := c.At(age); gotBit != bit || ones != len(want) {
					t.Fatalf("window %d: At(%d) = %v, %d, want %v, %d", window, age, gotBit, ones, bit, len(want))
				}
			}
			slices.Reverse(want)
			if lo, hi := c.Bounds(); c.Estimate() != float64(len(want)) || lo != len(want) || hi != lo || !slices.Equal(c.AppendBuckets(nil), want) {
				t.Fatalf("window %d: count %d, want %d", window, c.Count(), len(want))
			}
		}
	}
}

func TestOnesWrap(t *testing.T) {
	c, _ := New(impl.Config{Window: 100, K: 1})
	c.ones = math.MaxUint32 - 50
	for i := range c.before {
		c.before[i] = c.ones
	}
	for i := 1; i <= 400; i++ {
		if c.Add(true); c.Count() != min(i, 100) {
			t.Fatalf("count %d after %d ones", c.Count(), i)
		}
	}
}

func TestLargestWindowFitsIn300MB(t *testing.T) {
	c, _ := New(impl.Config{Window: impl.MaxWindow, K: 1})
	for 64*len(c.words) < c.size {
		old := c.Bytes()
		if c.grow(); old+c.Bytes() > 300e6 {
			t.Fatalf("%d bytes while growing", old+c.Bytes())
		}
	}
}

func TestTimedSumsEveryWindow(t *testing.T) {
	const window = 12
	c, events := NewTimed(window), map[uint64]uint64{}
	for i, now := uint64(0), uint64(0); i < 500; i++ {
		now += i * i % 7 * (i % 5)
		c.Advance(now)
		c.Add(i << 30)
		events[now] += i << 30
		var want uint64
		for w := range uint64(window + 1) {
			if got := c.Count(w); got != want {
				t.Fatalf("%d events in the %d ticks up to %d, want %d", got, w, now, want)
			}
			want += events[now-w]
		}
	}
}

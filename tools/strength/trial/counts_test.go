package trial

import (
	"testing"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/feh"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/oracle"
)

// hugeCounts covers answers that differ only above 2^24, where a run would not ask:
// the ring's own estimate, and an interpolation that is held up by its floor.
func hugeCounts(t *testing.T) {
	const ones = 3<<23 + 1
	cfg := impl.Config{Window: impl.MaxWindow, K: 4, MaxOnes: 1}
	plain, _ := feh.New(cfg)
	fast, _ := pfeh.New(cfg)
	ring, _ := oracle.New(cfg)
	plain.AddZeros(impl.MaxWindow)
	fast.AddZeros(impl.MaxWindow)
	for i := range ones {
		plain.Add(true)
		fast.Add(true)
		if ring.Add(true); ring.Estimate() != float64(i+1) {
			t.Fatalf("the ring counts %v of %d", ring.Estimate(), i+1)
		}
	}
	floors := 0
	for i, wait := 0, uint64(impl.MaxWindow-ones); i < 1000; i, wait = i+1, 1001 {
		plain.AddZeros(wait)
		fast.AddZeros(wait)
		if plain.Interpolate() != fast.Interpolate() {
			t.Fatalf("FEH interpolates %v, and P-FEH %v", plain.Interpolate(), fast.Interpolate())
		}
		if _, hi := fast.Bounds(); fast.Interpolate() == float64(hi-hi/cfg.K) {
			floors++
		}
	}
	if floors < 100 {
		t.Fatalf("the floor held only %d times", floors)
	}
}

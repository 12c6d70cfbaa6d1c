package trial

import (
	"flag"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/feh"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/impl/timed"
	"github.com/fehcheck/fehcheck/oracle"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/generate"
)

// TestContract holds rapid properties for the promises that no step of a stream
// can show: limits, refusals and memory.
func TestContract(t *testing.T) {
	for name, value := range map[string]string{"seed": "1", "checks": "400", "shrinktime": "0s", "nofailfile": "true"} {
		if err := flag.Set("rapid."+name, value); err != nil {
			t.Fatal(err)
		}
	}
	t.Run("limits", rapid.MakeCheck(limits))
	t.Run("bytes", rapid.MakeCheck(trueBytes))
	t.Run("short batch", rapid.MakeCheck(shortBatch))
	t.Run("reset", rapid.MakeCheck(resetDropsHeldBits))
	t.Run("timed limits", rapid.MakeCheck(timedLimits))
	t.Run("timed buckets", rapid.MakeCheck(timedBuckets))
}

func everyCounter() []check.Subject {
	return append(check.Those(check.Builtin(), check.Subject.Timed, false), check.NewSubject("oracle", oracle.New))
}

func around(t *rapid.T, label string, edges ...int) int {
	return rapid.SampledFrom(edges).Draw(t, label) + rapid.IntRange(-1, 1).Draw(t, "offset")
}

func limits(t *rapid.T) {
	n, k := around(t, "window", 1, 64, 1<<30), around(t, "k", 1, 4, 1<<16)
	cfg := impl.Config{Window: n, K: k, MaxOnes: around(t, "maxOnes", 0, 16, n)}
	valid := 1 <= n && n <= 1<<30 && 1 <= k && k <= 1<<16 && 0 <= cfg.MaxOnes && cfg.MaxOnes <= n
	for _, s := range everyCounter() {
		if _, err := s.New(cfg); (err == nil) != valid {
			t.Fatalf("%s: %+v: error %v", s.Name, cfg, err)
		}
	}
	if _, err := timed.New(cfg); (err == nil) != (valid || cfg.MaxOnes > 0 && impl.Config{Window: n, K: k}.Validate() == nil) {
		t.Fatalf("timed: %+v: error %v", cfg, err)
	}
	if !valid {
		return
	}
	// r is the smallest number with k·2^r ≥ 2N′.
	r, ones := cfg.Slots()/((k+1)/2+1)-2, int64(cfg.Ones())
	if r < 0 || int64(k)<<r < 2*ones || r > 0 && int64(k)<<(r-1) >= 2*ones {
		t.Fatalf("%+v: %d slots", cfg, cfg.Slots())
	}
	if named := strings.Contains(cfg.String(), fmt.Sprint("maxOnes ", cfg.MaxOnes)); named != (0 < cfg.MaxOnes && cfg.MaxOnes < n) {
		t.Fatalf("%+v is printed as %s", cfg, cfg)
	}
}

// behind returns the bytes that a value's slices point to.
func behind(v reflect.Value) (n int) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			n += behind(v.Field(i))
		}
	case reflect.Slice:
		n = v.Cap() * int(v.Type().Elem().Size())
		for i := range v.Cap() {
			n += behind(v.Slice(0, v.Cap()).Index(i))
		}
	}
	return n
}

func trueBytes(t *rapid.T) {
	cfg := impl.Config{Window: rapid.IntRange(1, 1<<17).Draw(t, "window"), K: rapid.IntRange(1, 9).Draw(t, "k")}
	ones := rapid.IntRange(0, 10000).Draw(t, "ones")
	for _, s := range everyCounter() {
		c, _ := s.New(cfg)
		for range ones {
			c.Add(true)
		}
		v, got := reflect.ValueOf(c).Elem(), c.(impl.Sized).Bytes()
		if want := int(v.Type().Size()) + behind(v); got != want {
			t.Fatalf("%s reports %d bytes and holds %d", s.Name, got, want)
		}
		if s.Name == "oracle" && got > min(200+cfg.Window*3/16, 1000+6*ones) {
			t.Fatalf("the oracle holds %d bytes", got)
		}
	}
}

func shortBatch(t *rapid.T) {
	words := make([]uint64, rapid.IntRange(0, 3).Draw(t, "words"))
	n := around(t, "bits", 0, 64*len(words), 1<<16+1, min(1<<32+1, math.MaxInt-1))
	c, _ := pfeh.New(impl.Config{Window: 8, K: 2})
	defer func() {
		p := recover()
		if refused := strings.HasPrefix(fmt.Sprint(p), "pfeh: "); refused != (n < 0 || n > 64*len(words)) || !refused && p != nil {
			t.Fatalf("AddBits of %d bits from %d words: panic %v", n, len(words), p)
		}
	}()
	c.AddBits(words, n)
}

// timedLimits holds the timed FEH to its limit on the sum, its clock that never
// falls, its exact start and its memory.
func timedLimits(t *rapid.T) {
	if _, err := timed.New(impl.Config{Window: 1, K: 1, MaxOnes: 1 << 52}); err == nil {
		t.Fatal("maxOnes may be 2^52")
	}
	cfg := impl.Config{Window: rapid.IntRange(2, 50).Draw(t, "window"), K: around(t, "k", 2, 9, 40), MaxOnes: 1<<52 - 1}
	c, err := timed.New(cfg)
	if err != nil {
		t.Fatal(err)
	}
	start, first := rapid.Uint64Range(1, 1<<63).Draw(t, "start"), rapid.Uint64Range(1, 1<<52-1).Draw(t, "events")
	second, bytes := uint64(around(t, "more", 1<<52-int(first))), c.Bytes()
	c.Estimate(start)
	if err := c.Add(start-1, first); err != nil {
		t.Fatal(err)
	}
	sum, last := first, start+uint64(cfg.Window)-1
	if err := c.Add(last, second); (err == nil) != (first+second < 1<<52) {
		t.Fatalf("%d events after %d: error %v", second, first, err)
	} else if err == nil {
		sum += second
	}
	if got := c.Estimate(last); got != float64(sum) {
		t.Fatalf("%v before any expiry, want %d", got, sum)
	}
	estimate := c.Estimate(last + 1)
	if lo, hi := c.Bounds(); 2*estimate != float64(lo+hi) {
		t.Fatalf("%v is not the middle of %d and %d", estimate, lo, hi)
	}
	if v := reflect.ValueOf(c).Elem(); c.Bytes() != bytes || bytes != int(v.Type().Size())+behind(v) || bytes > 400+8*(cfg.Slots()+cfg.Width()) {
		t.Fatalf("%d bytes, and at first %d", c.Bytes(), bytes)
	}
}

// timedBuckets gives a stream of bits to the timed FEH and to the plain one.
func timedBuckets(t *rapid.T) {
	c := generate.Fit(generate.Machine().Draw(t, "case"), 1<<15)
	plain, _ := feh.New(c.Config)
	counter, _ := timed.New(c.Config)
	bytes, now, most := counter.Bytes(), uint64(0), 0
	for bit := range c.Stream.Slice(0, 1000).Bits() {
		now++
		if plain.Add(bit); bit {
			_ = counter.Add(now, 1)
		}
		estimate := counter.Estimate(now)
		lo, hi := counter.Bounds()
		if most = max(most, hi); !slices.Equal(counter.AppendBuckets(nil), plain.AppendBuckets(nil)) || 2*estimate != float64(lo+hi) {
			t.Fatalf("at %d: %v, want %v", now, counter.AppendBuckets(nil), plain.AppendBuckets(nil))
		}
		if most <= c.Ones() && counter.Bytes() != bytes {
			t.Fatalf("at %d: %d bytes, and at first %d", now, counter.Bytes(), bytes)
		}
	}
}

// resetDropsHeldBits resets a counter that has not been read, which a run never does.
func resetDropsHeldBits(t *rapid.T) {
	c, _ := pfeh.NewBuffered(impl.Config{Window: 5000, K: 2})
	for range rapid.IntRange(1, 2000).Draw(t, "ones") {
		c.Add(true)
	}
	if c.Reset(); c.Estimate() != 0 {
		t.Fatalf("%v after a reset", c.Estimate())
	}
}

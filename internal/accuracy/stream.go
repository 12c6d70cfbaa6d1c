// Package accuracy runs the paper's experiments: the error of EH and P-FEH on
// the same streams, with the same slot budget.
package accuracy

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/internal/trace"
)

// MaxRecords is the longest trace. Its records stay in memory, at four bytes each.
const MaxRecords = 1 << 26

// stream is one unit of an experiment: an item's occurrences, or one seed's bits.
type stream struct {
	name   string
	length int
	// ones holds the times of the 1s, counted from 1.
	ones []uint32
}

// Items is a trace in memory.
type Items struct {
	// Source describes the trace.
	Source string
	// ids holds an index into names for each record, or none.
	ids   []uint32
	names []string
}

const none = ^uint32(0)

// Len returns the number of records.
func (t *Items) Len() int { return len(t.ids) }

// Read loads a trace. A trace of bits has one item, "1".
func Read(ctx context.Context, r *trace.Reader) (*Items, error) {
	isBits, err := r.IsBits(ctx)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	t, known := &Items{Source: r.Name()}, map[string]uint32{"": none}
	add := func(item []byte) {
		if len(t.ids) == MaxRecords {
			stop(fmt.Errorf("%s: the trace is longer than the limit of %s records", r.Name(), text.Count(MaxRecords)))
			return
		}
		id, ok := known[string(item)]
		if !ok {
			id, t.names = uint32(len(t.names)), append(t.names, string(item))
			known[t.names[id]] = id
		}
		t.ids = append(t.ids, id)
	}
	if isBits {
		one := []byte("1")
		err = r.Bits(ctx, func(bit bool) {
			if bit {
				add(one)
			} else {
				add(nil)
			}
		})
	} else {
		err = r.Items(ctx, add)
	}
	if err = cmp.Or(context.Cause(ctx), err); err == nil && len(t.names) == 0 {
		err = fmt.Errorf("%s: no record has an item, so there is nothing to count", r.Name())
	}
	return t, err
}

// Zipf returns a generated trace with the skew of web and network traffic.
func Zipf(seed uint64) *Items {
	const records, distinct = 2_000_000, 100_000
	t := &Items{Source: "a generated trace (Zipf, s = 1.1)", ids: make([]uint32, records), names: make([]string, distinct)}
	zipf := rand.NewZipf(rand.New(rand.NewPCG(seed, 0)), 1.1, 1, distinct-1)
	for i := range t.ids {
		t.ids[i] = uint32(zipf.Uint64())
	}
	for i := range t.names {
		t.names[i] = fmt.Sprintf("item-%d", i+1)
	}
	return t
}

// draw picks n items across frequency bands, one from each band in turn. A band
// spans a doubling of frequency. It leaves out items that come less than twice in
// a window, on which every counter is exact, unless there are no others.
func (t *Items) draw(n, window int, rng *rand.Rand) []stream {
	counts := make([]int, len(t.names))
	for _, id := range t.ids {
		if id != none {
			counts[id]++
		}
	}
	least := min(max(1, 2*len(t.ids)/window), slices.Max(counts))
	var bands [32][]uint32
	for _, id := range rng.Perm(len(counts)) {
		if counts[id] >= least {
			band := &bands[bits.LeadingZeros32(uint32(counts[id]))]
			*band = append(*band, uint32(id))
		}
	}
	var picked []uint32
	for round := 0; round < n && len(picked) < n; round++ {
		for _, band := range bands {
			if round < len(band) && len(picked) < n {
				picked = append(picked, band[round])
			}
		}
	}
	slices.SortStableFunc(picked, func(a, b uint32) int { return counts[b] - counts[a] })

	streams, place := make([]stream, len(picked)), map[uint32]*stream{}
	for i, id := range picked {
		streams[i] = stream{name: t.names[id], length: len(t.ids)}
		place[id] = &streams[i]
	}
	for i, id := range t.ids {
		if s := place[id]; s != nil {
			s.ones = append(s.ones, uint32(i+1))
		}
	}
	return streams
}

// random returns independent bits, after a burst of 1s.
func random(seed int, burst, length int, density float64, rng *rand.Rand) stream {
	s := stream{name: fmt.Sprintf("seed-%d", seed), length: length}
	for time := 1; time <= length; time++ {
		if time <= burst || rng.Float64() < density {
			s.ones = append(s.ones, uint32(time))
		}
	}
	return s
}

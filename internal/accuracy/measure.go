package accuracy

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/eh"
	"github.com/fehcheck/fehcheck/impl/pfeh"
)

// The series. Each differs from the one before in one thing.
const (
	EH = iota
	// Flattened is P-FEH's buckets with EH's query, Total − ⌊Last/2⌋.
	Flattened
	PFEH
	Interpolated
	seriesCount
)

// SeriesNames holds the name of each series.
var SeriesNames = [seriesCount]string{"EH", "flattening only", "P-FEH", "interpolated"}

// The metrics, as the paper defines them, and the memory.
const (
	AAE = iota
	ARE
	AAEUB
	AREUB
	Bytes
	metricCount
)

// MetricNames holds the name of each metric.
var MetricNames = [metricCount]string{"AAE", "ARE", "AAEUB", "AREUB", "bytes"}

const queries = 10_000

// Unit holds the means over one stream's query points.
type Unit struct {
	Name string
	Ones int
	Mean [seriesCount][metricCount]float64
}

// queryTimes returns random times from first to last, in order.
func queryTimes(first, last int, rng *rand.Rand) []uint32 {
	times := make([]uint32, queries)
	for i := range times {
		times[i] = uint32(first + rng.IntN(last-first+1))
	}
	slices.Sort(times)
	return times
}

func newCounters(cfg impl.Config) (*eh.Counter, *pfeh.Counter, error) {
	plain, err1 := eh.New(cfg)
	flat, err2 := pfeh.New(cfg)
	return plain, flat, errors.Join(err1, err2)
}

func measure(s stream, cfg impl.Config, times []uint32) (Unit, error) {
	plain, flat, err := newCounters(cfg)
	if err != nil {
		return Unit{}, err
	}
	u := Unit{Name: s.name, Ones: len(s.ones)}
	var now uint32
	zerosUntil := func(time uint32) {
		plain.AddZeros(uint64(time - now))
		flat.AddZeros(uint64(time - now))
		now = time
	}
	var buckets []impl.Bucket
	// The window holds s.ones[oldest:next].
	var oldest, next, nonzero int
	for _, query := range times {
		for ; next < len(s.ones) && s.ones[next] <= query; next++ {
			zerosUntil(s.ones[next] - 1)
			plain.Add(true)
			flat.Add(true)
			now++
		}
		zerosUntil(query)
		for oldest < next && int(query-s.ones[oldest]) >= cfg.Window {
			oldest++
		}
		count := next - oldest
		if count == 0 {
			continue // every counter is empty, and each sum gains 0
		}
		nonzero++
		lo, hi := plain.Bounds()
		u.add(EH, count, plain.Estimate(), hi, hi-lo+1)
		buckets = flat.AppendBuckets(buckets[:0])
		total, last := 0, buckets[0].Size
		for _, b := range buckets {
			total += b.Size
		}
		u.add(Flattened, count, float64(total-last/2), total, last)
		u.add(PFEH, count, flat.Estimate(), total, last)
		u.add(Interpolated, count, flat.Interpolate(), total, last)
	}
	for series := range u.Mean {
		m := &u.Mean[series]
		m[AAE], m[AAEUB] = m[AAE]/float64(len(times)), m[AAEUB]/float64(len(times))
		m[ARE], m[AREUB] = m[ARE]/float64(max(1, nonzero)), m[AREUB]/float64(max(1, nonzero))
		m[Bytes] = float64(flat.Bytes())
	}
	u.Mean[EH][Bytes] = float64(plain.Bytes())
	return u, nil
}

func (u *Unit) add(series, count int, estimate float64, total, last int) {
	m, off := &u.Mean[series], math.Abs(estimate-float64(count))
	m[AAE] += off
	m[ARE] += off / float64(count)
	m[AAEUB] += float64(last) / 2
	m[AREUB] += float64(last) / float64(2*(1+total-last))
}

// Speed is millions of operations a second, from one short timing.
type Speed struct{ Updates, Queries float64 }

// throughput times EH and P-FEH on the start of a stream, through an interface.
func throughput(s stream, cfg impl.Config) (speeds [2]Speed, err error) {
	plain, flat, err := newCounters(cfg)
	if err != nil {
		return speeds, err
	}
	bits := make([]bool, min(s.length, 1<<20))
	for _, time := range s.ones {
		if int(time) <= len(bits) {
			bits[time-1] = true
		}
	}
	rate := func(start time.Time) float64 {
		return float64(len(bits)) / max(time.Since(start).Seconds(), 1e-9) / 1e6
	}
	for i, c := range []impl.Counter{plain, flat} {
		start := time.Now()
		for _, bit := range bits {
			c.Add(bit)
		}
		speeds[i].Updates, start = rate(start), time.Now()
		for range bits {
			c.Estimate()
		}
		speeds[i].Queries = rate(start)
	}
	return speeds, nil
}

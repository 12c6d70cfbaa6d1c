package accuracy

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/progress"
	"github.com/fehcheck/fehcheck/internal/stats"
	"github.com/fehcheck/fehcheck/internal/text"
)

// seeds is how many random streams stand behind each generated point.
const seeds = 10

// Setup is what the experiments run on.
type Setup struct {
	Trace *Items
	// Generated adds the experiments that make their own bits.
	Generated     bool
	Items, Window int
	Seed          uint64
}

// Experiment is one sweep of a parameter.
type Experiment struct {
	// Name is short, for the CSV, and Axis names the parameter.
	Name, Title, Axis string
	Points            []Point
}

// Point is one value of the parameter.
type Point struct {
	X      float64
	Config impl.Config
	Units  []Unit
	// Speeds holds EH's and P-FEH's, on the first stream.
	Speeds [2]Speed

	streams func() []stream
	// first and last bound the query times.
	first, last int
}

func (p Point) samples(series, metric int) []float64 {
	samples := make([]float64, len(p.Units))
	for i, u := range p.Units {
		samples[i] = u.Mean[series][metric]
	}
	return samples
}

// Mean returns a metric's mean. Queries near each other are correlated, so the
// interval is taken across the items or seeds.
func (p Point) Mean(series, metric int) stats.Estimate { return stats.Mean(p.samples(series, metric)) }

// Gain returns how many times smaller a metric is in one series than in another.
func (p Point) Gain(from, to, metric int) stats.Estimate {
	return stats.Ratio(p.samples(from, metric), p.samples(to, metric))
}

// plan queries each stream only once its window has filled. Before that P-FEH
// is exact, which would flatter it.
func (s Setup) plan(rng *rand.Rand) []Experiment {
	n, length := s.Window, s.Trace.Len()
	items := s.Trace.draw(s.Items, n, rng)
	of := fmt.Sprintf("%s of %s, %s", text.Plural(len(items), "item"), s.Trace.Source, text.Plural(length, "record"))
	onItems := func(x, window, k int) Point {
		return Point{X: float64(x), Config: impl.Config{Window: window, K: k}, streams: func() []stream { return items }, first: window + 1, last: length}
	}
	byK := Experiment{Name: "k", Axis: "k", Title: fmt.Sprintf("k, at window %s: %s", text.Count(n), of)}
	for k := 2; k <= 30; k += 4 {
		byK.Points = append(byK.Points, onItems(k, n, k))
	}
	byWindow := Experiment{Name: "window", Axis: "window", Title: "Window, at k = 2: " + of}
	for window := n; window <= 6*n && window < length; window += n {
		byWindow.Points = append(byWindow.Points, onItems(window, window, 2))
	}
	if !s.Generated {
		return []Experiment{byK, byWindow}
	}

	onBits := func(x float64, burst int, density float64, first, last int) Point {
		return Point{X: x, Config: impl.Config{Window: n, K: 2}, first: first, last: last, streams: func() []stream {
			streams := make([]stream, seeds)
			for i := range streams {
				streams[i] = random(i+1, burst, last, density, rand.New(rand.NewPCG(s.Seed, uint64(i+1))))
			}
			return streams
		}}
	}
	at := fmt.Sprintf("at window %s and k = 2: %d seeds", text.Count(n), seeds)
	byDensity := Experiment{Name: "density", Axis: "density", Title: "Density of random bits, " + at}
	for percent := 2; percent <= 72; percent += 10 {
		density := float64(percent) / 100
		byDensity.Points = append(byDensity.Points, onBits(density, 0, density, n+1, max(1_000_000, 2*n)))
	}
	afterBurst := Experiment{Name: "burst", Axis: "windows after the burst", Title: "A burst of one window of 1s, then a trickle of density 0.02, " + at}
	for i := 1; i <= 6; i++ {
		afterBurst.Points = append(afterBurst.Points, onBits(float64(i), n, 0.02, i*n+1, (i+1)*n))
	}
	return []Experiment{byK, byWindow, byDensity, afterBurst}
}

// Run does the experiments, on every core.
func Run(ctx context.Context, s Setup) ([]Experiment, error) {
	if s.Window >= s.Trace.Len() {
		return nil, fmt.Errorf("%s has %s, which do not fill a window of %s: give a smaller --window", s.Trace.Source, text.Plural(s.Trace.Len(), "record"), text.Count(s.Window))
	}
	rng := rand.New(rand.NewPCG(s.Seed, 1<<32))
	experiments := s.plan(rng)
	var done atomic.Int64
	var points []*Point
	for _, e := range experiments {
		for i := range e.Points {
			points = append(points, &e.Points[i])
		}
	}
	defer progress.Show(func() string { return fmt.Sprintf("measured %d of %d points", done.Load(), len(points)) })()
	for _, p := range points {
		if err := p.run(ctx, rng); err != nil {
			return nil, err
		}
		done.Add(1)
	}
	return experiments, nil
}

func (p *Point) run(ctx context.Context, rng *rand.Rand) (err error) {
	streams, times := p.streams(), queryTimes(p.first, p.last, rng)
	p.Units = make([]Unit, len(streams))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, s := range streams {
		group.Go(func() (err error) {
			if err = context.Cause(ctx); err == nil {
				p.Units[i], err = measure(s, p.Config, times)
			}
			return err
		})
	}
	if err = group.Wait(); err == nil {
		p.Speeds, err = throughput(streams[0], p.Config)
	}
	return err
}

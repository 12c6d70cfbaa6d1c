package certify

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/stats"
	"github.com/fehcheck/fehcheck/reports"
)

const timingRounds = 30

// timeRatio times an add and an estimate for each random bit, on the old counter
// and the new in turn. It returns the geometric mean of new over old.
func timeRatio(old, now func(impl.Config) (impl.Counter, error)) *reports.Ratio {
	var counters [2]impl.Counter
	for i, newCounter := range []func(impl.Config) (impl.Counter, error){old, now} {
		var err error
		if counters[i], err = newCounter(impl.Config{Window: 1 << 16, K: 2}); err != nil {
			return nil
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	bits := make([]bool, 1<<18)
	for i := range bits {
		bits[i] = rng.Float64() < 0.42
	}
	logs := make([]float64, 1+timingRounds)
	for round := range logs {
		var took [2]time.Duration
		for turn := range counters {
			side := (round + turn) % 2 // each side goes first in every other round
			start := time.Now()
			for _, bit := range bits {
				counters[side].Add(bit)
				counters[side].Estimate()
			}
			took[side] = max(time.Since(start), 1)
		}
		logs[round] = math.Log(float64(took[1]) / float64(took[0]))
	}
	mean := stats.Mean(logs[1:]) // the first round fills the window
	return &reports.Ratio{Mean: math.Exp(mean.Value), Low: math.Exp(mean.Value - mean.Margin), High: math.Exp(mean.Value + mean.Margin)}
}

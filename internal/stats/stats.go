// Package stats gives 95% confidence intervals over independent samples.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Estimate is a value with the half width of its interval, which is NaN if
// there were fewer than two samples.
type Estimate struct{ Value, Margin float64 }

// Mean returns the mean, with Student's interval.
func Mean(samples []float64) Estimate {
	n := float64(len(samples))
	mean, deviation := stat.MeanStdDev(samples, nil)
	if n < 2 {
		return Estimate{mean, math.NaN()}
	}
	return Estimate{mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdErr(deviation, n)}
}

// Ratio returns the ratio of the means of paired samples, with its interval by
// the delta method.
func Ratio(above, below []float64) Estimate {
	divisor := stat.Mean(below, nil)
	ratio := stat.Mean(above, nil) / divisor
	residuals := make([]float64, len(above))
	for i := range residuals {
		residuals[i] = above[i] - ratio*below[i]
	}
	return Estimate{ratio, Mean(residuals).Margin / divisor}
}

package stats

import (
	"math"
	"testing"
)

func TestIntervals(t *testing.T) {
	// Student's t with four degrees of freedom is 2.776 at 97.5%, and s/√n is 1/√2.
	if got := Mean([]float64{1, 2, 3, 4, 5}); got.Value != 3 || math.Abs(got.Margin-2.776/math.Sqrt2) > 1e-3 {
		t.Error(got)
	}
	if got := Mean([]float64{7}); got.Value != 7 || !math.IsNaN(got.Margin) {
		t.Error(got)
	}
	if got := Ratio([]float64{2, 4, 6, 8, 10}, []float64{2, 2, 2, 2, 2}); got.Value != 3 || math.Abs(got.Margin-2.776/math.Sqrt2) > 1e-3 {
		t.Error(got)
	}
	if got := Ratio([]float64{4, 40, 400}, []float64{1, 10, 100}); got.Value != 4 || got.Margin != 0 {
		t.Error(got)
	}
}

package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
)

// The drawing's measures, in its own units.
const (
	drawLeft, drawRight = 44.0, 12.0
	plotTop, plotHeight = 12.0, 130.0

	mostSteps = 48
)

// drawing is a counterexample's last steps, laid out for the page's SVG.
type drawing struct {
	Width, Left, Right float64
	Cells              []cell
	// Band, Count and Estimate are lists of points.
	Band, Count, Estimate string
	Ticks                 []tick
	// Window spans the bits that the window holds at the failing step.
	Window       struct{ X, Width float64 }
	First, Last  uint64
	Mark         *struct{ X, Y float64 }
	BucketsShown []bucketRow
}

type cell struct {
	X, Width, Middle float64
	One              bool
}

type tick struct {
	Y     float64
	Label string
}

type bucketRow struct {
	check.Reading
	Chips []chip
}

// chip is a bucket, which is odd if the other side lacks it.
type chip struct {
	impl.Bucket
	Odd bool
}

// draw returns nil for a failure that has no stream.
func draw(f failure.Failure) *drawing {
	first := f.Step - min(f.Step, mostSteps) + 1
	bits := slices.Collect(f.Case.Stream.Slice(first-1, f.Step).Bits())
	if len(bits) == 0 {
		return nil
	}
	step := min(60, max(14, 560/float64(len(bits))))
	d := &drawing{Left: drawLeft, First: first, Last: f.Step}
	d.Right = drawLeft + step*float64(len(bits))
	d.Width = max(d.Right+drawRight, 300)
	for i, bit := range bits {
		x := drawLeft + step*float64(i)
		d.Cells = append(d.Cells, cell{x + 1, step - 2, x + step/2, bit})
	}
	d.Window.Width = step * float64(min(f.Case.Window, len(bits)))
	d.Window.X = d.Right - d.Window.Width

	frames := slices.DeleteFunc(slices.Clone(f.Frames), func(frame check.Frame) bool { return frame.Step < first })
	d.plot(frames, f, step)
	if len(frames) > 0 {
		d.BucketsShown = bucketRows(frames[len(frames)-1], f)
	}
	return d
}

func (d *drawing) plot(frames []check.Frame, f failure.Failure, step float64) {
	k := float64(f.Case.K)
	estimate := func(frame check.Frame) (float64, bool) {
		r, ok := frame.Reading(f.Counter)
		return float64(r.Estimate), ok && math.Abs(float64(r.Estimate)) < 1e300
	}
	low, high := 0.0, 1.0
	for _, frame := range frames {
		high = max(high, float64(frame.Count)*(1+1/k))
		if e, ok := estimate(frame); ok {
			low, high = min(low, e), max(high, e)
		}
	}
	y := func(v float64) float64 { return math.Round(10*(plotTop+plotHeight*(high-v)/(high-low))) / 10 }
	var upper, lower, counts, estimates []string
	for _, frame := range frames {
		x := drawLeft + step*float64(frame.Step-d.First)
		level := func(from, to, v float64) string { return fmt.Sprintf("%.1f,%.1f %.1f,%.1f", from, y(v), to, y(v)) }
		count := float64(frame.Count)
		upper, lower = append(upper, level(x, x+step, count*(1+1/k))), append(lower, level(x+step, x, count*(1-1/k)))
		counts = append(counts, level(x, x+step, count))
		if e, ok := estimate(frame); ok {
			if estimates = append(estimates, level(x, x+step, e)); frame.Step == f.Step {
				d.Mark = &struct{ X, Y float64 }{x + step/2, y(e)}
			}
		}
	}
	slices.Reverse(lower)
	d.Band, d.Count, d.Estimate = strings.Join(append(upper, lower...), " "), strings.Join(counts, " "), strings.Join(estimates, " ")
	middle := high / 2
	if low < -high/8 && low > -8*high {
		middle = 0
	}
	for _, v := range []float64{low, middle, high} {
		d.Ticks = append(d.Ticks, tick{y(v), fmt.Sprintf("%.3g", v)})
	}
}

// bucketRows sets the failing counter's buckets above those of the counter that
// it is closest to: the reference that it failed, or else any other that is shown.
func bucketRows(frame check.Frame, f failure.Failure) (rows []bucketRow) {
	own, ok := frame.Reading(f.Counter)
	if !ok || own.Buckets == nil {
		return nil
	}
	sides := []check.Reading{own}
	for _, r := range frame.Readings {
		named := strings.HasSuffix(f.Kind, " "+r.Counter) || f.Invariant == "beside-eh" && r.Counter == "eh"
		if named && r.Buckets != nil {
			sides = []check.Reading{own, r}
			break
		}
		if r.Counter != f.Counter && r.Buckets != nil {
			sides = []check.Reading{own, r}
		}
	}
	for i, side := range sides {
		row := bucketRow{Reading: side}
		for _, b := range side.Buckets {
			row.Chips = append(row.Chips, chip{b, !slices.Contains(sides[len(sides)-1-i].Buckets, b)})
		}
		rows = append(rows, row)
	}
	return rows
}

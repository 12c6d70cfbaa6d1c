package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// The drawing's measures, in its own units.
const (
	drawLeft, drawRight = 64.0, 12.0
	plotTop, plotHeight = 12.0, 130.0

	mostBits, mostCalls = 48, 12
)

// drawing is a counterexample's last steps, laid out for the page's SVG.
type drawing struct {
	Width, Axis, Left, Right float64
	// Unit names what the cells are.
	Unit, Caption string
	Cells         []cell
	// Band, Count and Estimate are lists of points.
	Band, Count, Estimate string
	Ticks                 []tick
	// Window spans the steps that the window holds at the failing step.
	Window       struct{ X, Width float64 }
	First, Last  uint64
	Mark         *struct{ X, Y float64 }
	BucketsShown []bucketRow
}

type cell struct {
	X, Width, Middle float64
	One              bool
	// Under is a call's time, or marks a read.
	Label, Under string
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

// draw returns nil for a failure that has no steps, or whose fault is not in an answer.
func draw(f failure.Failure) *drawing {
	d := &drawing{Axis: drawLeft - 6, Left: drawLeft, Last: f.Step}
	inWindow, step := d.layBits(f), 14.0
	if f.Case.Timed() {
		inWindow, step = d.layCalls(f), 64
	}
	if len(d.Cells) == 0 || f.Invariant == invariant.Space {
		return nil
	}
	step = min(max(step, 60), max(step, 560/float64(len(d.Cells))))
	d.Right = drawLeft + step*float64(len(d.Cells))
	d.Width = max(d.Right+drawRight, drawLeft+7*float64(len(d.Caption)))
	for i := range d.Cells {
		c, x := &d.Cells[i], drawLeft+step*float64(i)
		c.X, c.Width, c.Middle = x+1, step-2, x+step/2
	}
	d.Window.Width = step * float64(inWindow)
	d.Window.X = d.Right - d.Window.Width

	first := d.First
	frames := slices.DeleteFunc(slices.Clone(f.Frames), func(frame check.Frame) bool { return frame.Step < first })
	d.plot(frames, f, step)
	if len(frames) > 0 && !f.Unread {
		d.BucketsShown = bucketRows(frames[len(frames)-1], f)
	}
	return d
}

// layBits makes a cell for each of the last bits, and returns how many are in the window.
func (d *drawing) layBits(f failure.Failure) int {
	d.First, d.Unit = f.Step-min(f.Step, mostBits)+1, "bits"
	d.Caption = fmt.Sprintf("steps %s to %s; the bracket is the window", text.Count(d.First), text.Count(d.Last))
	for _, w := range f.Case.Stream.Slice(d.First-1, f.Step) {
		for bit := range (corpus.Stream{w}).Bits() {
			d.Cells = append(d.Cells, cell{One: bit, Label: map[bool]string{false: "0", true: "1"}[bit]})
		}
		if f.Unread && w != corpus.Reset {
			d.Cells[len(d.Cells)-1].Under = "▲"
		}
	}
	if f.Unread {
		d.Caption += ", and ▲ a read"
	}
	return min(f.Case.Window, len(d.Cells))
}

// layCalls does so for a timed case.
func (d *drawing) layCalls(f failure.Failure) (inWindow int) {
	d.First, d.Unit = f.Step-min(f.Step, mostCalls)+1, "calls"
	calls := slices.Collect(f.Case.Head(f.Step).Calls.Stamps(d.First - 1))
	var origin uint64
	if d.Caption = "the bracket holds the calls in the window"; len(calls) > 0 && calls[0].Time >= 1e6 {
		origin = calls[0].Time
		d.Caption += fmt.Sprintf("; times count from %d", origin)
	}
	short := func(n uint64) string {
		if n < 1e6 {
			return fmt.Sprint(n)
		}
		return fmt.Sprintf("%.2g", float64(n))
	}
	for _, call := range calls {
		c := cell{One: call.Events > 0, Label: "ask", Under: "t=" + short(call.Time-min(origin, call.Time))}
		if c.One {
			c.Label = "+" + short(call.Events)
		}
		if d.Cells, inWindow = append(d.Cells, c), inWindow+1; calls[len(calls)-1].Time-call.Time >= uint64(f.Case.Window) {
			inWindow = 0
		}
	}
	return inWindow
}

func (d *drawing) plot(frames []check.Frame, f failure.Failure, step float64) {
	k := float64(f.Case.K)
	estimate := func(frame check.Frame) (float64, bool) {
		r, ok := frame.Reading(f.Counter)
		if f.Unread { // the readings are another counter's
			r.Estimate, ok = f.Answer.Estimate, frame.Step == f.Step && f.Answer != check.Answer{}
		}
		return float64(r.Estimate), ok && math.Abs(float64(r.Estimate)) < 1e300
	}
	allowed := func(frame check.Frame) (least, most float64) {
		if len(frame.Allowed) == 2 {
			return float64(frame.Allowed[0]), float64(frame.Allowed[1])
		}
		return float64(frame.Count) * (1 - 1/k), float64(frame.Count) * (1 + 1/k)
	}
	low, high := 0.0, 1.0
	for _, frame := range frames {
		_, most := allowed(frame)
		high = max(high, most)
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
		least, most := allowed(frame)
		upper, lower = append(upper, level(x, x+step, most)), append(lower, level(x+step, x, least))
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

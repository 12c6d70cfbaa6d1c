package reports

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	vgdraw "gonum.org/v1/plot/vg/draw"
)

// Chart is some lines over a logarithmic y axis.
type Chart struct {
	Title, X, Y string
	Lines       []Line
}

// Line is one series. Lines of the same Style look alike in all charts.
type Line struct {
	Name   string
	Style  int
	Points []Mark
}

// Mark is a point with the half width of its interval, or NaN if it has none.
type Mark struct{ X, Y, Margin float64 }

// Section is a part of a page of charts. The first row of Table is its header.
type Section struct {
	Title  string
	Table  [][]string
	Charts []Chart
}

// ChartPage returns a self-contained page.
func ChartPage(title, note string, sections []Section) ([]byte, error) {
	return render("charts.html", struct {
		Title, Note string
		Sections    []Section
	}{title, note, sections})
}

// The colours are Okabe and Ito's, which stay apart for colour-blind readers.
var styles = []vgdraw.GlyphStyle{
	{Color: color.RGBA{0xd5, 0x5e, 0x00, 0xff}, Radius: 3, Shape: vgdraw.BoxGlyph{}},
	{Color: color.RGBA{0xcc, 0x79, 0xa7, 0xff}, Radius: 3, Shape: vgdraw.PyramidGlyph{}},
	{Color: color.RGBA{0x00, 0x72, 0xb2, 0xff}, Radius: 3, Shape: vgdraw.CircleGlyph{}},
	{Color: color.RGBA{0x00, 0x9e, 0x73, 0xff}, Radius: 3, Shape: vgdraw.RingGlyph{}},
}

// SVG draws the chart.
func (c Chart) SVG() ([]byte, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X, c.Y
	for _, style := range []*vgdraw.TextStyle{&p.Title.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle} {
		style.Font.Variant = "Sans"
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{0xe0}
	p.Add(grid)
	var ticks plot.ConstantTicks
	for _, line := range c.Lines {
		if err := line.addTo(p); err != nil {
			return nil, err
		}
		ticks = nil
		for _, m := range line.Points {
			ticks = append(ticks, plot.Tick{Value: m.X, Label: strconv.FormatFloat(m.X, 'f', -1, 64)})
		}
	}
	if p.X.Tick.Marker = ticks; p.Y.Min > p.Y.Max {
		p.Title.Text += ": all zero"
	} else {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
		// Whole decades, and a hair more so that rounding does not cost the lowest its label.
		p.Y.Min, p.Y.Max = 0.999*math.Pow(10, math.Floor(math.Log10(p.Y.Min))), math.Pow(10, math.Floor(math.Log10(p.Y.Max))+1)
	}

	const width, height, legend = 6 * vg.Inch, 3.4 * vg.Inch, 1.5 * vg.Inch
	canvas, err := vgdraw.NewFormattedCanvas(width, height, "svg")
	if err != nil {
		return nil, err
	}
	// The legend hangs in a margin of its own, where it hides no line.
	whole := vgdraw.New(canvas)
	whole.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	p.Legend.Top, p.Legend.XOffs, p.Legend.YOffs, p.Legend.Padding = true, legend-4, -8, 3
	p.Draw(vgdraw.Crop(whole, 0, -legend, 0, 0))
	var svg bytes.Buffer
	_, err = canvas.WriteTo(&svg)
	return svg.Bytes(), err
}

// addTo leaves out the zeros, which a logarithmic axis has no place for, and
// ends an interval that reaches below zero at a tenth of its mean.
func (l Line) addTo(p *plot.Plot) error {
	var data struct {
		plotter.XYs
		plotter.YErrors
	}
	for _, m := range slices.DeleteFunc(slices.Clone(l.Points), func(m Mark) bool { return !(m.Y > 0) }) {
		if math.IsNaN(m.Margin) {
			m.Margin = 0
		}
		data.XYs = append(data.XYs, plotter.XY{X: m.X, Y: m.Y})
		data.YErrors = append(data.YErrors, struct{ Low, High float64 }{min(m.Margin, 0.9*m.Y), m.Margin})
	}
	if len(data.XYs) == 0 {
		return nil
	}
	line, points, err := plotter.NewLinePoints(data.XYs)
	if err != nil {
		return err
	}
	bars, err := plotter.NewYErrorBars(data)
	if err != nil {
		return err
	}
	points.GlyphStyle = styles[l.Style%len(styles)]
	line.Color, bars.Color, bars.Width = points.Color, points.Color, 0.5
	p.Add(bars, line, points)
	p.Legend.Add(l.Name, line, points)
	return nil
}

// URL returns the chart as a data URL, for the page's template.
func (c Chart) URL() (template.URL, error) {
	svg, err := c.SVG()
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), err
}

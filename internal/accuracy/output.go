package accuracy

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/internal/stats"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/reports"
)

// Legend explains the columns of [Experiment.Table].
const Legend = "A gain is one mean error over another, ± its 95% interval across items or seeds. " +
	"P-FEH's gain over EH is the gain from flattening times the gain from its query. The last gain is the interpolated query's over EH."

func short(v float64) string {
	if v >= 1000 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

func gain(e stats.Estimate, withMargin bool) string {
	switch {
	case math.IsNaN(e.Value):
		return "both exact"
	case math.IsInf(e.Value, 0):
		return "exact"
	case withMargin && !math.IsNaN(e.Margin):
		return fmt.Sprintf("%.1f ± %.1f", e.Value, e.Margin)
	}
	return fmt.Sprintf("%.1f", e.Value)
}

// Table returns the experiment's main figures, with a header row.
func (e Experiment) Table() [][]string {
	rows := [][]string{{e.Name, "AAE EH/P-FEH", "AAE gain", "flattening", "query", "interpolated", "ARE EH/P-FEH", "AAEUB EH/P-FEH", "AREUB EH/P-FEH", "bytes EH/P-FEH"}}
	for _, p := range e.Points {
		both := func(metric int) string {
			return short(p.Mean(EH, metric).Value) + " / " + short(p.Mean(PFEH, metric).Value)
		}
		rows = append(rows, []string{
			short(p.X), both(AAE), gain(p.Gain(EH, PFEH, AAE), true), gain(p.Gain(EH, Flattened, AAE), false), gain(p.Gain(Flattened, PFEH, AAE), false),
			gain(p.Gain(EH, Interpolated, AAE), true), both(ARE), both(AAEUB), both(AREUB), both(Bytes),
		})
	}
	return rows
}

// number leaves a cell empty for a figure that does not exist.
func number(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', 7, 64)
}

// asText keeps a spreadsheet from running a name as a formula.
func asText(name string) string {
	if name = text.Printable(name); strings.ContainsAny(name[:min(1, len(name))], "=+-@\t\n") {
		return "'" + name
	}
	return name
}

func tables(experiments []Experiment) (summary, units [][]string) {
	summary = [][]string{strings.Fields("experiment x window k series units aae aae_ci are are_ci aaeub aaeub_ci areub areub_ci bytes bytes_ci " +
		"aae_gain aae_gain_ci are_gain are_gain_ci million_updates_per_s million_queries_per_s")}
	units = [][]string{strings.Fields("experiment x window k series item ones aae are aaeub areub bytes")}
	for _, e := range experiments {
		for _, p := range e.Points {
			for series, name := range SeriesNames {
				lead := func(more ...string) []string {
					return append([]string{e.Name, number(p.X), strconv.Itoa(p.Config.Window), strconv.Itoa(p.Config.K), name}, more...)
				}
				row := lead(strconv.Itoa(len(p.Units)))
				for metric := range metricCount {
					row = append(row, number(p.Mean(series, metric).Value), number(p.Mean(series, metric).Margin))
				}
				for _, metric := range []int{AAE, ARE} {
					row = append(row, number(p.Gain(EH, series, metric).Value), number(p.Gain(EH, series, metric).Margin))
				}
				speed, timed := map[int]Speed{EH: p.Speeds[0], PFEH: p.Speeds[1]}[series]
				if !timed {
					speed = Speed{math.NaN(), math.NaN()}
				}
				summary = append(summary, append(row, number(math.Round(speed.Updates)), number(math.Round(speed.Queries))))
				for _, u := range p.Units {
					row := lead(asText(u.Name), strconv.Itoa(u.Ones))
					for _, v := range u.Mean[series] {
						row = append(row, number(v))
					}
					units = append(units, row)
				}
			}
		}
	}
	return summary, units
}

func (e Experiment) chart(metric int) reports.Chart {
	chart := reports.Chart{Title: MetricNames[metric] + " by " + e.Axis, X: e.Axis, Y: MetricNames[metric]}
	for series, name := range SeriesNames {
		// The bounds depend on the buckets alone, which three of the series share.
		if (metric == AAEUB || metric == AREUB) && series != EH && series != PFEH {
			continue
		}
		line := reports.Line{Name: name, Style: series}
		for _, p := range e.Points {
			mean := p.Mean(series, metric)
			line.Points = append(line.Points, reports.Mark{X: p.X, Y: mean.Value, Margin: mean.Margin})
		}
		chart.Lines = append(chart.Lines, line)
	}
	return chart
}

// Outputs names the files that [Write] writes.
var Outputs = []string{"accuracy.html", "accuracy.csv", "accuracy-items.csv", "accuracy.svg"}

// Write writes the page, the two CSV files and the first chart in dir.
func Write(dir string, experiments []Experiment) error {
	var sections []reports.Section
	for _, e := range experiments {
		section := reports.Section{Title: e.Title, Table: e.Table()}
		for metric := range Bytes {
			section.Charts = append(section.Charts, e.chart(metric))
		}
		sections = append(sections, section)
	}
	first := experiments[0].Points[0]
	items := [][]string{{"item", "occurrences", "AAE EH", "AAE P-FEH", "AAE interpolated"}}
	for _, u := range first.Units {
		items = append(items, []string{text.Clip(u.Name, 60), text.Count(u.Ones), short(u.Mean[EH][AAE]), short(u.Mean[PFEH][AAE]), short(u.Mean[Interpolated][AAE])})
	}
	sections = append(sections, reports.Section{Title: "The items, at " + first.Config.String(), Table: items})

	page, errPage := reports.ChartPage("Accuracy of EH and P-FEH", Legend, sections)
	svg, errSVG := sections[0].Charts[0].SVG()
	summary, units := tables(experiments)
	var summaryCSV, unitsCSV bytes.Buffer
	err := errors.Join(errPage, errSVG, csv.NewWriter(&summaryCSV).WriteAll(summary), csv.NewWriter(&unitsCSV).WriteAll(units))
	for i, data := range [][]byte{page, summaryCSV.Bytes(), unitsCSV.Bytes(), svg} {
		if err == nil {
			err = files.Replace(filepath.Join(dir, Outputs[i]), data)
		}
	}
	return err
}

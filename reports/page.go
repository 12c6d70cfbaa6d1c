package reports

import (
	"bytes"
	"embed"
	"html/template"
	"slices"

	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/failure"
)

//go:embed templates
var templateFiles embed.FS

func render(name string, data any) ([]byte, error) {
	t, err := template.New(name).Funcs(template.FuncMap{
		"count": text.Count[uint64], "printable": text.Printable, "clip": text.Clip,
	}).ParseFS(templateFiles, "templates/*")
	if err != nil {
		return nil, err
	}
	var page bytes.Buffer
	err = t.ExecuteTemplate(&page, name, data)
	return page.Bytes(), err
}

type counterexample struct {
	failure.Failure
	Also    []failure.Failure
	Replay  string
	Drawing *drawing
}

type situationRow struct {
	Name  string
	Times uint64
}

func (c *Certificate) page() ([]byte, error) {
	view := struct {
		*Certificate
		Headline        string
		Facts, Findings []fact
		Checked         []Invariant
		Sizes           [][]sizeBar
		Counterexamples []counterexample
		Situations      []situationRow
		Closed          []WindowSummary
	}{
		Certificate: c, Headline: c.headline(), Facts: c.facts(), Findings: c.findings(), Checked: c.checked(), Sizes: sizeBars(c.Tally.Sizes),
		Closed: SummarizeSearches(c.Searches),
	}
	// The page has a chart for the bytes.
	if first := slices.IndexFunc(view.Facts, func(f fact) bool { return f.Label == "bytes" }); first >= 0 {
		view.Facts = slices.Delete(view.Facts, first, first+len(view.Sizes))
	}
	for _, group := range failure.Group(c.Failures) {
		f := group[0]
		view.Counterexamples = append(view.Counterexamples, counterexample{
			Failure: f, Also: group[1:], Drawing: draw(f),
			Replay: text.Command(slices.Concat([]string{"fehcheck", "replay"}, c.Code.Flags, []string{"failures/" + f.File})...),
		})
	}
	for _, name := range c.Tally.Reachable() {
		view.Situations = append(view.Situations, situationRow{name, c.Tally.Situations[name]})
	}
	return render("certificate.html", view)
}

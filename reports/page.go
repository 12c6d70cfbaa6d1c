package reports

import (
	"bytes"
	"embed"
	"html/template"
	"slices"

	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/check"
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
		Facts           []fact
		Counterexamples []counterexample
		Situations      []situationRow
		Closed          []WindowSummary
	}{Certificate: c, Headline: c.headline(), Facts: c.facts(), Closed: SummarizeSearches(c.Searches)}
	for _, group := range failure.Group(c.Failures) {
		f := group[0]
		view.Counterexamples = append(view.Counterexamples, counterexample{
			Failure: f, Also: group[1:], Drawing: draw(f),
			Replay: text.Command(slices.Concat([]string{"fehcheck", "replay"}, c.Code.Flags, []string{"failures/" + f.File})...),
		})
	}
	for _, name := range check.Situations() {
		view.Situations = append(view.Situations, situationRow{name, c.Tally.Situations[name]})
	}
	return render("certificate.html", view)
}

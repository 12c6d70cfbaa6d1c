package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/failure"
)

// markdown returns the summary for a CI job. All that a program or a file name
// can influence stands in code blocks.
func (c *Certificate) markdown() string {
	var b strings.Builder
	block := func(s string) {
		fence := "```"
		for strings.Contains(s, fence) {
			fence += "`"
		}
		fmt.Fprintf(&b, "\n%stext\n%s%s\n", fence, text.Printable(s), fence)
	}
	fmt.Fprintf(&b, "## fehcheck: %s\n", c.Verdict)
	var figures strings.Builder
	for _, f := range slices.Concat(c.findings(), c.facts()) {
		fmt.Fprintf(&figures, "%-13s %s\n", f.Label, f.Value)
	}
	block(c.headline() + "\n\n" + figures.String())
	b.WriteString("\n| invariant | steps checked | result |\n|---|--:|---|\n")
	for _, row := range c.checked() {
		fmt.Fprintf(&b, "| `%s` | %s | %s |\n", row.Name, text.Count(row.Steps), row.Result)
	}
	if len(c.Failures) > 0 {
		b.WriteString("\n### Counterexamples\n")
	}
	for _, group := range failure.Group(c.Failures) {
		block(failure.DescribeInline(group))
	}
	b.WriteString("\n### Not checked\n")
	block(strings.Join(c.NotChecked, "\n") + "\n")
	return b.String()
}

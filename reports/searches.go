package reports

import (
	"github.com/fehcheck/fehcheck/props/search"
)

// WindowSummary sums up the exhaustive searches of one window.
type WindowSummary struct {
	Window           int
	Searches, Closed int
	// Kind is "physical", "logical" or "mixed".
	Kind            string
	States, Largest uint64
	Depth           int
	Seconds         float64
}

// SummarizeSearches returns a row for each window. The searches are in order of window.
func SummarizeSearches(searches []search.Closure) (rows []WindowSummary) {
	for _, s := range searches {
		kind := "logical"
		if s.Physical {
			kind = "physical"
		}
		if len(rows) == 0 || rows[len(rows)-1].Window != s.Window {
			rows = append(rows, WindowSummary{Window: s.Window, Kind: kind})
		}
		row := &rows[len(rows)-1]
		if row.Kind != kind {
			row.Kind = "mixed"
		}
		if row.Searches++; s.Closed {
			row.Closed++
		}
		row.States += s.States
		row.Seconds += s.Seconds
		row.Largest, row.Depth = max(row.Largest, s.States), max(row.Depth, s.Depth)
	}
	return rows
}

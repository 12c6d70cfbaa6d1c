package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/internal/trace"
)

// traceFlags says how a trace is read, alike in certify, count and accuracy.
type traceFlags struct{ trace.Options }

func (t *traceFlags) bind(cmd *cobra.Command) {
	f := cmd.Flags()
	f.StringVar(&t.Contains, "contains", "", "a line, value or packet is a 1 if it contains `TEXT`")
	f.StringVar(&t.Regexp, "regexp", "", "it is a 1 if it matches the regular expression `RE`")
	f.StringVar(&t.Item, "item", "", "it is a 1 if it is exactly `TEXT`")
	f.StringVar(&t.Column, "column", "", "read the column `NAME` of a CSV or TSV file")
	f.StringVar(&t.Quoting, "quoting", "", "the `KIND` of quoting in a table: csv or none (default: told from the content)")
	f.StringVar(&t.Packets, "packets", "", "the `KIND` of item in a capture: pair (SOURCE>DESTINATION, the default) or dns")
	f.StringVar(&t.Encoding, "encoding", "", "the code page `NAME` of a file that is not UTF-8 or UTF-16")
	cmd.MarkFlagsMutuallyExclusive("contains", "regexp", "item")
}

// open returns nil if there is no path.
func (t *traceFlags) open(path string) (*trace.Reader, error) {
	if path != "" {
		t.Note = warn
		return trace.Open(path, t.Options)
	}
	if t.Contains+t.Regexp+t.Item+t.Column+t.Quoting+t.Packets+t.Encoding != "" {
		return nil, errors.New("--contains, --regexp, --item, --column, --quoting, --packets and --encoding go with --trace")
	}
	return nil, nil
}

package fuzz

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/text"
)

// Read reads a file in the case format or in Go's "go test fuzz v1" format.
func Read(path string) (corpus.Case, error) {
	data, err := text.ReadFile(path, corpus.MaxFileSize)
	if err != nil {
		return corpus.Case{}, err
	}
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("go test fuzz ")) {
		return parseInput(path, string(data))
	}
	return corpus.Parse(path, data)
}

// parseInput tells the two encodings apart by the value's type, so that a file
// means the same in any folder: []byte for [Decode], string for rapid's draws.
func parseInput(name, file string) (c corpus.Case, err error) {
	values, number := -1, 0
	for line := range strings.Lines(file) {
		number++
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		values++
		kind, rest, _ := strings.Cut(line, "(")
		literal, closed := strings.CutSuffix(rest, ")")
		value, err := strconv.Unquote(strings.TrimSpace(literal))
		switch {
		case values == 0 && line != "go test fuzz v1":
			return c, fmt.Errorf("%s:%d: %q is not known: this release reads \"go test fuzz v1\"", name, number, text.Clip(line, 40))
		case values == 0:
		case values > 1:
			return c, fmt.Errorf("%s:%d: a second value, but the fuzz targets take one", name, number)
		case err != nil || !closed || kind != "[]byte" && kind != "string":
			return c, fmt.Errorf(`%s:%d: expected []byte("…") or string("…"), found %q`, name, number, text.Clip(line, 40))
		case kind == "string":
			c = decodeDraws(value)
		default:
			c = Decode([]byte(value))
		}
	}
	if values < 1 {
		return c, fmt.Errorf("%s:%d: the file ends before its value", name, number)
	}
	return c, nil
}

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
	cases, err := ReadAll(path, corpus.Scope{})
	if err != nil {
		return corpus.Case{}, err
	}
	return cases[0], nil
}

// ReadAll is [Read] for every case that a target with this scope makes of the
// file. An input for counters of bits stands for its own case, which comes first,
// and for one or two smaller ones.
func ReadAll(path string, scope corpus.Scope) (cases []corpus.Case, err error) {
	data, err := text.ReadFile(path, corpus.MaxFileSize)
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(data), []byte("go test fuzz ")) {
		c, err := corpus.Parse(path, data)
		return []corpus.Case{c}, err
	}
	s, err := parseInput(path, string(data))
	if err != nil {
		return nil, err
	}
	for _, t := range s.all(scope) {
		cases = append(cases, t.Case)
	}
	return cases, nil
}

func parseInput(name, file string) (s stored, err error) {
	values, number := -1, 0
	for line := range strings.Lines(file) {
		number++
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		values++
		typeName, rest, _ := strings.Cut(line, "(")
		literal, closed := strings.CutSuffix(rest, ")")
		value, err := strconv.Unquote(strings.TrimSpace(literal))
		switch {
		case values == 0 && line != "go test fuzz v1":
			return s, fmt.Errorf("%s:%d: %q is not known: this release reads \"go test fuzz v1\"", name, number, text.Clip(line, 40))
		case values == 0:
			continue
		case err != nil || !closed || typeName != "[]byte" && typeName != "string":
			return s, fmt.Errorf(`%s:%d: expected []byte("…") or string("…"), found %q`, name, number, text.Clip(line, 40))
		case values > 2 || values == 2 && (typeName == "string" || s.kind == ofDraws):
			return s, fmt.Errorf("%s:%d: one value too many: the fuzz targets take one, or two of []byte", name, number)
		case values == 2:
			s.kind = ofCalls
		case typeName == "string":
			s.kind = ofDraws
		}
		s.values[values-1] = value
	}
	if values < 1 {
		return s, fmt.Errorf("%s:%d: the file ends before its value", name, number)
	}
	return s, nil
}

package corpus

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/internal/text"
)

// Read reads a case file, in UTF-8 or UTF-16.
func Read(path string) (Case, error) {
	data, err := text.ReadFile(path, MaxFileSize)
	if err != nil {
		return Case{}, err
	}
	return Parse(path, data)
}

// Parse reads a case from UTF-8 text. An error starts with name, line and column.
func Parse(name string, data []byte) (Case, error) {
	p := parser{name: name, data: data, fields: map[string]field{}}
	if err := p.split(); err != nil {
		return Case{}, err
	}
	// The version comes first: a newer file may differ in any other way.
	var c Case
	body := "stream"
	switch v := p.number("version"); {
	case p.err != nil:
	case v == timedVersion:
		c.Calls, body = Calls{}, "calls"
	case v != Version:
		p.fail("version", fmt.Sprintf("version %d is not known: this release reads versions %d and %d", v, Version, timedVersion))
	case p.has("calls") && !p.has("stream"):
		p.fail("calls", fmt.Sprintf("a case with calls is version %d", timedVersion))
	}

	c.Window, c.K = p.number("window"), p.number("k")
	if p.has("maxOnes") {
		if c.MaxOnes = p.number("maxOnes"); c.MaxOnes == 0 {
			p.fail("maxOnes", "maxOnes is 0, but must be 1 or more")
		}
	}
	if err := c.Validate(); err != nil {
		key, _, _ := strings.Cut(err.Error(), " ")
		p.fail(key, err.Error())
	}
	if p.has("why") {
		c.Why = value[string](&p, "why", "a string")
	}
	if p.has("readLast") {
		n := p.number("readLast")
		if c.ReadLast = uint64(n); n < 1 {
			p.fail("readLast", "readLast must be 1 or more")
		}
	}
	if p.has("before") {
		for _, words := range value[[]string](&p, "before", "a list of strings") {
			if p.words("before", &c, words); c.Timed() {
				c.Calls = append(c.Calls, Call{})
			} else {
				c.Stream = append(c.Stream, Reset)
			}
		}
	}
	p.words(body, &c, value[string](&p, body, "a string"))
	if p.err == nil && c.Steps() > MaxSteps {
		p.fail(body, fmt.Sprintf("the case takes %s steps, above the limit of %s", text.Count(c.Steps()), text.Count(uint64(MaxSteps))))
	}
	if p.err != nil {
		return Case{}, p.err
	}
	return c, nil
}

var keys = []string{"version", "why", "window", "k", "maxOnes", "readLast", "before", "stream", "calls"}

type field struct {
	raw    json.RawMessage
	offset int64
}

// parser keeps the first error, so that its callers need not check each field.
type parser struct {
	name   string
	data   []byte
	fields map[string]field
	bits   uint64
	err    error
}

func (p *parser) errorAt(offset int64, cause string) error {
	return fmt.Errorf("%s:%s: %s", p.name, text.Place(p.data, offset), cause)
}

func (p *parser) fail(key, cause string) {
	if p.err == nil {
		p.err = p.errorAt(p.fields[key].offset, cause)
	}
}

// split finds each known field's value and place. Other fields are the user's own.
func (p *parser) split() error {
	if len(bytes.TrimSpace(p.data)) == 0 {
		return p.errorAt(0, "the file is empty")
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(p.data, new(json.RawMessage))); ok {
		return p.errorAt(syntax.Offset-1, "not valid JSON: "+syntax.Error())
	}
	dec := json.NewDecoder(bytes.NewReader(p.data))
	if open, _ := dec.Token(); open != json.Delim('{') {
		return p.errorAt(0, "a case is one JSON object, in braces")
	}
	for dec.More() {
		var f field
		token, err := dec.Token()
		if err = errors.Join(err, dec.Decode(&f.raw)); err != nil {
			return p.errorAt(dec.InputOffset(), err.Error())
		}
		f.offset = dec.InputOffset() - int64(len(f.raw))
		spelt := strings.NewReplacer("_", "", "-", "", " ", "").Replace(fmt.Sprint(token))
		i := slices.IndexFunc(keys, func(key string) bool { return strings.EqualFold(key, spelt) })
		if i < 0 || string(f.raw) == "null" {
			continue
		}
		if p.has(keys[i]) {
			return p.errorAt(f.offset, fmt.Sprintf("%q is given twice", keys[i]))
		}
		p.fields[keys[i]] = f
	}
	return nil
}

func (p *parser) has(key string) bool { return p.fields[key].raw != nil }

func value[T float64 | string | []string](p *parser, key, kind string) (v T) {
	if !p.has(key) {
		p.fail(key, fmt.Sprintf("%q is missing", key))
	} else if json.Unmarshal(p.fields[key].raw, &v) != nil {
		p.fail(key, fmt.Sprintf("%q must be %s", key, kind))
	}
	return v
}

func (p *parser) number(key string) int {
	v := value[float64](p, key, "a whole number")
	if v != math.Trunc(v) || math.Abs(v) > max(impl.MaxSum, math.MaxInt32) {
		p.fail(key, fmt.Sprintf("%q is %s, but must be a whole number in range", key, text.Clip(string(p.fields[key].raw), 40)))
		return 0
	}
	return int(v)
}

// words appends a stream's words to c or, if it is timed, calls.
func (p *parser) words(key string, c *Case, words string) {
	var more Case
	var err error
	if c.Timed() {
		more.Calls, err = ParseCalls(words)
	} else {
		more.Stream, err = ParseStream(words)
	}
	if err != nil {
		p.fail(key, key+": "+err.Error())
	}
	if p.bits += more.Len(); p.bits > MaxBits {
		p.fail(key, "the case is longer than the limit of 2^62 bits")
	}
	c.Stream, c.Calls = append(c.Stream, more.Stream...), append(c.Calls, more.Calls...)
}

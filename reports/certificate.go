// Package reports holds the certificate and the pages that show results. The
// committed reference reports lie beside its source.
package reports

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/invariant"
)

// Version is the newest version of the certificate format.
const Version = 1

const maxFileSize = 64 << 20

// Verdict is a certificate's answer.
type Verdict string

// The verdicts.
const (
	// Pass means that the run finished, and that all it checked held.
	Pass Verdict = "pass"
	// Fail means a violation, or a change of behaviour.
	Fail Verdict = "fail"
	// Incomplete means no violation, in a run that is partial or that checked nothing.
	Incomplete Verdict = "incomplete"
)

// Certificate records what was checked, of which code, with what result.
type Certificate struct {
	Version int     `json:"version"`
	Verdict Verdict `json:"verdict"`
	// Partial is set while the run goes on, after an interrupt, and if a shard is missing.
	Partial bool `json:"partial"`
	Code    Code `json:"code"`
	// Versions names the platform, and the releases of Go, fehcheck and the generators.
	Versions map[string]string `json:"versions"`
	// Seed is the seed of the first run.
	Seed uint64 `json:"seed"`
	// Runs has one entry for each of the Shards that is here.
	Shards int   `json:"shards"`
	Runs   []Run `json:"runs"`

	// Invariants and NotChecked follow from the rest.
	Invariants []Invariant `json:"invariants"`
	NotChecked []string    `json:"notChecked"`
	campaign.Outcome
	Trace      *Trace      `json:"trace,omitempty"`
	Comparison *Comparison `json:"comparison,omitempty"`
	// Behaviour is what a later run is compared with.
	Behaviour []Probe `json:"behaviour,omitempty"`
}

// Code names what is certified.
type Code struct {
	Counters []string `json:"counters"`
	// Command and Reference are set for a program.
	Command   string `json:"command,omitempty"`
	Reference string `json:"reference,omitempty"`
	// Promise is what the answers were held to, on the cases in Scope. It is relative if empty.
	Promise invariant.Promise `json:"promise,omitempty"`
	Scope   corpus.Scope      `json:"scope,omitzero"`
	// Flags makes replay and minimize check the same counters.
	Flags []string `json:"flags,omitempty"`
	// Revision is empty if it is not known.
	Revision string `json:"revision"`
	Dirty    bool   `json:"dirty"`
	// Digest covers the counters' source, or the files that the command names.
	Digest string `json:"digest"`
}

// Run is one process's part in a certificate.
type Run struct {
	Shard   int       `json:"shard"`
	Seed    uint64    `json:"seed"`
	Started time.Time `json:"started"`
	Seconds float64   `json:"seconds"`
	Workers int       `json:"workers"`
	// PeakBytes is the largest resident size, or 0 where it cannot be read.
	PeakBytes uint64 `json:"peakBytes"`
	Partial   bool   `json:"partial"`
}

// Invariant is one row of the result table.
type Invariant struct {
	Name  string `json:"name"`
	Steps uint64 `json:"steps"`
	// Result is "held", "FAILED" or "not checked".
	Result string `json:"result"`
}

const notChecked = "not checked"

// Trace describes a user's trace that was run.
type Trace struct {
	File string `json:"file"`
	Bits uint64 `json:"bits"`
	Ones uint64 `json:"ones"`
	// Configs is how many pairs of window and k read it.
	Configs int `json:"configs"`
}

// Conclude sets the fields that follow from the others.
func (c *Certificate) Conclude() {
	c.Version = Version
	c.Partial = c.Partial || slices.ContainsFunc(c.Runs, func(r Run) bool { return r.Partial })
	c.Invariants = nil
	rule, err := c.Code.Promise.Rule()
	for _, name := range invariant.Names() {
		if err == nil && invariant.IsPromise(name) && name != rule.Invariant && c.Tally.Checked[name] == 0 {
			continue
		}
		row := Invariant{name, c.Tally.Checked[name], "held"}
		if c.Tally.Violated[name] > 0 {
			row.Result = "FAILED"
		} else if row.Steps == 0 {
			row.Result = notChecked
		}
		c.Invariants = append(c.Invariants, row)
	}
	switch {
	case len(c.Failures) > 0 || c.Comparison != nil && !c.Comparison.Identical:
		c.Verdict = Fail
	case c.Partial || c.Tally.Steps == 0:
		c.Verdict = Incomplete
	default:
		c.Verdict = Pass
	}
	c.NotChecked = c.gaps()
}

// Write writes certificate.json, certificate.html and certificate.md in dir, each in one step.
func (c *Certificate) Write(dir string) error {
	data, err := json.MarshalIndent(c, "", " ")
	if err != nil {
		return err
	}
	if err := files.Replace(filepath.Join(dir, "certificate.json"), append(data, '\n')); err != nil {
		return err
	}
	page, err := c.page()
	if err != nil {
		return err
	}
	return errors.Join(
		files.Replace(filepath.Join(dir, "certificate.html"), page),
		files.Replace(filepath.Join(dir, "certificate.md"), []byte(c.markdown())),
	)
}

// Read reads a certificate.
func Read(path string) (*Certificate, error) {
	data, err := text.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	return parse(path, data)
}

func parse(name string, data []byte) (*Certificate, error) {
	var head struct{ Version int }
	var c Certificate
	err := json.Unmarshal(data, &head)
	if err == nil && head.Version > Version {
		return nil, fmt.Errorf("%s: version %d is not known: this release reads version %d", name, head.Version, Version)
	}
	if err == nil {
		err = json.Unmarshal(data, &c)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("%s:%s: not valid JSON: %w", name, text.Place(data, syntax.Offset-1), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, fmt.Errorf("%s:%s: not a certificate: %q cannot be a JSON %s", name, text.Place(data, wrong.Offset), wrong.Field, wrong.Value)
	}
	if err == nil {
		err = c.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &c, nil
}

// MaxShards is the most shards that a run can be split into.
const MaxShards = 1 << 12

func (c *Certificate) validate() error {
	if c.Version < 1 || c.Code.Digest == "" || len(c.Runs) == 0 {
		return errors.New(`not a certificate: "version", "code" or "runs" is missing`)
	}
	if _, err := c.Code.Promise.Rule(); err != nil {
		return fmt.Errorf(`"code": %w`, err)
	}
	for _, r := range c.Runs {
		if r.Shard < 1 || r.Shard > c.Shards || c.Shards > MaxShards {
			return fmt.Errorf(`"runs": there is no shard %d of %d`, r.Shard, c.Shards)
		}
	}
	for _, f := range c.Failures {
		if !slices.Contains(invariant.Names(), f.Invariant) || f.Case.Validate() != nil {
			return fmt.Errorf(`"failures": %q is not an invariant, or has no case`, f.Invariant)
		}
	}
	return nil
}

package certify

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/revision"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/shrink"
	"github.com/fehcheck/fehcheck/reports"
)

// Earlier returns the linked-in version of a counter as a subject, if that revision has it.
func Earlier(name, ref string) (s check.Subject, ok bool) {
	previous, ok := revision.Linked[name]
	return check.Subject{Name: name + "@" + ref, New: previous.Checked, NewTimed: previous.Timed}, ok
}

// checkBaseline refuses a baseline that cannot be compared with this job.
func (j Job) checkBaseline() error {
	b := j.Baseline
	if b == nil {
		return nil
	}
	if len(j.compared()) == 0 {
		return fmt.Errorf("%s certifies %s, not %s", j.BaselineName, strings.Join(b.Code.Counters, ", "), strings.Join(j.Code.Counters, ", "))
	}
	if (b.Code.Reference == "") != (j.Code.Reference == "") {
		return fmt.Errorf("%s and this run must both have --reference or both lack it, or only one records buckets", j.BaselineName)
	}
	if len(b.Behaviour) == 0 {
		return fmt.Errorf("%s records no behaviour: it is partial, or is from prove", j.BaselineName)
	}
	for i, p := range b.Behaviour {
		if p.Case.Validate() != nil || p.Case.Len() > maxProbeBits {
			return fmt.Errorf(`%s: "behaviour": probe %d has no case, or more than %d bits`, j.BaselineName, i+1, maxProbeBits)
		}
	}
	return nil
}

// compared returns the subjects that the baseline has too. One of an earlier release lacks the newer counters.
func (j Job) compared() []check.Subject {
	return check.Those(j.Plan.Subjects, func(s check.Subject) bool { return slices.Contains(j.Baseline.Code.Counters, s.Name) }, true)
}

// compare sets the counters' behaviour against the earlier code's, if there is any.
func (s *session) compare(ctx context.Context, cert *reports.Certificate) {
	var comparison *reports.Comparison
	switch {
	case s.Baseline != nil:
		comparison = s.withBaseline(ctx)
	case s.Against != "":
		comparison = s.withRevision(ctx, cert)
	}
	if comparison == nil || ctx.Err() != nil {
		return
	}
	s.fail(s.saver.SaveDifferences(comparison))
	comparison.Identical = !slices.ContainsFunc(comparison.Counters, func(c reports.Change) bool { return c.Differs != nil })
	cert.Comparison = comparison
}

func (s *session) withBaseline(ctx context.Context) *reports.Comparison {
	old := s.Baseline.Behaviour
	cases := make([]corpus.Case, len(old))
	for i, p := range old {
		cases[i] = p.Case
	}
	// The stored cases are the baseline's, whatever this run's scope.
	subjects := s.compared()
	for i := range subjects {
		subjects[i].Scope = corpus.Scope{}
	}
	now := probe(ctx, subjects, cases)
	comparison := &reports.Comparison{With: s.BaselineName}
	for _, p := range now {
		comparison.Streams += uint64(min(1, len(p.Prints)))
	}
	if comparison.Streams == 0 && ctx.Err() == nil && len(s.campaign.Outcome().Failures) == 0 {
		s.fail(fmt.Errorf("nothing was compared: the counter takes none of the cases in %s", s.BaselineName))
		return nil
	}
	for _, subject := range subjects {
		comparison.Counters = append(comparison.Counters, change(old, now, subject.Name, subject.Name))
	}
	return comparison
}

func (s *session) withRevision(ctx context.Context, cert *reports.Certificate) *reports.Comparison {
	comparison := &reports.Comparison{With: fmt.Sprintf("%s (%.12s)", s.Against, revision.LinkedCommit), Streams: cert.Tally.Cases}
	cases := probeCases(s.Plan.Subjects)[:len(cert.Behaviour)]
	for _, subject := range s.Plan.Subjects {
		earlier, ok := Earlier(subject.Name, s.Against)
		if !ok {
			continue
		}
		c := change(probe(ctx, []check.Subject{earlier}, cases), cert.Behaviour, earlier.Name, subject.Name)
		// The campaign ran both versions in step, and has shrunk where they part.
		if i := slices.IndexFunc(cert.Failures, func(f failure.Failure) bool {
			return f.Counter == earlier.Name || strings.HasSuffix(f.Kind, " "+earlier.Name)
		}); i >= 0 {
			c.Differs = new(cert.Failures[i].Case)
		}
		if cert.Tally.Violated["no-crash"] == 0 && !subject.Timed() {
			c.Time = timeRatio(revision.Linked[subject.Name].Bare, subject.New)
		}
		comparison.Counters = append(comparison.Counters, c)
	}
	return comparison
}

// change compares one counter's fingerprints on the cases that both sides ran.
func change(old, now []reports.Probe, oldName, name string) reports.Change {
	c := reports.Change{Counter: name}
	both := old[:min(len(old), len(now))]
	var n float64
	for _, p := range both {
		if _, ok := p.Prints[oldName]; ok {
			n++
		}
	}
	n = max(n, 1)
	for i, p := range both {
		a, b := p.Prints[oldName], now[i].Prints[name]
		c.Error.Old, c.Error.New = c.Error.Old+a.Error/n, c.Error.New+b.Error/n
		c.Bytes.Old, c.Bytes.New = c.Bytes.Old+float64(a.Bytes)/n, c.Bytes.New+float64(b.Bytes)/n
		if a.Digest == b.Digest {
			continue
		}
		prefix := p.Case.Head(parting(a.Marks, b.Marks, p.Case.Len()))
		prefix.Stream = prefix.Stream.Tidy()
		if c.Differs == nil || shrink.Compare(prefix, *c.Differs) < 0 {
			c.Differs = &prefix
		}
	}
	return c
}

// parting returns the first step by which two runs of a stream are known to differ.
func parting(a, b string, steps uint64) uint64 {
	for step := uint64(1); step < steps; step++ {
		if reports.Marked(step) {
			if a == "" || b == "" || a[0] != b[0] {
				return step
			}
			a, b = a[1:], b[1:]
		}
	}
	return steps
}

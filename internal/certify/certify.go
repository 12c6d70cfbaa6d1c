// Package certify runs a campaign to a certificate: with a user's trace, with a
// comparison to earlier code, and with results saved as they come.
package certify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/internal/progress"
	"github.com/fehcheck/fehcheck/internal/revision"
	"github.com/fehcheck/fehcheck/internal/trace"
	"github.com/fehcheck/fehcheck/props/campaign"
	"github.com/fehcheck/fehcheck/props/failure"
	"github.com/fehcheck/fehcheck/props/search"
	"github.com/fehcheck/fehcheck/reports"
)

// saveEvery is how much of a run a kill can lose.
const saveEvery = 2 * time.Second

// Job is one run of certify or prove.
type Job struct {
	Plan campaign.Plan
	Code reports.Code
	Out  string
	// Trace, if not nil, is run too.
	Trace *trace.Reader
	// MustClose makes the run partial if a search is left unfinished.
	MustClose bool
	// Probe records the counters' behaviour, for later comparisons.
	Probe bool
	// Baseline is a stored run to compare with, and BaselineName its file.
	Baseline     *reports.Certificate
	BaselineName string
	// Against names the revision whose counters are linked in and are among the
	// subjects' references.
	Against string
	// Show, if set, is called with each failure as soon as it is shrunk and saved.
	Show func(failure.Failure)
}

type session struct {
	Job
	campaign *campaign.Campaign
	started  time.Time
	saver    reports.Saver
	// cert holds the parts of the certificate that the campaign does not change.
	cert reports.Certificate

	// mu guards err, the first failure to save a case.
	mu  sync.Mutex
	err error
}

// Run does the job and writes its certificate, which is partial if ctx ends first.
func Run(ctx context.Context, job Job) (*reports.Certificate, error) {
	if err := job.checkBaseline(); err != nil {
		return nil, err
	}
	if job.Trace != nil && job.Plan.Subjects[0].Timed() {
		return nil, errors.New("--trace makes a stream of bits, and the counter is timed")
	}
	if err := files.MakeDir(job.Out); err != nil {
		return nil, err
	}
	s := &session{Job: job, started: time.Now(), saver: reports.Saver{Dir: filepath.Join(job.Out, "failures")}}
	s.Plan.Found = func(f *failure.Failure) {
		if s.fail(s.saver.Save(f)); job.Show != nil {
			progress.Clear()
			job.Show(*f)
		}
	}
	s.campaign = campaign.New(s.Plan)
	s.Plan = s.campaign.Plan()
	s.cert = reports.Certificate{Code: job.Code, Versions: revision.Versions(), Seed: job.Plan.Seed, Shards: s.Plan.Shards}

	// The trace goes first, so that a bad one is refused before any file is replaced.
	if job.Trace != nil && s.Plan.Shard == 1 {
		if err := s.runTrace(ctx); err != nil {
			return nil, err
		}
	}
	stopProgress := progress.Show(s.status)
	defer stopProgress()
	// A partial certificate is written at once, so that an earlier run's cannot be
	// taken for this one's. A failure here is reported if the last write fails too.
	stopSaving := progress.Every(saveEvery, func() { _ = s.snapshot(true).Write(s.Out) })
	behaviour := s.startProbes(ctx)
	s.campaign.Run(ctx)
	stopSaving()

	cert := s.snapshot(ctx.Err() != nil)
	// A file that was shown stays, even if a smaller case has since taken its place.
	for i := range cert.Failures {
		s.fail(s.saver.Save(&cert.Failures[i]))
	}
	if ctx.Err() == nil && !cert.Hung && job.Probe {
		cert.Behaviour = behaviour(job.Plan.FailFast && len(cert.Failures) > 0)
		s.compare(ctx, cert)
	}
	open := slices.ContainsFunc(cert.Searches, func(c search.Closure) bool { return !c.Closed })
	cert.Runs[0] = s.run(ctx.Err() != nil || job.MustClose && open)
	cert.Conclude()
	return cert, errors.Join(s.err, cert.Write(job.Out))
}

func (s *session) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.err = cmp.Or(s.err, err)
}

func (s *session) status() string {
	return fmt.Sprintf("%v: %s", time.Since(s.started).Round(time.Second), s.campaign.Progress())
}

func (s *session) run(partial bool) reports.Run {
	return reports.Run{
		Shard: s.Plan.Shard, Seed: s.Plan.Seed, Workers: s.Plan.Workers, PeakBytes: peakBytes(), Partial: partial,
		Started: s.started.UTC().Truncate(time.Second), Seconds: time.Since(s.started).Round(time.Millisecond).Seconds(),
	}
}

func (s *session) snapshot(partial bool) *reports.Certificate {
	cert := s.cert
	cert.Outcome, cert.Runs = s.campaign.Outcome(), []reports.Run{s.run(partial)}
	cert.Conclude()
	return &cert
}

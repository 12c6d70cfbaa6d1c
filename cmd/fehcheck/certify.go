package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/certify"
	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/props/search"
	"github.com/fehcheck/fehcheck/reports"
)

const (
	defaultOut = "reports/latest"
	// From longFrom on, a budget also goes to larger windows and deeper searches,
	// each of those within searchMemory.
	longFrom     = time.Minute
	searchMemory = 512 << 20
)

func certifyCommand() *cobra.Command {
	var (
		t                         target
		tf                        traceFlags
		job                       = certify.Job{Probe: true}
		shard, tracePath, earlier string
	)
	cmd := &cobra.Command{
		Use:   "certify",
		Short: "Check counters and write a certificate",
		Long: `Check counters on the stored cases, by exhaustive search of small windows, on cases
from rapid and gopter, and far out at large counts and windows. Write certificate.json,
certificate.html and certificate.md, and the smallest case for each distinct failure
under failures/.`,
		Example: `  fehcheck certify
  fehcheck certify --seed 7 --cases 5000
  fehcheck certify --exec 'python3 examples/python/counter.py' --reference eh
  fehcheck certify --exec 'python3 examples/python/limiter.py' --promise slots --window 1000 --k 10
  fehcheck certify --trace app.log --contains WARN
  fehcheck certify --against HEAD
  fehcheck certify --baseline reports/reference/certificate.json
  fehcheck certify --time 2h --seed 7 --shard 1/4 --out reports/latest/shard-1`,
		Args: cobra.NoArgs,
	}
	f := cmd.Flags()
	f.DurationVar(&job.Plan.Time, "time", 10*time.Second, "how long the run may take; from 1m, larger windows and deeper searches too")
	f.Uint64Var(&job.Plan.Cases, "cases", 0, "generate `N` cases, in place of --time; with --seed the run repeats exactly")
	f.Uint64Var(&job.Plan.Seed, "seed", 0, "the seed `S` of the generated cases (default: a random one)")
	f.BoolVar(&job.Plan.FailFast, "fail-fast", false, "end the run at its first failure")
	f.StringVar(&job.Out, "out", defaultOut, "write the results in `DIR`")
	f.StringVar(&shard, "shard", "", "do part `I/N` of the work, counted from 1")
	t.bind(cmd, func(ctx context.Context, _ []string) (err error) {
		plan := &job.Plan
		if plan.Time <= 0 || f.Changed("cases") && plan.Cases == 0 {
			return errors.New("--time and --cases must be above 0")
		}
		if plan.Shard, plan.Shards, err = parseShard(shard); err != nil {
			return err
		}
		if !f.Changed("seed") {
			plan.Seed = uint64(rand.Int32())
		}
		plan.Subjects, plan.Stored, plan.Goals = t.subjects, append(corpus.Stored(), corpus.StoredTimed()...), search.QuickGoals()
		plan.Memory, plan.Long = searchMemory, plan.Time >= longFrom && plan.Cases == 0
		if earlier != "" {
			if job.Baseline, job.BaselineName, err = readBaseline(earlier, job.Out); err != nil {
				return err
			}
		}
		if job.Trace, err = tf.open(tracePath); err != nil {
			return err
		}
		job.Code, job.Against = t.code(), t.against
		report := newReport(t.flags(), filepath.Join(job.Out, "failures"))
		job.Show = report.show
		cert, err := certify.Run(ctx, job)
		if cert == nil {
			return err
		}
		if err != nil { // the failures are worth more than the files that could not be written
			report.showAll(cert.Failures)
			return err
		}
		return report.conclude(cert, job.Out)
	})
	f.StringVar(&earlier, "baseline", "", "compare behaviour, accuracy and bytes with a stored `CERTIFICATE`")
	f.StringVar(&tracePath, "trace", "", "also run the trace in `FILE`, or - for standard input")
	tf.bind(cmd)
	cmd.MarkFlagsMutuallyExclusive("against", "baseline")
	return cmd
}

// readBaseline first copies a baseline that this run would overwrite, and then returns the copy's name.
func readBaseline(path, out string) (*reports.Certificate, string, error) {
	baseline, err := reports.Read(path)
	if err != nil || !files.Same(path, filepath.Join(out, "certificate.json")) {
		return baseline, path, err
	}
	data, err := os.ReadFile(path)
	if err == nil {
		path, _, err = files.Add(filepath.Join(out, "certificate-baseline.json"), data)
	}
	if err == nil {
		warn("this run replaces its baseline, which is kept as " + path)
	}
	return baseline, path, err
}

func parseShard(s string) (shard, shards int, err error) {
	if s == "" {
		return 1, 1, nil
	}
	i, n, _ := strings.Cut(s, "/")
	shard, errI := strconv.Atoi(i)
	shards, errN := strconv.Atoi(n)
	if errI != nil || errN != nil || shard < 1 || shard > shards || shards > reports.MaxShards {
		return 0, 0, fmt.Errorf("--shard is %q, but must be I/N with 1 ≤ I ≤ N ≤ %d", s, reports.MaxShards)
	}
	return shard, shards, nil
}

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/corpus"
	"github.com/fehcheck/fehcheck/internal/certify"
	"github.com/fehcheck/fehcheck/internal/protocol"
	"github.com/fehcheck/fehcheck/internal/revision"
	"github.com/fehcheck/fehcheck/props/check"
	"github.com/fehcheck/fehcheck/props/invariant"
	"github.com/fehcheck/fehcheck/reports"
)

const (
	defaultTimeout = 5 * time.Second
	builtinNames   = "eh, feh, pfeh, buffered or timed"
)

// target is the flags that choose the counters, and then those counters.
type target struct {
	impl, exec, reference, against string
	timeout                        time.Duration
	promise                        string
	scope                          corpus.Scope

	subjects []check.Subject
	program  *protocol.Program
}

// bind adds the flags to cmd, and has it call run with the counters ready.
func (t *target) bind(cmd *cobra.Command, run func(ctx context.Context, args []string) error) *cobra.Command {
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVar(&t.impl, "impl", "", "check only the built-in counter `NAME`: "+builtinNames)
	f.StringVar(&t.exec, "exec", "", "check a program that speaks the counter protocol; no shell runs the `COMMAND`")
	f.StringVar(&t.reference, "reference", "", "with --exec, the program must match the built-in counter `NAME` bucket for bucket")
	f.DurationVar(&t.timeout, "timeout", defaultTimeout, "with --exec, the longest wait for a reply")
	f.StringVar(&t.against, "against", "", "run the working tree's counters in step with those of git revision `REF`")
	t.bindPromise(cmd)
	f.IntSliceVar(&t.scope.Windows, "window", nil, "use only the window `N`, or those of a list with commas")
	f.IntSliceVar(&t.scope.Ks, "k", nil, "use only this `K`, or those of a list with commas")
	f.Uint64Var(&t.scope.MaxTime, "max-time", 0, "give a timed counter no time above `T` (default: 2^42 − 1)")
	f.Uint64Var(&t.scope.MaxEvents, "max-events", 0, "give a timed counter at most `N` events in a call (default: 2^40)")
	cmd.MarkFlagsMutuallyExclusive("impl", "exec")
	cmd.RunE = interruptible(func(ctx context.Context, args []string) error {
		if err := refuseEmpty(cmd); err != nil {
			return err
		}
		if f.Changed("max-time") && t.scope.MaxTime == 0 || f.Changed("max-events") && t.scope.MaxEvents == 0 {
			return errors.New("--max-time and --max-events must be above 0")
		}
		if err := t.validate(); err != nil {
			return err
		}
		if t.against != "" && revision.Linked == nil {
			return relaunch(ctx, t.against)
		}
		if err := t.open(); err != nil {
			return err
		}
		if t.program != nil {
			defer t.program.Close()
		}
		return run(ctx, args)
	})
	return cmd
}

func (t *target) bindPromise(cmd *cobra.Command) {
	cmd.Flags().StringVar(&t.promise, "promise", "", "hold the answers to the promise `NAME`: relative (the default), exact, slots or edge")
}

// refuseEmpty catches a flag whose value was an unset shell variable. Taken as
// absent, it would have something else checked than the user meant.
func refuseEmpty(cmd *cobra.Command) error {
	for _, name := range strings.Fields("impl promise exec reference against baseline trace shard out contains regexp item column quoting") {
		if f := cmd.Flags().Lookup(name); f != nil && f.Changed && f.Value.String() == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	return nil
}

func (t *target) validate() error {
	switch {
	case t.reference != "" && t.exec == "":
		return errors.New("--reference goes with --exec")
	case t.against != "" && t.exec != "":
		return errors.New("--against builds the built-in counters; to compare versions of a program, use certify --baseline")
	case t.timeout <= 0:
		return errors.New("--timeout must be above 0")
	}
	return t.scope.Validate()
}

// builtin returns the named counter, or all for "".
func builtin(name string) ([]check.Subject, error) {
	if name == "" {
		return check.Builtin(), nil
	}
	s, err := check.Lookup(name)
	return []check.Subject{s}, err
}

func (t *target) open() (err error) {
	if t.subjects, err = builtin(cmp.Or(t.impl, t.reference)); err != nil {
		return err
	}
	promise := invariant.Promise(t.promise)
	if _, err := promise.Rule(); err != nil {
		return err
	}
	for i, s := range t.subjects {
		t.subjects[i].Promise, t.subjects[i].Scope = promise, t.scope
		if earlier, ok := certify.Earlier(s.Name, t.against); ok {
			t.subjects[i].References = append(s.References, earlier)
		} else if t.against != "" && t.impl != "" {
			return fmt.Errorf("--against: revision %q has no counter called %s", t.against, s.Name)
		}
	}
	if t.exec == "" {
		return nil
	}
	if t.reference == "" {
		t.subjects = nil
	}
	if t.program, err = protocol.Start(t.exec, t.timeout); err != nil {
		return err
	}
	program := t.program.Subject(t.scope, t.subjects...)
	if program.Promise = promise; t.reference != "" && program.Timed() != t.subjects[0].Timed() {
		t.program.Close()
		return fmt.Errorf("--reference %s does not fit: only one of it and the program is timed", t.reference)
	}
	t.subjects = []check.Subject{program}
	return nil
}

// flags returns the flags that choose the same counters again.
func (t *target) flags() (flags []string) {
	list := func(numbers []int) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ",")
	}
	limit := func(n uint64) string { return strings.TrimPrefix(fmt.Sprint(n), "0") }
	for _, f := range [][]string{
		{"--impl", t.impl}, {"--exec", t.exec}, {"--reference", t.reference}, {"--against", t.against}, {"--promise", t.promise},
		{"--window", list(t.scope.Windows)}, {"--k", list(t.scope.Ks)}, {"--max-time", limit(t.scope.MaxTime)}, {"--max-events", limit(t.scope.MaxEvents)},
	} {
		if f[1] != "" {
			flags = append(flags, f...)
		}
	}
	if t.exec != "" && t.timeout != defaultTimeout {
		flags = append(flags, "--timeout", t.timeout.String())
	}
	return flags
}

func (t *target) code() reports.Code {
	code := revision.Builtin()
	if t.program != nil {
		code = revision.Program(t.program.Words())
	}
	code.Command, code.Reference, code.Flags = t.exec, t.reference, t.flags()
	code.Promise, code.Scope = cmp.Or(invariant.Promise(t.promise), invariant.Relative), t.scope
	for _, s := range t.subjects {
		code.Counters = append(code.Counters, s.Name)
	}
	return code
}

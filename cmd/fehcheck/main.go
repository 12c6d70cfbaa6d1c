// Command fehcheck verifies and fuzzes sliding-window counters.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/internal/revision"
	"github.com/fehcheck/fehcheck/internal/text"
)

// exitStatus ends a command that has already said why.
type exitStatus int

const (
	violated exitStatus = 1
	notRun   exitStatus = 2
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func main() {
	// rapid takes these from the environment too, and would print every draw.
	for _, name := range []string{"rapid.log", "rapid.debug"} {
		_ = flag.Set(name, "false") // rapid defines them
	}
	err := rootCommand().Execute()
	if status, ok := errors.AsType[exitStatus](err); ok {
		os.Exit(int(status))
	} else if err != nil {
		complain(err)
		os.Exit(int(notRun))
	}
}

func rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "fehcheck",
		Short: "Verify and fuzz sliding-window counters",
		Long: `fehcheck checks sliding-window counters against an exact oracle after every step,
and shows the smallest stream that proves each fault.

Exit status: 0 if all held, 1 for a violation or a regression, and 2 if the
command could not run, did not finish or checked nothing.`,
		Example: `  fehcheck certify
  fehcheck certify --exec 'python3 examples/python/counter.py'
  fehcheck count --window 500 --k 10 --contains WARN app.log`,
		Version:       "known once it is asked for",
		SilenceErrors: true, SilenceUsage: true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.Print(cmd.UsageString())
			return notRun
		},
	}
	// Finding the revision runs git, which no other command should wait for.
	cobra.AddTemplateFunc("version", revision.Version)
	root.SetVersionTemplate("fehcheck {{version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\nsee: %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(certifyCommand(), replayCommand(), minimizeCommand(), distillCommand(), fuzzCommand(),
		proveCommand(), mergeCommand(), serveCommand(), countCommand(), accuracyCommand())
	return root
}

func complain(err error) { fmt.Fprintln(os.Stderr, "fehcheck:", text.Printable(err.Error())) }

func warn(message string) { fmt.Fprintln(os.Stderr, "fehcheck: warning:", text.Printable(message)) }

// interruptible gives run a context that an interrupt ends, so that it can save
// what it has. An interrupt that comes a second or more later ends the process.
func interruptible(run func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
		context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
		return run(ctx, args)
	}
}

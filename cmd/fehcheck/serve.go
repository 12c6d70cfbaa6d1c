package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/internal/protocol"
	"github.com/fehcheck/fehcheck/props/check"
)

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve --impl NAME",
		Short: "Speak the counter protocol on standard input and output",
		Example: `  printf 'new 4 2 4\nadd 11010\nbuckets\n' | fehcheck serve --impl pfeh
  fehcheck certify --exec 'fehcheck serve --impl pfeh --offer' --reference feh`,
		Args: cobra.NoArgs,
	}
	name := cmd.Flags().String("impl", "pfeh", "the built-in counter `NAME`: "+builtinNames)
	offer := cmd.Flags().Bool("offer", false, "name push, zeros, bytes and bounds in the reply to new")
	cmd.RunE = func(*cobra.Command, []string) error {
		subject, err := check.Lookup(*name)
		if err != nil {
			return err
		}
		return protocol.Serve(subject, *offer, os.Stdin, os.Stdout)
	}
	return cmd
}

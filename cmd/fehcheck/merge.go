package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/internal/files"
	"github.com/fehcheck/fehcheck/reports"
)

func mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge --out DIR CERTIFICATE...",
		Short: "Join the certificates of shards",
		Long: `Join the certificates of a sharded run. Certificates of different code are refused.
If a shard is missing it is named, the result is partial, and the exit status is 2.`,
		Example: `  fehcheck merge --out reports/latest reports/latest/shard-*/certificate.json`,
		Args:    needInputs,
	}
	out := cmd.Flags().String("out", defaultOut, "write the joined certificate in `DIR`")
	cmd.RunE = func(_ *cobra.Command, paths []string) error {
		if slices.ContainsFunc(paths, func(path string) bool { return files.Same(path, filepath.Join(*out, "certificate.json")) }) {
			return errors.New("--out holds one of the certificates to merge, which would be overwritten")
		}
		cert, err := reports.Merge(paths)
		if err = errors.Join(err, refuseEmpty(cmd)); err != nil {
			return err
		}
		if err := files.MakeDir(*out); err != nil {
			return err
		}
		saver := reports.Saver{Dir: filepath.Join(*out, "failures")}
		if err := errors.Join(saver.Settle(cert.Failures), saver.SaveDifferences(cert.Comparison), cert.Write(*out)); err != nil {
			return err
		}
		if missing := cert.MissingShards(); missing != "" {
			complain(fmt.Errorf("missing shard %s of %d", missing, cert.Shards))
		}
		return printCertificate(cert, *out)
	}
	return cmd
}

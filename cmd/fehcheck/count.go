package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fehcheck/fehcheck/impl"
	"github.com/fehcheck/fehcheck/impl/pfeh"
	"github.com/fehcheck/fehcheck/internal/progress"
	"github.com/fehcheck/fehcheck/internal/text"
	"github.com/fehcheck/fehcheck/oracle"
	"github.com/fehcheck/fehcheck/props/check"
)

func countCommand() *cobra.Command {
	var (
		cfg               impl.Config
		tf                traceFlags
		every             uint64
		asJSON, withExact bool
	)
	cmd := &cobra.Command{
		Use:   "count --window N --k K [FILE]",
		Short: "Estimate how many of a trace's last N bits were 1",
		Long: `Run P-FEH over a file or standard input, and print its estimate with bounds that
hold the true count. Without other flags the input is text of 0s and 1s.`,
		Example: `  fehcheck count --window 500 --k 10 --contains WARN app.log
  fehcheck count --window 500 --k 10 --column Level --item WARN --exact app.csv
  tail -f app.log | fehcheck count --window 1000 --k 10 --regexp ' 5[0-9][0-9] ' --every 100 --json
  fehcheck count --window 65536 --k 4 --packets dns --item example.com dns.pcap.gz`,
		Args: cobra.MaximumNArgs(1),
	}
	f := cmd.Flags()
	f.SortFlags = false
	f.IntVar(&cfg.Window, "window", 0, "count among the last `N` bits")
	f.IntVar(&cfg.K, "k", 0, "keep the relative error within 1/`K`")
	f.IntVar(&cfg.MaxOnes, "max-ones", 0, "size the memory for `M` ones in a window (default: N)")
	f.Uint64Var(&every, "every", 0, "print after every `N` bits, as well as at the end")
	f.BoolVar(&withExact, "exact", false, "print the exact count too, at 1.5 bits of memory for each bit of the window")
	f.BoolVar(&asJSON, "json", false, "print JSON lines")
	_, _ = cmd.MarkFlagRequired("window"), cmd.MarkFlagRequired("k") // the flags exist
	tf.bind(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		c := counting{out: bufio.NewWriter(os.Stdout), window: uint64(cfg.Window), asJSON: asJSON}
		var err error
		if c.counter, err = pfeh.New(cfg); err == nil && withExact {
			c.exact, err = oracle.New(cfg)
		}
		if err = errors.Join(err, refuseEmpty(cmd)); err != nil {
			return err
		}
		tf.BeforeRead = func() { _ = c.out.Flush() } // a write error stays, for the last Flush
		if slices.Contains(args, "") {
			return errors.New("the file name is empty")
		}
		in, err := tf.open(append(args, "-")[0])
		if err != nil {
			return err
		}
		defer in.Close()
		stop := func() {}
		if every == 0 && len(args) > 0 {
			stop = progress.Show(in.Progress)
		}
		err = in.Bits(cmd.Context(), func(bit bool) {
			if c.add(bit); every > 0 && c.bits%every == 0 {
				c.print()
			}
		})
		if stop(); err == nil && (every == 0 || c.bits%every != 0) {
			c.print()
		}
		return errors.Join(err, c.out.Flush())
	}
	return cmd
}

type counting struct {
	counter      *pfeh.Counter
	exact        *oracle.Counter
	bits, window uint64
	out          *bufio.Writer
	asJSON       bool
}

func (c *counting) add(bit bool) {
	c.bits++
	if c.counter.Add(bit); c.exact != nil {
		c.exact.Add(bit)
	}
}

func (c *counting) print() {
	line := struct {
		Bits     uint64  `json:"bits"`
		Estimate float64 `json:"estimate"`
		Lo       int     `json:"lo"`
		Hi       int     `json:"hi"`
		Exact    *int    `json:"exact,omitempty"`
	}{Bits: c.bits, Estimate: c.counter.Estimate()}
	line.Lo, line.Hi = c.counter.Bounds()
	exact := ""
	if c.exact != nil {
		line.Exact, exact = new(c.exact.Count()), fmt.Sprintf(", exact %d", c.exact.Count())
	}
	if c.asJSON {
		_ = json.NewEncoder(c.out).Encode(line)
		return
	}
	_, _ = fmt.Fprintf(c.out, "estimate %s, bounds %d to %d%s, in the last %s of %s\n",
		check.Number(line.Estimate), line.Lo, line.Hi, exact, text.Count(min(c.window, c.bits)), text.Plural(c.bits, "bit"))
}

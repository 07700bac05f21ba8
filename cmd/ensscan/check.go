package main

import (
	"io"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/reports"
	"github.com/ensscan/ensscan/screen"
)

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [NAME...]",
		Short: "Say whether names may be registered",
		Long:  "Screen each name on its own, against the registered names, and against protected ones.",
		Example: `  ensscan check wa11et --registry names.csv --protect brands.txt
  ensscan check -i requests.txt --db names.db --format jsonl
  ensscan check -i zone.txt --profile uts46 --protect brands.txt --min-verdict review
  ensscan check xn--80ak6aa92e.com --profile uts46`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	a.addInputFlags(cmd)
	a.addKeepFlag(cmd)
	a.addScreenFlags(cmd)
	a.addRegistryFlag(cmd)
	failOn := addFailOnFlag(cmd, screen.Block, "exit with status 1 at this verdict")
	least := addMinVerdictFlag(cmd)
	listed := addListFilter(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := a.screener(toChange)
		if err != nil {
			return err
		}
		a.printNotes() // a scan of a pipe may never end
		a.reader.Live = true
		a.takesLinks = s.Matcher().Options().Profile == normalize.UTS46
		var counts reports.Counts
		var given atomic.Int64 // the scan does not yield a name that nobody asks about
		entries := a.givenEntries(s.Matcher(), candidateList, args, nil)
		entries = ordered.Each(entries, func(e registry.Entry) registry.Entry {
			given.Add(1)
			return e
		})
		shown := ordered.Keep(s.Scan(cmd.Context(), entries, min(*least, screen.Review)), func(r screen.Result) bool {
			counts.Add(r.Verdict)
			a.failed = a.failed || r.Verdict >= *failOn
			return r.Verdict >= *least && listed.takesResult(&r)
		})
		countsOfAll := func() reports.Counts {
			counts.Names = int(given.Load())
			return counts
		}
		return a.write(nil, func(w io.Writer) error { return a.writeChecks(w, s.Matcher(), shown, countsOfAll) })
	}
	return cmd
}

package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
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
		results := s.Scan(cmd.Context(), a.givenEntries(s.Matcher(), candidateList, args, nil), min(*least, *failOn))
		shown := ordered.Keep(results, func(r screen.Result) bool {
			a.failed = a.failed || r.Verdict >= *failOn
			return r.Verdict >= *least && listed.takesResult(&r)
		})
		return a.write(nil, func(w io.Writer) error { return a.writeChecks(w, s.Matcher(), shown) })
	}
	return cmd
}

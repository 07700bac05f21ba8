package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/util/ordered"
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
  ensscan check xn--80ak6aa92e.com --profile uts46`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	a.addInputFlags(cmd)
	a.addScreenFlags(cmd)
	a.addRegistryFlag(cmd)
	failOn := addFailOnFlag(cmd, screen.Block, "exit with status 1 at this verdict")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := a.screener(false)
		if err != nil {
			return err
		}
		results := ordered.Map(
			entries(s.Matcher(), a.given(args, nil)),
			256,
			func(e registry.Entry) (screen.Result, error) {
				return s.CheckEntry(cmd.Context(), e)
			},
		)
		return a.write(nil, func(w io.Writer) error {
			return reports.Checks(w, ordered.Each(results, func(r screen.Result) screen.Result {
				a.failed = a.failed || r.Verdict >= *failOn
				return r
			}), a.reportOptions(s.Matcher()))
		})
	}
	return cmd
}

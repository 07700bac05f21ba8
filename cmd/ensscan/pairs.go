package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/reports"
	"github.com/ensscan/ensscan/screen"
)

func (a *app) pairsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "pairs [FILE...]",
		Short: "List every pair of names that look alike, most alike first",
		Example: `  ensscan pairs names.csv --min-score 0.7 -o pairs.csv
  ensscan pairs --db names.db --min-level confusable --format jsonl`,
	}
	a.addInputFlags(cmd)
	a.addKeepFlag(cmd)
	a.addScreenFlags(cmd)
	a.addMemoryFlags(cmd)
	failOn := addFailOnFlag(cmd, screen.Never, "exit with status 1 at this verdict")
	top := a.addTopFlag(cmd, "pairs", 50)
	listed := addListFilter(cmd)
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		names, options, err := a.auditing(files)
		if err != nil {
			return err
		}
		return a.write(files, func(w io.Writer) error {
			pairs, err := audit.Pairs(cmd.Context(), names, options)
			if err != nil {
				return err
			}
			defer pairs.Close()
			if err := a.gate(&pairs.Summary, *failOn); err != nil {
				return err
			}
			if listed.isSet() {
				pairs.Keep(listed.takesPair)
			}
			a.noteCrowding(&pairs.Summary)
			o := a.reportOptions(options.Matcher)
			o.Top = top(o.Format)
			return reports.Pairs(w, pairs, o)
		})
	}
	return cmd
}

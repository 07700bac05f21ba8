package main

import (
	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
)

func (a *app) inspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inspect [NAME...]",
		Short: "Show every character and token of a name, and each profile's answer",
		Example: `  ensscan inspect Faß.eth
  ensscan inspect xn--80ak6aa92e.com --profile uts46 --format json`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(_ *cobra.Command, args []string) error {
			m, err := a.matcher(toRead)
			if err != nil {
				return err
			}
			describe := func(r input.Record) view.Inspection { return view.Inspect(m, r.Name) }
			return eachName(a, args, view.InspectionColumns(), describe)
		},
	}
	a.addInputFlags(cmd)
	a.addNameFlags(cmd)
	return cmd
}

package main

import (
	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/render/view"
)

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the versions of the program, of Unicode and of ENSIP-15",
		Example: "  ensscan version --format json",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return writeRecord(a, view.FactColumns(), view.CurrentVersion())
		},
	}
}

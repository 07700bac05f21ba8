package main

import (
	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
)

func (a *app) scriptsCommand() *cobra.Command {
	options := view.ScriptsOptions{Allow: view.AllowNFKC}
	cmd := &cobra.Command{
		Use:   "scripts [TEXT...]",
		Short: "Show a text's scripts, and the scripts that can spell a look-alike of it",
		Example: `  ensscan scripts circle
  ensscan scripts apple --allow profile --profile uts46 --list 20`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(_ *cobra.Command, args []string) error {
			describe := func(r input.Record) view.Scripts { return view.ScriptsOf(a.profile, r.Name, options) }
			return eachName(a, args, view.ScriptsColumns(), describe)
		},
	}
	a.addInputFlags(cmd)
	choice(cmd, cmd.Flags(), &options.Allow, "allow", "", "the characters that look-alikes may use", view.Allows()...)
	cmd.Flags().BoolVar(&options.Basic, "basic", false, "show the basic map, before the filter")
	cmd.Flags().IntVar(&options.List, "list", 3, "list `N` strings for each script")
	return cmd
}

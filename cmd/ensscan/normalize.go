package main

import (
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
)

func (a *app) normalizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "normalize [NAME...]",
		Short: "Normalize, beautify and hash names",
		Long: "Normalize names. White space around an argument is trimmed; names from a file stay raw. " +
			"No parent is added.",
		Example: `  ensscan normalize Nick.ETH --hash
  ensscan normalize bücher.de --profile uts46 --ascii
  ensscan normalize -i names.txt --format jsonl`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	a.addInputFlags(cmd)
	var options view.NormalizeOptions
	cmd.Flags().BoolVar(&options.Beautify, "beautify", false, "add the form for display")
	cmd.Flags().BoolVar(&options.Fragment, "fragment", false, "normalize part of a name, without the checks on labels")
	cmd.Flags().BoolVar(&options.Hash, "hash", false, "add the namehash, and the first label's labelhash")
	cmd.Flags().BoolVar(&options.ASCII, "ascii", false, "add the Punycode form, and fail if it does not fit DNS")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if err := options.Validate(); err != nil {
			return err
		}
		var failed atomic.Bool
		err := eachName(a, args, view.NormalizedColumns(), func(r input.Record) view.Normalized {
			result := view.Normalize(a.profile, r.Name, r.File == "", options)
			if result.Error != nil {
				failed.Store(true)
			}
			return result
		})
		a.failed = failed.Load()
		return err
	}
	return cmd
}

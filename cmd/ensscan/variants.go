package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

func (a *app) variantsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "variants NAME",
		Short: "List the look-alikes of a name that could be registered, most alike first",
		Example: `  ensscan variants wallet --registry names.csv
  ensscan variants apple.com --profile uts46 --limit 500 -o variants.csv`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	a.addMatchFlags(cmd)
	a.addRegistryFlag(cmd)
	a.addReaderFlags(cmd)
	a.addDBFlag(cmd)
	a.addFilterFlags(cmd)
	limit := cmd.Flags().Int("limit", 50, "list at most `N`, up to 100000")
	typos := cmd.Flags().Bool("typos", false, "also list up to --limit misspellings of the name")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *limit < 1 || *limit > 100_000 {
			return errors.New("--limit must be from 1 to 100000")
		}
		m, err := a.matcher(toRead)
		if err != nil {
			return err
		}
		indexes, err := a.indexes(m)
		if err != nil {
			return err
		}
		options := view.VariantOptions{
			Limit:    *limit,
			Typos:    *typos,
			MinLevel: a.minLevel,
			MinScore: float64(a.minScore),
		}
		variants := view.Variants(m, args[0], options)
		if len(args[0]) > 255 {
			a.note("the search is bounded, and may not reach the end of so long a name")
		}
		if err := view.MarkRegistered(cmd.Context(), variants, indexes); err != nil {
			return err
		}
		return writeRecords(a, view.VariantColumns(), ordered.Of(variants...))
	}
	return cmd
}

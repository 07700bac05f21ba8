package main

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
)

func (a *app) variantsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "variants [NAME...]",
		Short: "List the look-alikes of names that could be registered, most alike first",
		Example: `  ensscan variants wallet --registry names.csv
  ensscan variants -i brands.txt --profile uts46 --tlds com,net,co.uk --limit 500 -o variants.csv`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	a.addMatchFlags(cmd)
	a.addRegistryFlag(cmd)
	a.addInputFlags(cmd)
	a.addDBFlag(cmd)
	a.addFilterFlags(cmd)
	limit := cmd.Flags().Int("limit", 50, "list at most `N` for each name and suffix, up to 100000")
	tlds := cmd.Flags().StringSlice("tlds", nil, "also list the variants under each `SUFFIX`; give several with commas")
	typos := cmd.Flags().Bool("typos", false, "also list up to --limit misspellings of the name")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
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
		options.Suffixes, err = suffixesOf(m, *tlds)
		if err != nil {
			return err
		}
		a.reader.Protected = true
		variants := a.variantsOfEach(m, a.given(args, nil), options, indexes)
		if a.format != namesFormat {
			return writeRecords(a, view.VariantColumns(len(args) != 1 || len(a.inputs) > 0), variants)
		}
		names := ordered.Each(variants, func(v view.Variant) *confusables.Name { return m.Name(v.Name) })
		return a.write(nil, func(w io.Writer) error { return writeNames(w, names) })
	}
	return cmd
}

// suffixesOf normalizes the suffixes of --tlds, and leaves out repeats.
func suffixesOf(m *confusables.Matcher, given []string) (suffixes []string, err error) {
	for _, text := range given {
		suffix, err := m.Options().Profile.Normalize(strings.Trim(text, ". "))
		if err != nil || suffix == "" {
			return nil, fmt.Errorf("--tlds: %s is no valid suffix", safe.Quote(text))
		}
		if !slices.Contains(suffixes, suffix) {
			suffixes = append(suffixes, suffix)
		}
	}
	return suffixes, nil
}

func (a *app) variantsOfEach(
	m *confusables.Matcher, names iter.Seq2[input.Record, error], options view.VariantOptions, indexes []*registry.Index,
) iter.Seq2[view.Variant, error] {
	return ordered.MapChunks(names, 1, func(dst []view.Variant, chunk []input.Record) ([]view.Variant, error) {
		for _, record := range chunk {
			variants := view.Variants(m, record.Name, options)
			switch {
			case len(record.Name) > 255:
				a.note("the search is bounded, and may not reach the end of so long a name")
			case len(variants) == 0:
				a.note(safe.Quote(record.Name) + " has no variant that could be registered")
			}
			if err := view.MarkRegistered(a.cmd.Context(), variants, indexes); err != nil {
				return dst, err
			}
			dst = append(dst, variants...)
		}
		return dst, nil
	})
}

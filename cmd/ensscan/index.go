package main

import (
	"errors"
	"fmt"
	"iter"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

func (a *app) indexCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "index",
		Short: "Keep a durable index of registered names",
		Example: `  ensscan index add names.csv --db names.db
  ensscan index claim wallet --db postgres://ensscan@db.example/names`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("index needs one of add, claim, remove, stats and export")
		},
	}
	cmd.AddCommand(a.addCommand(), a.claimCommand(), a.removeCommand(), a.statsCommand(), a.exportCommand())
	for _, sub := range cmd.Commands() {
		_ = sub.MarkFlagRequired("db") // each declares it
	}
	return cmd
}

func (a *app) addCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add [FILE...]",
		Short: "Load names into the index, without screening them",
		Long: "Load names into the index, raw, creating it if need be. " +
			"A load that was interrupted can simply be run again.",
		Example: `  ensscan index add names.csv.gz --db names.db
  ensscan index add brands.txt --protected --db names.db`,
	}
	a.addInputFlags(cmd)
	a.addMatchFlags(cmd)
	a.addDBFlag(cmd)
	protected := cmd.Flags().Bool("protected", false, "mark the names as protected")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		m, err := a.matcher(toCreate)
		if err != nil {
			return err
		}
		var names iter.Seq2[registry.Entry, error]
		if *protected {
			names = registry.Protect(a.givenEntries(m, protectedList, nil, files))
		} else {
			names = a.givenEntries(m, registryList, nil, files)
		}
		added, err := a.db.Add(cmd.Context(), names)
		if err != nil {
			return fmt.Errorf("%w\nThe load stopped after %d new names, and can be run again", err, added)
		}
		given := a.reader.Stats.Names
		return writeRecord(a, view.FactColumns(), view.Load{Names: given, Added: added, Present: given - added})
	}
	return cmd
}

func (a *app) claimCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "claim NAME",
		Short: "Screen a name and store it if it passes, in one atomic step",
		Long: "Screen a name and, if its verdict is below --fail-on, store its normalized form. " +
			"The exit status is 0 only if it was stored.",
		Example:           "  ensscan index claim wallet --db names.db --fail-on review",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	a.addScreenFlags(cmd)
	a.addReaderFlags(cmd)
	failOn := addFailOnFlag(cmd, screen.Block, "refuse the name at this verdict")
	owner := cmd.Flags().String("owner", "", "record `OWNER` with the name")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := a.screener(toCreate)
		if err != nil {
			return err
		}
		// The claim is made only once the output is open, so that a bad -o cannot hide its outcome.
		return writeRecords(a, view.CheckColumns(), func(yield func(view.Check, error) bool) {
			claim, err := view.Claim(cmd.Context(), s, args[0], *owner, *failOn)
			a.failed = err != nil || !*claim.Stored
			yield(claim, err)
		})
	}
	return cmd
}

func (a *app) removeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "remove [NAME...]",
		Short: "Take names out of the index, exactly as spelled",
		Example: `  ensscan index remove wa11et --db names.db
  ensscan index remove -i expired.csv --db names.db`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			m, err := a.matcher(toChange)
			if err != nil {
				return err
			}
			removed, err := a.db.Remove(cmd.Context(), input.Entries(m, a.given(args, nil)))
			if err != nil {
				return err
			}
			given := len(args) + a.reader.Stats.Names
			counts := view.Unload{Names: given, Removed: removed, Absent: given - removed}
			return writeRecord(a, view.FactColumns(), counts)
		},
	}
	a.addInputFlags(cmd)
	a.addNameFlags(cmd)
	a.addDBFlag(cmd)
	return cmd
}

func (a *app) statsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "stats",
		Short:   "Show the size and settings of the index",
		Example: "  ensscan index stats --db names.db --format json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			m, err := a.matcher(toRead)
			if err != nil {
				return err
			}
			stats, err := a.db.Stats(cmd.Context())
			if err != nil {
				return err
			}
			return writeRecord(a, view.FactColumns(), view.StatsOf(stats, m.Options()))
		},
	}
	a.addDBFlag(cmd)
	return cmd
}

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export",
		Short: "List every name in the index",
		Long: "List every name in the index, in no particular order. " +
			"JSON and JSON Lines load back whole with index add.",
		Example: `  ensscan index export --db names.db -o names.jsonl
  ensscan index add names.jsonl --db copy.db`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if _, err := a.matcher(toRead); err != nil {
				return err
			}
			index := (*store.Index)(a.db)
			describe := func(r store.Record) view.Export {
				if index.Schema() < store.SchemaVersion {
					r = index.Prepare(r).Record
				}
				return view.ExportOf(r)
			}
			records := index.All(cmd.Context(), store.Selection{})
			return writeRecords(a, view.ExportColumns(), ordered.Each(records, describe))
		},
	}
	a.addDBFlag(cmd)
	return cmd
}

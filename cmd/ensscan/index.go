package main

import (
	"context"
	"errors"
	"math"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/asked"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/store"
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

func (a *app) claimCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "claim NAME",
		Short: "Screen a name and store it if it passes, in one atomic step",
		Long: "Screen a name and, if its verdict is below --fail-on, store its normalized form. " +
			"The exit status is 0 only if it was stored.\n" +
			"A claim that gets review opens a case. If --fail-on review held it back, ensscan review allow stores it.",
		Example:           "  ensscan index claim wallet --db names.db --fail-on review",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	a.addScreenFlags(cmd)
	a.addReaderFlags(cmd)
	failOn := addFailOnFlag(cmd, screen.Block, "refuse the name at this verdict")
	owner := cmd.Flags().String("owner", "", "record `OWNER` with the name")
	expiry := cmd.Flags().String("expiry", "", "record that the registration ends on `DATE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := a.screener(toCreate)
		if err != nil {
			return err
		}
		entry, err := asked.Claim(s.Matcher(), args[0], *owner, *expiry)
		if err != nil {
			return err
		}
		// The claim is made only once the output is open, so that a bad -o cannot hide its outcome.
		return writeRecords(a, view.CheckColumns(), func(yield func(view.Check, error) bool) {
			result, stored, err := s.Claim(cmd.Context(), entry, *failOn)
			a.failed = !stored
			yield(view.ClaimOf(result, stored), err)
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
	}
	a.addInputFlags(cmd)
	a.addNameFlags(cmd)
	a.addDBFlag(cmd)
	reserved := cmd.Flags().Bool("reserved", false, "take out reserved words, and not names")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		m, err := a.matcher(toChange)
		if err != nil {
			return err
		}
		a.reader.Protected = *reserved
		entries := input.Entries(m, a.given(args, nil))
		var removed int
		if *reserved {
			removed, err = withWords(cmd.Context(), m, entries, (*store.Index)(a.db).Release)
		} else {
			removed, err = a.db.Remove(cmd.Context(), entries)
		}
		if err != nil {
			return err
		}
		given := len(args) + a.reader.Stats.Names
		return writeRecord(a, view.FactColumns(), view.Unload{Names: given, Removed: removed, Absent: given - removed})
	}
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
			described := view.StatsOf(stats, m.Options())
			described.Sync = view.SyncedOf(a.history)
			if err := countDesk(cmd.Context(), (*store.Index)(a.db), &described); err != nil {
				return err
			}
			return writeRecord(a, view.FactColumns(), described)
		},
	}
	a.addDBFlag(cmd)
	return cmd
}

func countDesk(ctx context.Context, index *store.Index, stats *view.Stats) error {
	reserved, err := index.Reserved(ctx)
	stats.Reserved, stats.Cases = len(reserved), map[store.State]int{}
	for _, state := range store.States {
		if err == nil {
			stats.Cases[state], err = index.CountCases(ctx, []store.State{state}, store.Filter{}, math.MaxInt32)
		}
	}
	return err
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
)

func (a *app) addCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add [FILE...]",
		Short: "Load names into the index, without screening them",
		Long: "Load names, or all that index export wrote, into the index, creating it if need be. " +
			"A load that was interrupted can simply be run again.",
		Example: `  ensscan index add names.csv.gz --db names.db
  ensscan index add brands.txt --protected --db names.db
  ensscan index add words.txt --reserved --db names.db`,
	}
	a.addInputFlags(cmd)
	a.addMatchFlags(cmd)
	a.addDBFlag(cmd)
	protected := cmd.Flags().Bool("protected", false, "mark the names as protected")
	reserved := cmd.Flags().Bool("reserved", false, "take the entries as reserved words, and not as names")
	cmd.MarkFlagsMutuallyExclusive("protected", "reserved")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if err := a.adoptSettings(slices.Concat(files, a.inputs)); err != nil {
			return err
		}
		m, err := a.matcher(toCreate)
		if err != nil {
			return err
		}
		var load view.Load
		switch ctx := cmd.Context(); {
		case *reserved:
			words := a.givenEntries(m, protectedList, nil, files)
			load.Added, err = withWords(ctx, m, words, (*store.Index)(a.db).Reserve)
		case *protected:
			load, err = a.load(ctx, registry.Protect(a.givenEntries(m, protectedList, nil, files)))
		default:
			load, err = a.load(ctx, a.givenEntries(m, registryList, nil, files))
		}
		if err != nil {
			return err
		}
		load.Names, load.Present = a.reader.Stats.Names, a.reader.Stats.Names-load.Added
		return writeRecord(a, view.FactColumns(), load)
	}
	return cmd
}

// adoptSettings takes the profile and the parent of the first export as if they had been given, unless others are.
func (a *app) adoptSettings(files []string) error {
	if len(files) == 0 && !isTerminal(os.Stdin) {
		files = []string{input.Stdin}
	}
	for _, path := range files {
		settings := a.reader.ExportSettings(path)
		if settings == nil {
			continue
		}
		a.newParent = settings.Parent
		if a.cmd.Flags().Changed("profile") {
			return nil
		}
		return a.cmd.Flags().Set("profile", settings.Profile)
	}
	return nil
}

// load stores names, and the extras of an export among them.
func (a *app) load(ctx context.Context, names entrySeq) (view.Load, error) {
	extras := store.Import{Index: (*store.Index)(a.db)}
	a.reader.Extra = func(extra []byte) error { return extras.Add(ctx, extra) }
	added, err := a.db.Add(ctx, names)
	if err == nil {
		err = a.finishImport(ctx, &extras)
	}
	if err != nil {
		return view.Load{}, fmt.Errorf("%w\nThe load stopped after %d new names, and can be run again", err, added)
	}
	return view.Load{Added: added, Cases: extras.Cases, Reserved: extras.Reserved}, nil
}

func (a *app) finishImport(ctx context.Context, extras *store.Import) error {
	note, err := extras.Finish(ctx, a.reader.Stats.Names)
	if note != "" {
		a.note(note)
	}
	pairs := extras.Pairs()
	if err != nil || pairs == nil {
		return err
	}
	closeErr := a.db.Close()
	return errors.Join(closeErr, a.open(registry.Options{Pairs: pairs}))
}

// withWords reserves or releases the words of a list, and returns how many that changed.
func withWords(
	ctx context.Context, m *confusables.Matcher, list entrySeq, change func(context.Context, []string) (int, error),
) (int, error) {
	words, err := reservedWords(m, list)
	if err != nil {
		return 0, err
	}
	return change(ctx, words)
}

package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/postgres"
	"github.com/ensscan/ensscan/registry/sqlite"
)

type matchFlags struct {
	parent, pairsFile, dbAddress string
	labels                       bool
	// newParent is that of a sync or an export. It stands in for --parent, unless that is given.
	newParent string
	// history is that of the index when it was opened, if it has been synced.
	history *store.History
}

func (a *app) addNameFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&a.parent, "parent", "eth", "the `NAME` that input without a dot is under; . for none")
	cmd.Flags().BoolVar(&a.labels, "labels", false, "take every entry as one label, even if it holds a dot")
}

func (a *app) addMatchFlags(cmd *cobra.Command) {
	a.addNameFlags(cmd)
	const usage = "add the look-alike pairs in `FILE`, one a line, as in \"5 ; s\""
	cmd.Flags().StringVar(&a.pairsFile, "lookalikes", "", usage)
}

func (a *app) addDBFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&a.dbAddress, "db", "", "the index: a SQLite `PATH` or a postgres:// URL")
}

// access is what a command may do to the index.
type access uint8

const (
	toRead   access = iota // it never writes, whatever the pairs or the release
	toChange               // it may rebuild the keys, and store other pairs
	toCreate
)

// matcher returns how names are read. With --db it opens the index, which supplies what the flags leave out.
func (a *app) matcher(purpose access) (*confusables.Matcher, error) {
	flags := a.cmd.Flags()
	options := registry.Options{Create: purpose == toCreate, ReadOnly: purpose == toRead, Labels: a.labels}
	if flags.Changed("parent") {
		options.Parent = cmp.Or(a.parent, ".")
	}
	options.Parent = cmp.Or(options.Parent, a.newParent)
	if a.pairsFile != "" {
		list, err := input.Text(a.pairsFile)
		if err != nil {
			return nil, err
		}
		options.Pairs, err = confusables.ParsePairs(list)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", a.pairsFile, err)
		}
	}
	if !flags.Changed("db") {
		return confusables.NewMatcher(confusables.Options{
			Profile: a.profile,
			Parent:  options.Parent,
			Labels:  a.labels,
			Pairs:   options.Pairs,
		})
	}
	if flags.Changed("profile") {
		options.Profile = &a.profile
	}
	if err := a.open(options); err != nil {
		return nil, err
	}
	return a.db.Matcher(), nil
}

// open opens the index of --db.
func (a *app) open(options registry.Options) error {
	rebuilt := 0
	options.Rebuilding = func(names int) {
		rebuilt = names
		a.progress.Show("rebuilding keys, names done:", int64(names), 0)
	}
	open := sqlite.Open
	isKeywords := strings.Contains(a.dbAddress, "password=") || strings.HasPrefix(a.dbAddress, "host=")
	switch scheme, _, isURL := strings.Cut(a.dbAddress, "://"); {
	case isURL && (scheme == "postgres" || scheme == "postgresql"):
		open = postgres.Open
	case isURL || isKeywords || a.dbAddress == "":
		return errors.New("--db takes a file's path or a postgres:// URL")
	}
	var err error
	a.db, err = open(a.cmd.Context(), a.dbAddress, options)
	if err != nil {
		return err
	}
	if rebuilt > 0 {
		const format = "the release or the custom pairs had changed, so the keys of the index's %d names were rebuilt"
		a.note(fmt.Sprintf(format, rebuilt))
	}
	if change := (*store.Index)(a.db).PairsChange(); change != "" {
		a.note(change)
	}
	a.history, err = (*store.Index)(a.db).History(a.cmd.Context())
	if why := a.history.Incomplete(); why != "" && a.cmd.Name() != "sync" {
		a.note(why)
	}
	return err
}

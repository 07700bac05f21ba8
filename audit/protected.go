package audit

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
)

func (a *auditor) protect(entries []registry.Entry) {
	options := match.Options{Model: (*model.Model)(a.Model), Lures: a.Policy.Lures, Reserved: a.Reserved}
	a.protected = match.Compile(a.parser, entries, options)
}

// protectFromInput protects the audited entries that have a protection. Any of them may have come last,
// so if one is new to the protected set, every name is examined again.
func (a *auditor) protectFromInput(ctx context.Context) error {
	entries := a.protectedInInput()
	entries = append(entries, a.protectedByHash(entries)...)
	isNew := func(e registry.Entry) bool {
		n := a.parser.Parse(e.Spelling)
		listing := a.protected.ListingOf(n)
		isListed := listing != nil && listing.Name.Registration() == n.Registration()
		return !isListed || listing.Entry.Protection < e.Protection
	}
	if !slices.ContainsFunc(entries, isNew) {
		return nil
	}
	for _, listing := range a.protected.Listings() {
		entries = append(entries, listing.Entry)
	}
	a.protect(entries)
	return a.examineAgain(ctx)
}

func (a *auditor) examineAgain(ctx context.Context) error {
	var workers errgroup.Group
	workers.SetLimit(a.cores)
	for _, b := range a.batches {
		workers.Go(func() error { return a.examine(ctx, b) })
	}
	return workers.Wait()
}

func (a *auditor) protectedInInput() []registry.Entry {
	var entries []registry.Entry
	for _, b := range a.batches {
		for i := range b.rows {
			if b.source(i).protection != registry.Unprotected {
				entries = append(entries, b.entry(i))
			}
		}
	}
	for _, merged := range a.merged {
		if merged.Protected() {
			entries = append(entries, merged.Entry)
		}
	}
	return entries
}

// protectedByHash returns the audited names whose hashes are protected. An index would merge the two.
func (a *auditor) protectedByHash(inInput []registry.Entry) []registry.Entry {
	protections := map[normalize.Hash]registry.Protection{}
	note := func(e *registry.Entry) {
		if n := a.parser.Parse(e.Spelling); n.Status() == name.Unknown {
			node := store.Namehash(n.ID())
			protections[node] = max(protections[node], e.Protection)
		}
	}
	for i := range inInput {
		note(&inInput[i])
	}
	for _, listing := range a.protected.Listings() {
		note(&listing.Entry)
	}
	if len(protections) == 0 {
		return nil
	}
	var entries []registry.Entry
	for _, b := range a.batches {
		for i := range b.rows {
			n := a.parser.Parse(b.spelling(i))
			if protection, ok := protections[store.Namehash(n.ID())]; ok {
				entries = append(entries, registry.Entry{Spelling: n.Spelling, Protection: protection})
			}
		}
	}
	return entries
}

func (a *auditor) listedEntries() entrySeq {
	return func(yield func(registry.Entry, error) bool) {
		for _, listing := range a.protected.Listings() {
			e := listing.Entry
			e.HashMismatch = false
			if !yield(e, nil) {
				return
			}
		}
	}
}

// ownedRow is a row that is a protected name.
type ownedRow struct {
	owns string
	row  rowID
	// isNormalized is true if it is the very name that is owned, and not only listed as another spelling of that.
	isNormalized bool
}

// findOwners picks the row that is reported for each protected name: an audited one if there is any.
func (a *auditor) findOwners() {
	var all []ownedRow
	for _, b := range a.batches {
		all = append(all, b.owned...)
	}
	all = slices.DeleteFunc(all, func(o ownedRow) bool { return a.isDuplicate(o.row) })
	slices.SortFunc(all, func(x, y ownedRow) int {
		if x.owns != y.owns {
			return cmp.Compare(x.owns, y.owns)
		}
		byRole := cmp.Compare(a.roleOf(x.row), a.roleOf(y.row))
		return cmp.Or(byRole, first(x.isNormalized, y.isNormalized), a.compareRows(x.row, y.row))
	})
	a.owners = make(map[string]rowID, len(all))
	for _, o := range slices.Backward(all) {
		a.owners[o.owns] = o.row
	}
}

package audit

import (
	"cmp"
	"context"
	"sync"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/sorting"
	"github.com/ensscan/ensscan/registry"
)

// protect compiles the protected names, with those among the audited entries.
func (a *auditor) protect(ctx context.Context) error {
	byHash, err := a.protectedByHash(ctx)
	options := match.Options{Model: (*model.Model)(a.Model), Lures: a.Policy.Lures, Reserved: a.Reserved}
	a.protected = match.Compile(a.parser, append(a.input.protected, byHash...), options)
	a.input.protected = nil
	return err
}

// protectedByHash returns the audited names whose hashes are protected. An index would merge the two.
func (a *auditor) protectedByHash(ctx context.Context) ([]registry.Entry, error) {
	protections := map[store.Digest]registry.Protection{}
	for _, e := range a.input.protected {
		if n := a.parser.Parse(e.Spelling); n.Status() == name.Unknown {
			protections[nodeOf(n)] = max(protections[nodeOf(n)], e.Protection)
		}
	}
	var entries []registry.Entry
	for _, b := range a.rows.batches {
		if len(protections) == 0 || b.role != audited {
			continue
		}
		rows, err := a.rows.rowsOf(b)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		for _, r := range rows {
			n := a.parser.Parse(r.spelling())
			if protection, ok := protections[nodeOf(n)]; ok {
				entries = append(entries, registry.Entry{Spelling: n.Spelling, Protection: protection})
			}
		}
	}
	return entries, nil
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

// owners holds the row that is reported for each protected name, by the ID that it owns.
type owners struct {
	mu   sync.Mutex
	byID map[string]owner
}

type owner struct {
	Name
	row  rowID
	role role
	// isNormalized is true if it is the very name that is owned, and not only listed as another spelling of that.
	isNormalized bool
}

// offer takes a row that is a protected name, or a later verdict of one. An audited row is preferred.
func (os *owners) offer(o *outcome) {
	offered := owner{o.Name, o.row, o.role, o.isOwned}
	os.mu.Lock()
	defer os.mu.Unlock()
	if held, ok := os.byID[o.owns]; ok && held.row != o.row {
		byRole := cmp.Compare(held.role, offered.role)
		bySpelling := sorting.First(held.isNormalized, offered.isNormalized)
		if cmp.Or(byRole, bySpelling, compareSpelling(&held.Entry, &o.Entry)) < 0 {
			return
		}
	}
	if os.byID == nil {
		os.byID = map[string]owner{}
	}
	os.byID[o.owns] = offered
}

// protectedAnchor is protected also if it is only the normalized form of a listed name.
func (a *auditor) protectedAnchor(owns string) Name {
	anchor := a.owners.byID[owns].Name
	anchor.Protection = max(anchor.Protection, a.protected.Owner(owns).Entry.Protection)
	return anchor
}

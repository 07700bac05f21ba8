package store

import (
	"context"
	"slices"
	"time"

	"github.com/ensscan/ensscan/internal/name"
)

// Claim is a step in which one name may be registered. No claim with one of that name's keys can enter it,
// and no change to its cases.
type Claim struct {
	Tx
	// Near is what a look-up of the name finds.
	Near Found

	index *Index
	name  *name.Name
}

// Claim runs step as a claim for a name. It may do so more than once.
func (x *Index) Claim(ctx context.Context, n *name.Name, step func(*Claim) error) error {
	cases := CaseDigests(n, false)
	toStore := x.Prepare(Record{Spelling: n.ToRegister().Spelling})
	locks := slices.Concat(sortedKeys(n.AppendSearchKeys(nil)), toStore.Keys, CaseLocks(cases...))
	slices.Sort(locks)
	return x.Update(ctx, slices.Compact(locks), func(tx Tx) error {
		near, err := tx.Lookup(ctx, Probe{x.LabelProbes(n), cases})
		switch {
		case err != nil:
			return err
		case x.revision != nil && *x.revision != near.Revision:
			return ErrRevised
		}
		return step(&Claim{tx, near, x, n})
	})
}

// Register stores the normalized form of the name with the facts of an entry, and reports whether it did.
// It takes the place of a lapsed record, and of no other.
func (c *Claim) Register(ctx context.Context, e Entry) (bool, error) {
	normalized := c.name.ToRegister()
	if normalized.Status() != name.Normalized {
		return false, nil
	}
	e.Spelling = normalized.Spelling
	item := c.index.Prepare(RecordOf(e))
	if err := c.index.removeLapsedSpellings(ctx, c.Tx, &item, c.Near.Records); err != nil {
		return false, err
	}
	replaced := false
	added, err := c.index.Write(ctx, c.Tx, []*Item{&item}, func(old, given *Record) {
		if !old.Lapsed(time.Now()) {
			old.Merge(given)
			return
		}
		given.ID = old.ID
		*old = *given
		replaced = true
	})
	return replaced || added > 0, err
}

// removeLapsedSpellings removes the lapsed records that spell a claimed name in another case.
// Screening merges them with it, so their old expiry would make it lapse at once.
func (x *Index) removeLapsedSpellings(ctx context.Context, tx Tx, claimed *Item, near []Record) error {
	var lapsed []*Item
	for _, r := range near {
		if r.Digest == claimed.Digest || !r.Lapsed(time.Now()) {
			continue
		}
		if x.parser.Parse(r.Spelling).Registration() == x.parser.Parse(claimed.Spelling).Registration() {
			lapsed = append(lapsed, &Item{Record: r})
		}
	}
	if len(lapsed) == 0 {
		return nil
	}
	_, err := x.Delete(ctx, tx, x.Distinct(lapsed))
	return err
}

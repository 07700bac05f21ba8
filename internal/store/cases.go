package store

import (
	"context"
	"iter"
	"maps"
	"slices"

	"github.com/ensscan/ensscan/internal/name"
)

// firstSchemaWithCases is the version that added cases and reserved words.
const firstSchemaWithCases = 3

// readDesk runs read, unless the index is of a schema that has no desk, and so nothing on it.
func (x *Index) readDesk(ctx context.Context, read func(Desk) error) error {
	if x.state.schema < firstSchemaWithCases {
		return nil
	}
	return x.backend.Read(ctx, read)
}

// Case returns the first of some cases that there is, or nil.
func (x *Index) Case(ctx context.Context, digests ...Digest) (*Case, error) {
	var found map[Digest]*Case
	err := x.readDesk(ctx, func(desk Desk) (err error) {
		found, err = CasesByDigest(ctx, desk, digests)
		return err
	})
	for _, digest := range digests {
		if c := found[digest]; c != nil {
			return c, err
		}
	}
	return nil, err
}

// CaseOf returns the case of a name, or nil. Of a spelling that has one of its own, it returns that.
func (x *Index) CaseOf(ctx context.Context, spelling name.Spelling) (*Case, error) {
	digests := CaseDigests(x.parser.Parse(spelling), false)
	slices.Reverse(digests)
	return x.Case(ctx, digests...)
}

// CasesByDigest is [Desk.Cases] as a map.
func CasesByDigest(ctx context.Context, desk Desk, digests []Digest) (map[Digest]*Case, error) {
	cases, err := desk.Cases(ctx, digests)
	byDigest := make(map[Digest]*Case, len(cases))
	for _, c := range cases {
		byDigest[c.Digest()] = c
	}
	return byDigest, err
}

// Rulings is [Desk.Rulings].
func (x *Index) Rulings(ctx context.Context, digests []Digest) (rulings []Ruling, err error) {
	err = x.readDesk(ctx, func(desk Desk) (err error) {
		rulings, err = desk.Rulings(ctx, digests)
		return err
	})
	return rulings, err
}

// Page is some cases, the most dangerous first.
type Page struct {
	Cases []*Case
	// Next is where the next page starts after, or nil if there is none.
	Next *Place
}

// Page returns up to limit of the cases in some distinct states that a filter takes, past a place.
func (x *Index) Page(ctx context.Context, states []State, filter Filter, after Place, limit int) (Page, error) {
	var page Page
	err := x.readDesk(ctx, func(desk Desk) error {
		page = Page{}
		var places []Place
		for _, state := range states {
			inState, err := desk.Places(ctx, state, filter, after, limit+1)
			if err != nil {
				return err
			}
			places = append(places, inState...)
		}
		slices.SortFunc(places, Place.Compare)
		if len(places) > limit {
			places = places[:limit]
			page.Next = &places[limit-1]
		}
		digests := make([]Digest, len(places))
		for i, place := range places {
			digests[i] = place.digest()
		}
		found, err := CasesByDigest(ctx, desk, digests)
		for _, digest := range slices.Compact(digests) {
			// It may have been decided since its place was read.
			if c := found[digest]; c != nil && slices.Contains(states, c.State) {
				page.Cases = append(page.Cases, c)
			}
		}
		return err
	})
	return page, err
}

// Listed yields the cases of every Page.
func (x *Index) Listed(ctx context.Context, states []State, filter Filter) iter.Seq2[*Case, error] {
	return func(yield func(*Case, error) bool) {
		for after := new(Place); after != nil; {
			page, err := x.Page(ctx, states, filter, *after, casePage)
			if !yieldAll(yield, page.Cases, err) {
				return
			}
			after = page.Next
		}
	}
}

// yieldAll yields an error, or else some cases, and reports whether to go on.
func yieldAll(yield func(*Case, error) bool, cases []*Case, err error) bool {
	if err != nil {
		yield(nil, err)
		return false
	}
	return !slices.ContainsFunc(cases, func(c *Case) bool { return !yield(c, nil) })
}

// CountCases counts the cases in some distinct states that a filter takes, and stops at a limit.
func (x *Index) CountCases(ctx context.Context, states []State, filter Filter, limit int) (int, error) {
	total := 0
	err := x.readDesk(ctx, func(desk Desk) error {
		total = 0
		for _, state := range states {
			count, err := desk.Count(ctx, state, filter, limit-total)
			if err != nil {
				return err
			}
			total += count
		}
		return nil
	})
	return total, err
}

// AllCases yields every case, or only those with a ruling, in the order of their digests.
func (x *Index) AllCases(ctx context.Context, onlyRuled bool) iter.Seq2[*Case, error] {
	return func(yield func(*Case, error) bool) {
		for after := (Digest{}); ; {
			var cases []*Case
			err := x.readDesk(ctx, func(desk Desk) (err error) {
				cases, err = desk.CasesAfter(ctx, after, onlyRuled)
				return err
			})
			if !yieldAll(yield, cases, err) || len(cases) < casePage {
				return
			}
			after = cases[len(cases)-1].Digest()
		}
	}
}

// AddCases stores the cases of another index in one step, and merges them into those that are there.
func (x *Index) AddCases(ctx context.Context, cases []*Case) error {
	given := map[Digest]*Case{}
	for _, c := range cases {
		if earlier := given[c.Digest()]; earlier != nil {
			c = MergeCases(earlier, c)
		}
		given[c.Digest()] = c
	}
	digests := slices.SortedFunc(maps.Keys(given), Digest.Compare)
	return x.Update(ctx, CaseLocks(digests...), func(tx Tx) error {
		stored, err := CasesByDigest(ctx, tx.Desk(), digests)
		if err != nil {
			return err
		}
		changes := make([]Change, len(digests))
		for i, digest := range digests {
			changes[i] = Change{stored[digest], given[digest]}
			if stored[digest] != nil {
				changes[i].After = MergeCases(stored[digest], given[digest])
			}
		}
		return tx.Desk().Put(ctx, changes)
	})
}

// Reserved returns the reserved words, in order.
func (x *Index) Reserved(ctx context.Context) (words []string, err error) {
	err = x.readDesk(ctx, func(desk Desk) (err error) {
		words, err = desk.Reserved(ctx)
		return err
	})
	slices.Sort(words)
	return words, err
}

// Reserve stores some reserved words, and returns how many were new.
func (x *Index) Reserve(ctx context.Context, words []string) (int, error) {
	return x.changeWords(ctx, words, Desk.Reserve)
}

// Release removes some reserved words, and returns how many were there.
func (x *Index) Release(ctx context.Context, words []string) (int, error) {
	return x.changeWords(ctx, words, Desk.Release)
}

type wordChange func(Desk, context.Context, []string) (int, error)

func (x *Index) changeWords(ctx context.Context, words []string, change wordChange) (changed int, err error) {
	words = slices.Compact(slices.Sorted(slices.Values(words)))
	err = x.Update(ctx, nil, func(tx Tx) (err error) {
		changed, err = change(tx.Desk(), ctx, words)
		if err != nil || changed == 0 {
			return err
		}
		return tx.Revise(ctx)
	})
	return changed, err
}

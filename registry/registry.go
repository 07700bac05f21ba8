// Package registry is the index of known names: it finds the few that a name
// could be mistaken for, among millions.
//
// [New] gives one in memory. The sqlite and postgres subpackages open durable
// ones, and a program links only the driver that it imports.
package registry

import (
	"cmp"
	"context"
	"iter"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// Errors for [errors.Is].
var (
	// ErrStale means that the index was rebuilt under an open Index, whose keys no longer fit.
	ErrStale = store.ErrStale
	// ErrNewerSchema and ErrForeign refuse a database, which is left untouched.
	ErrNewerSchema = store.ErrNewerSchema
	ErrForeign     = store.ErrForeign
	// ErrNoIndex means that there is nothing to open, and Options.Create was not set.
	ErrNoIndex = store.ErrNoIndex
)

// Index is a set of names. It is safe for concurrent use.
type Index store.Index

func (x *Index) core() *store.Index { return (*store.Index)(x) }

// defaultMatcher is what a nil matcher means. It is shared, so that indexes made with nil fit one screener.
var defaultMatcher confusables.Matcher

// New returns an empty index in memory. A nil matcher means the default.
func New(m *confusables.Matcher) *Index { return (*Index)(store.NewMemory(cmp.Or(m, &defaultMatcher))) }

// Matcher returns the matcher that the index reads names with.
func (x *Index) Matcher() *confusables.Matcher { return x.core().Matcher() }

// Close releases the database.
func (x *Index) Close() error { return x.core().Backend().Close() }

// Add stores entries and returns how many were new. A name that is already there keeps its spelling, and gains
// protection, an earlier date, a later expiry, a first owner, or its text if it was known only by its hash.
// Each batch is one atomic step, so an interrupted load can be run again.
func (x *Index) Add(ctx context.Context, entries iter.Seq2[Entry, error]) (int, error) {
	return x.core().Add(ctx, ordered.Each(entries, store.RecordOf))
}

// Remove deletes the entries' names, exactly as spelled, and returns how many were there.
func (x *Index) Remove(ctx context.Context, entries iter.Seq2[Entry, error]) (int, error) {
	return x.core().Remove(ctx, ordered.Each(entries, store.RecordOf))
}

// Found is the answer to [Index.Lookup].
type Found struct {
	Entries []Entry
	// Revision changes whenever the protected entries do.
	Revision int64
}

// Lookup returns every entry that is at least similar to n or to a name that it is under,
// its own if that is stored as a hash, and a few that only share a key. For a nil n it returns only the revision.
// An entry of more than 4 KiB is left out if n has less than 1 KiB.
func (x *Index) Lookup(ctx context.Context, n *confusables.Name) (Found, error) {
	if n == nil {
		found, err := x.core().Lookup(ctx, store.Probe{})
		return Found{Revision: found.Revision}, err
	}
	found, err := x.core().Near(ctx, (*name.Name)(n))
	return Found{store.AppendEntries(nil, found.Records), found.Revision}, err
}

// Candidates returns the entries of [Index.Lookup], and every protected one whose first label a label of n looks
// like or is one edit from. Package screen finds protected names in more ways.
func (x *Index) Candidates(ctx context.Context, n *confusables.Name) ([]Entry, error) {
	found, err := x.core().Lookup(ctx, store.Probe{Keys: x.core().LabelProbes((*name.Name)(n))})
	return store.AppendEntries(nil, found.Records), err
}

// AddIf stores the normalized form of a valid entry if accept approves of its
// candidates, as one atomic step: no name that shares a key with it can be added
// this way in between. It reports whether it stored the name. accept may be called more than once.
func (x *Index) AddIf(ctx context.Context, e Entry, accept func(candidates []Entry) bool) (bool, error) {
	typed := (*name.Name)(x.Matcher().Read(e.Spelling))
	stored := false
	err := x.core().Claim(ctx, typed, func(claim *store.Claim) (err error) {
		stored = false
		if accept(store.AppendEntries(nil, claim.Near.Records)) {
			stored, err = claim.Register(ctx, e)
		}
		return err
	})
	return stored && err == nil, err
}

// All yields every entry, in no particular order.
func (x *Index) All(ctx context.Context) iter.Seq2[Entry, error] {
	return ordered.Each(x.core().All(ctx, store.Selection{}), store.Record.Entry)
}

// Protected yields the protected entries, in no particular order.
func (x *Index) Protected(ctx context.Context) iter.Seq2[Entry, error] {
	return ordered.Each(x.core().All(ctx, store.Selection{OnlyProtected: true}), store.Record.Entry)
}

// Ping reports whether the index can answer.
func (x *Index) Ping(ctx context.Context) error {
	_, err := x.core().Lookup(ctx, store.Probe{Keys: []int64{0}})
	return err
}

// Stats describes an index.
type Stats struct {
	Names, Protected, Keys int64
	// Bytes is its size in the database; zero in memory.
	Bytes         int64
	SchemaVersion int
	// Fingerprint covers everything that shapes keys; empty in memory.
	Fingerprint string
}

// Stats counts the index, which takes a pass over it.
func (x *Index) Stats(ctx context.Context) (Stats, error) {
	c, err := x.core().Backend().Count(ctx)
	return Stats{c.Names, c.Protected, c.Keys, c.Bytes, x.core().Schema(), x.core().Fingerprint()}, err
}

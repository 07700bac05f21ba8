// Package registry is the index of known names: it finds the few that a name
// could be mistaken for, among millions.
//
// [New] gives one in memory. The sqlite and postgres subpackages open durable
// ones, and a program links only the driver that it imports.
package registry

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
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
type Index struct {
	matcher     *confusables.Matcher
	backend     store.Backend
	fingerprint string
}

// defaultMatcher is what a nil matcher means. It is shared, so that indexes made with nil fit one screener.
var defaultMatcher confusables.Matcher

// New returns an empty index in memory. A nil matcher means the default.
func New(m *confusables.Matcher) *Index {
	return &Index{matcher: cmp.Or(m, &defaultMatcher), backend: newMemory()}
}

// Matcher returns the matcher that the index reads names with.
func (x *Index) Matcher() *confusables.Matcher { return x.matcher }

// Close releases the database.
func (x *Index) Close() error { return x.backend.Close() }

// Candidates returns every entry that is at least similar to name, every
// protected one that a label of name imitates, and a few that only share a key.
func (x *Index) Candidates(ctx context.Context, name *confusables.Name) ([]Entry, error) {
	records, err := x.backend.Lookup(ctx, x.fingerprint, x.probes(name))
	return entriesOf(records), err
}

func (x *Index) probes(name *confusables.Name) []int64 {
	keys := name.Keys(nil)
	if x.backend.MayHoldProtected() {
		keys = x.appendLabelProbes(keys, name)
	}
	return sortedKeys(keys)
}

func sortedKeys(keys []uint64) []int64 {
	signed := make([]int64, len(keys))
	for i, key := range keys {
		signed[i] = int64(key)
	}
	slices.Sort(signed)
	return slices.Compact(signed)
}

// AddIf stores the normalized form of a valid entry if accept approves of its
// candidates, as one atomic step: no name that shares a key with it can be added
// this way in between. It reports whether it stored the name. accept may be called more than once.
func (x *Index) AddIf(ctx context.Context, e Entry, accept func(candidates []Entry) bool) (bool, error) {
	typed := x.matcher.Read(e.Spelling)
	e.Text = typed.Normalized()
	name := x.matcher.Read(e.Spelling)
	batch := store.Batch{Records: []store.Record{e.record(name)}}
	batch.Keys = x.appendKeys(nil, name, &batch.Records[0])
	batch.Sort()
	added := 0
	err := x.backend.Update(ctx, x.fingerprint, sortedKeys(name.Keys(typed.Keys(nil))), func(tx store.Tx) error {
		added = 0
		records, err := tx.Lookup(ctx, x.probes(typed))
		if err == nil && accept(entriesOf(records)) && name.Status() == confusables.Normalized {
			added, err = tx.Put(ctx, &batch)
		}
		return err
	})
	return err == nil && added > 0, err
}

// All yields every entry, in no particular order.
func (x *Index) All(ctx context.Context) iter.Seq2[Entry, error] {
	return x.scan(ctx, store.Unprotected)
}

// Protected yields the protected entries, in no particular order.
func (x *Index) Protected(ctx context.Context) iter.Seq2[Entry, error] {
	return x.scan(ctx, store.ProtectedName)
}

func (x *Index) scan(ctx context.Context, least store.Protection) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		stop := errors.New("stopped")
		err := x.backend.Scan(ctx, least, func(r store.Record) error {
			if !yield(entryOf(&r), nil) {
				return stop
			}
			return nil
		})
		if err != nil && !errors.Is(err, stop) {
			yield(Entry{}, err)
		}
	}
}

// Ping reports whether the index can answer.
func (x *Index) Ping(ctx context.Context) error {
	_, err := x.backend.Lookup(ctx, x.fingerprint, []int64{0})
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
	c, err := x.backend.Count(ctx)
	return Stats{c.Names, c.Protected, c.Keys, c.Bytes, store.SchemaVersion, x.fingerprint}, err
}

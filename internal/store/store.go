// Package store is the index under package registry: what a record is, what a driver does, and the rules that are
// the same for every driver.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
)

// SchemaVersion is the version of the tables that this release writes.
const SchemaVersion = 3

// The errors that the registry package exports.
var (
	ErrStale       = errors.New("another process has rebuilt the index with other keys; open it again")
	ErrNewerSchema = errors.New("the index was written by a newer ensscan")
	ErrForeign     = errors.New("not an ensscan index")
	ErrNoIndex     = errors.New("there is no index here; ensscan index add creates one")
	// ErrRevised ends a claim on an index from [Index.AtRevision], whose protected records have changed since.
	ErrRevised  = errors.New("the protected names have changed")
	ErrReadOnly = errors.New("the index is open for reading only")
)

// CheckSchema refuses a version that this release cannot read.
func CheckSchema(version int) error {
	if version > SchemaVersion {
		const problem = "%w: its schema is version %d, and this one reads up to %d"
		return fmt.Errorf(problem, ErrNewerSchema, version, SchemaVersion)
	}
	return nil
}

// Meta is what an index records about itself.
type Meta struct {
	Schema          int
	Profile, Parent string
	// Pairs is the custom pairs as JSON.
	Pairs string
	// Fingerprint covers everything that shapes keys and digests.
	Fingerprint string
}

// Counts is the size of an index.
type Counts struct{ Names, Protected, Keys, Bytes int64 }

// Summary is what a backend knows of itself without asking a database. It lets a look-up skip work.
type Summary struct {
	// MayHoldHashes is false only if no name is known by a hash.
	MayHoldHashes bool
	// MayHoldRulings is false only if no case has one.
	MayHoldRulings bool
	// OnlyProtected is true only if every name is protected. Revision is then that of a look-up.
	OnlyProtected bool
	Revision      int64
	// MaxBatch is the most records that one step of a load should have.
	MaxBatch int
}

// OfDatabase is the Summary of any database, which another process may change. Each step of a load
// touches most pages of its b-trees, so a long load needs few steps.
func OfDatabase() Summary {
	return Summary{MayHoldHashes: true, MayHoldRulings: true, MaxBatch: 1_000_000}
}

// Probe is what a look-up asks for: the records under some keys, and the rulings of some cases.
type Probe struct {
	Keys  []int64
	Cases []Digest
}

// Found is the answer to a look-up.
type Found struct {
	// Records may repeat.
	Records []Record
	Rulings []Ruling
	// Revision rises whenever a protected record or a reserved word is added, changed or removed.
	Revision int64
}

// Selection says which records to scan. The zero value is all of them.
type Selection struct {
	OnlyProtected bool
	// InOrder asks a database for the order of the digests.
	InOrder bool
	// Wanted, if set, says by its text whether a protected record is needed. A backend may use it to read less.
	Wanted func(text []byte) bool
}

// Backend stores records. Each call that takes a fingerprint fails with
// ErrStale unless that is the stored one in the snapshot that the call works on.
type Backend interface {
	Lookup(ctx context.Context, fingerprint string, probe Probe) (Found, error)
	// Read runs read on the desk. It may do so more than once.
	Read(ctx context.Context, read func(Desk) error) error
	// Update runs change as one durable step, after every other Update that shares one of its sorted locks.
	// It may run change more than once.
	Update(ctx context.Context, fingerprint string, locks []int64, change func(Tx) error) error
	// Scan visits the selected records of one snapshot.
	Scan(ctx context.Context, selection Selection, visit func(Record) error) error
	Count(ctx context.Context) (Counts, error)
	// Cursor returns what [Tx.SetCursor] stored.
	Cursor(ctx context.Context) (string, error)
	Summary() Summary
	// Glance is Summary, with what the database can tell at little cost.
	Glance(ctx context.Context, fingerprint string) (Summary, error)
	Close() error
}

// Database is a Backend that outlives the process. One of an earlier schema can only be scanned, counted and rebuilt.
type Database interface {
	Backend
	// Init returns the stored Meta. If there is no index, it creates one with
	// fresh, or fails with ErrNoIndex if that is nil.
	Init(ctx context.Context, fresh *Meta) (Meta, error)
	// Writable is false if it is known that this process may not write.
	Writable() bool
	// Rebuild empties the index and hands its records to refill, a page at a time, all in one step. It moves the index
	// to this release's schema and to meta's pairs and fingerprint, and does nothing if it is there already.
	Rebuild(ctx context.Context, meta Meta, refill func(Tx, []Record) error) error
}

// PageSize is how many records a rebuild holds at a time.
const PageSize = 250_000

// Tx is the index inside an Update. Items and digests are distinct, and in the order of their digests:
// that is the order of the b-trees, and in which every step locks records, so that no two wait for each other.
type Tx interface {
	Lookup(ctx context.Context, probe Probe) (Found, error)
	Desk() Desk
	// Get returns the records that there are, and keeps other steps from changing them.
	Get(ctx context.Context, digests []Digest) ([]Record, error)
	// Insert stores the items that are new. It returns the stored records of the others, as Get does.
	Insert(ctx context.Context, items []*Item) ([]Record, error)
	// Replace overwrites each stored item with the one at its index in next.
	Replace(ctx context.Context, stored, next []*Item) error
	// Delete removes stored items.
	Delete(ctx context.Context, stored []*Item) error
	// Revise raises the revision.
	Revise(ctx context.Context) error
	// Cursor returns what SetCursor stored, which is where a sync has got to.
	Cursor(ctx context.Context) (string, error)
	SetCursor(ctx context.Context, cursor string) error
}

// Key is a key, and the position of its item in a list.
type Key struct {
	Key  int64
	Item int
}

// KeysOf returns the keys of the items, in the order of a b-tree.
func KeysOf(items []*Item) []Key {
	keys := make([]Key, 0, len(items)+len(items)/4)
	for i, item := range items {
		for _, key := range item.Keys {
			keys = append(keys, Key{key, i})
		}
	}
	slices.SortFunc(keys, func(a, b Key) int {
		if a.Key != b.Key {
			return cmp.Compare(a.Key, b.Key)
		}
		return cmp.Compare(a.Item, b.Item)
	})
	return keys
}

// Rekeyed returns the items of a Replace whose keys differ.
func Rekeyed(stored, next []*Item) (before, after []*Item) {
	for i := range stored {
		if !slices.Equal(stored[i].Keys, next[i].Keys) {
			before = append(before, stored[i])
			after = append(after, next[i])
		}
	}
	return before, after
}

// Digests returns the digests of the items.
func Digests(items []*Item) []Digest {
	digests := make([]Digest, len(items))
	for i, item := range items {
		digests[i] = item.Digest
	}
	return digests
}

// Package store is the contract between the registry and its drivers.
package store

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// SchemaVersion is the version of the tables that this release writes.
const SchemaVersion = 1

// The errors that the registry package exports.
var (
	ErrStale       = errors.New("another process has rebuilt the index with other keys; open it again")
	ErrNewerSchema = errors.New("the index was written by a newer ensscan")
	ErrForeign     = errors.New("not an ensscan index")
	ErrNoIndex     = errors.New("there is no index here; ensscan index add creates one")
)

// CheckSchema refuses a version that this release cannot read.
func CheckSchema(version int) error {
	if version > SchemaVersion {
		return fmt.Errorf(
			"%w: its schema is version %d, and this one reads up to %d",
			ErrNewerSchema,
			version,
			SchemaVersion,
		)
	}
	return nil
}

// Meta is what an index records about itself.
type Meta struct {
	Profile, Parent string
	// Pairs is the custom pairs as JSON.
	Pairs string
	// Fingerprint covers everything that shapes keys.
	Fingerprint string
}

// Digest identifies a name, however long, in a size that a b-tree takes.
type Digest [16]byte

// Protection says how far a name is guarded. Adding a name again can only raise it.
type Protection int16

// The protections.
const (
	Unprotected Protection = iota
	ProtectedName
	ProtectedLabel // under every parent
)

// NoDate is the date of a name that has none. It is later than any other.
const NoDate = math.MaxInt64

// Record is a stored name. Its strings are raw bytes.
type Record struct {
	Digest       Digest
	Text, Parent string
	OneLabel     bool
	Protection   Protection
	Owner        string
	Date         int64 // Unix seconds
	File         string
	Row          int64
}

// Columns are the columns of a Record, in the order of [Row.Fields].
const Columns = "digest, name, parent, one_label, protection, owner, date, file, file_row"

// Merge applies a record for the same name, as every driver's Put must: the
// higher protection, the earlier date, and the first known owner.
func (r *Record) Merge(other *Record) {
	r.Protection, r.Date, r.Owner = max(
		r.Protection,
		other.Protection,
	), min(
		r.Date,
		other.Date,
	), cmp.Or(
		r.Owner,
		other.Owner,
	)
}

// Key finds a record.
type Key struct {
	Key    int64
	Digest Digest
}

// Batch is records with distinct digests, and their keys.
type Batch struct {
	Records []Record
	Keys    []Key
}

// Sort orders the batch as the b-trees are ordered, which is faster and keeps concurrent loads from deadlocking.
func (b *Batch) Sort() {
	slices.SortFunc(b.Records, func(x, y Record) int { return bytes.Compare(x.Digest[:], y.Digest[:]) })
	slices.SortFunc(b.Keys, func(x, y Key) int {
		if x.Key != y.Key {
			return cmp.Compare(x.Key, y.Key)
		}
		return bytes.Compare(x.Digest[:], y.Digest[:])
	})
	b.Keys = slices.Compact(b.Keys)
}

// Counts is the size of an index.
type Counts struct{ Names, Protected, Keys, Bytes int64 }

// Backend stores records. Each call that takes a fingerprint fails with
// ErrStale unless that is the stored one in the snapshot that the call works on.
type Backend interface {
	// Lookup returns the records under any of the keys, possibly more than once.
	Lookup(ctx context.Context, fingerprint string, keys []int64) ([]Record, error)
	// Update runs change as one durable step, after every other Update that shares one of its sorted locks.
	Update(ctx context.Context, fingerprint string, locks []int64, change func(Tx) error) error
	// Scan visits every record of one snapshot that has at least the given protection.
	Scan(ctx context.Context, least Protection, visit func(Record) error) error
	// MayHoldProtected is false only if no record is protected.
	MayHoldProtected() bool
	Count(ctx context.Context) (Counts, error)
	Close() error
}

// Database is a Backend that outlives the process.
type Database interface {
	Backend
	// Init returns the stored Meta. If there is no index, it creates one with
	// fresh, or fails with ErrNoIndex if that is nil.
	Init(ctx context.Context, fresh *Meta) (Meta, error)
	// Rebuild replaces all keys and the Meta in one step, unless the fingerprint is already the new one.
	Rebuild(ctx context.Context, meta Meta, keysOf func([]Record) []Key) error
}

// Tx is the index inside an Update.
type Tx interface {
	Lookup(ctx context.Context, keys []int64) ([]Record, error)
	// Put adds or merges a sorted batch, and returns how many records were new.
	Put(ctx context.Context, batch *Batch) (int, error)
	// Delete removes the batch's records and keys, and returns how many records there were.
	Delete(ctx context.Context, batch *Batch) (int, error)
}

// PageSize is how many records a rebuild holds at a time.
const PageSize = 100_000

// Rekey writes the keys of every record. page returns the next PageSize records, in order, after a digest.
func Rekey(page func(after []byte) ([]Record, error), keysOf func([]Record) []Key, put func([]Key) error) error {
	for after := []byte{}; ; {
		records, err := page(after)
		if err != nil || len(records) == 0 {
			return err
		}
		if err := put(keysOf(records)); err != nil {
			return err
		}
		after = records[len(records)-1].Digest[:]
	}
}

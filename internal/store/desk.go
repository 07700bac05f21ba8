package store

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"time"
)

// Desk is a backend's cases and reserved words. Only that of a [Tx] can be changed.
type Desk interface {
	// Cases and Rulings return those that there are, in no particular order.
	Cases(ctx context.Context, digests []Digest) ([]*Case, error)
	Rulings(ctx context.Context, digests []Digest) ([]Ruling, error)
	// CasesAfter returns the next few cases, or only those with a ruling, in the order of their digests.
	CasesAfter(ctx context.Context, after Digest, onlyRuled bool) ([]*Case, error)
	// Places returns the first places, past a given one, of the cases in a state that a filter takes.
	Places(ctx context.Context, state State, filter Filter, after Place, limit int) ([]Place, error)
	// Count counts the cases in a state that a filter takes, and stops at a limit.
	Count(ctx context.Context, state State, filter Filter, limit int) (int, error)
	// Put stores changes to cases, whose [CaseLocks] the step must hold.
	Put(ctx context.Context, changes []Change) error

	Reserved(ctx context.Context) ([]string, error)
	// Reserve adds distinct words, and Release removes them. Each returns how many that changed.
	Reserve(ctx context.Context, words []string) (int, error)
	Release(ctx context.Context, words []string) (int, error)
}

// casePage is how many cases [Desk.CasesAfter] returns at a time.
const casePage = 1000

// Change is a case as it is stored, or nil, and as it is to be.
type Change struct{ Before, After *Case }

// Filter selects cases. The zero value takes all.
type Filter struct {
	// Brand is one of [Case.Brands].
	Brand string
	// A case was first seen from Since on, and before Until.
	Since, Until time.Time
}

// dates returns the filter's range in Unix seconds.
func (f Filter) dates() (since, until int64) {
	since, until = math.MinInt64, math.MaxInt64
	if !f.Since.IsZero() {
		since = f.Since.Unix()
	}
	if !f.Until.IsZero() {
		until = f.Until.Unix()
	}
	return since, until
}

// Takes reports a case that the filter selects.
func (f Filter) Takes(c *Case) bool {
	since, until := f.dates()
	return c.First.At >= since && c.First.At < until && (f.Brand == "" || slices.Contains(c.Brands(), f.Brand))
}

// Place orders cases, the most dangerous first: two bytes that fall as the danger rises, and then the case's digest.
// The zero Place comes before all.
type Place [2 + len(Digest{})]byte

// Place returns where the case is listed.
func (c *Case) Place() Place {
	danger := 0
	if pending := c.Pending(); len(pending) > 0 {
		danger = pending[0].danger()
	}
	digest := c.Digest()
	return Place(append(binary.BigEndian.AppendUint16(nil, uint16(maxDanger-danger)), digest[:]...))
}

// Compare orders places as a b-tree does.
func (p Place) Compare(other Place) int { return bytes.Compare(p[:], other[:]) }

func (p Place) digest() Digest { return Digest(p[2:]) }

// CaseLocks returns the locks for changing some cases. Cases share a few, as PostgreSQL has room for only so many.
func CaseLocks(digests ...Digest) []int64 {
	const first, count = 0x454E5353 << 32, 64
	locks := make([]uint64, len(digests))
	for i, digest := range digests {
		locks[i] = first + uint64(digest[0]%count)
	}
	return sortedKeys(locks)
}

// CursorLock is held while the cursor is changed. It spells "ENS sync".
const CursorLock = 0x454E532073796E63

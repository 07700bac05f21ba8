package store

import (
	"context"
	"errors"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
)

// Index is a backend and the matcher that its keys are made with. A registry.Index converts to one.
type Index struct {
	parser      *name.Parser
	backend     Backend
	fingerprint string
	state       *state
	// revision, if set, is the one that a claim expects.
	revision *int64
}

// state is apart from an Index so that one can be copied and compared, as a released registry.Index could.
type state struct {
	readOnly bool
	schema   int
	// pairsChange says how opening the index changed its custom pairs, if it did.
	pairsChange string
	lastParent  atomic.Pointer[parentNode]

	// If the stored keys do not fit and may not be rebuilt, look-ups go to a copy in memory, made on first use.
	unfit   bool
	copying sync.Mutex
	copied  *Index
}

// NewMemory returns an empty index in memory.
func NewMemory(m *confusables.Matcher) *Index {
	return &Index{parser: (*name.Parser)(m), backend: newMemory(), state: &state{schema: SchemaVersion}}
}

// Matcher returns the matcher that the index reads names with.
func (x *Index) Matcher() *confusables.Matcher { return (*confusables.Matcher)(x.parser) }

// Backend returns where the records are.
func (x *Index) Backend() Backend { return x.backend }

// Fingerprint covers everything that shapes keys. It is empty in memory.
func (x *Index) Fingerprint() string { return x.fingerprint }

// PairsChange says how opening the index changed its stored custom pairs, or is empty.
func (x *Index) PairsChange() string { return x.state.pairsChange }

// Schema returns the version of the stored tables.
func (x *Index) Schema() int { return x.state.schema }

// Near returns the records that share a key with a name or its parents, and their own if those are stored as hashes.
// It also returns the rulings that may apply to the name.
func (x *Index) Near(ctx context.Context, n *name.Name) (Found, error) {
	keys := keysWithParents(n)
	var cases []Digest
	if x.backend.Summary().MayHoldRulings {
		cases = CaseDigests(n, false)
	}
	// In memory a second look-up costs less than a hash, which is not needed if the name is there as text.
	if _, inMemory := x.backend.(*memory); inMemory && x.backend.Summary().MayHoldHashes && len(n.Parents()) == 0 {
		found, err := x.Lookup(ctx, Probe{sortedKeys(keys), cases})
		isItself := func(r Record) bool { return r.Spelling == n.Spelling }
		if err != nil || n.Status() == name.Normalized && slices.ContainsFunc(found.Records, isItself) {
			return found, err
		}
	}
	return x.Lookup(ctx, Probe{sortedKeys(x.appendHashKeys(keys, n)), cases})
}

// LabelProbes returns the keys of [Index.Near], and those that find a protected label inside the name.
func (x *Index) LabelProbes(n *name.Name) []int64 {
	keys := x.appendHashKeys(keysWithParents(n), n)
	return sortedKeys(appendLabelProbes(keys, n))
}

func keysWithParents(n *name.Name) []uint64 {
	keys := n.AppendSearchKeys(make([]uint64, 0, 4))
	for _, parent := range n.Parents() {
		keys = parent.Name.AppendKeys(keys)
	}
	if !n.IsShort() {
		keys = appendLongKeys(keys, keys)
	}
	return keys
}

// appendHashKeys appends the keys of a name and of its parents, should they be stored as hashes.
func (x *Index) appendHashKeys(keys []uint64, n *name.Name) []uint64 {
	if !x.backend.Summary().MayHoldHashes || n.TooComplex() {
		return keys
	}
	digest, _ := x.identify(n, n.NormalizedID())
	keys = append(keys, digest.key())
	for _, parent := range n.Parents() {
		keys = append(keys, DigestOf(Namehash(parent.Name.NormalizedID())).key())
	}
	return keys
}

// Lookup is [Backend.Lookup] for this index.
func (x *Index) Lookup(ctx context.Context, probe Probe) (Found, error) {
	if !x.state.unfit {
		return x.backend.Lookup(ctx, x.fingerprint, probe)
	}
	copied, err := x.inMemory(ctx)
	if err != nil {
		return Found{}, err
	}
	found, err := copied.Lookup(ctx, Probe{Keys: probe.Keys})
	if err == nil {
		found.Rulings, err = x.Rulings(ctx, probe.Cases)
	}
	return found, err
}

// Glance is [Backend.Glance] for this index.
func (x *Index) Glance(ctx context.Context) (Summary, error) {
	if x.state.unfit {
		return x.backend.Summary(), nil
	}
	return x.backend.Glance(ctx, x.fingerprint)
}

// Cursor returns where a sync has got to, or nothing.
func (x *Index) Cursor(ctx context.Context) (string, error) {
	if x.state.schema == 1 {
		return "", nil
	}
	return x.backend.Cursor(ctx)
}

func (x *Index) inMemory(ctx context.Context) (*Index, error) {
	x.state.copying.Lock()
	defer x.state.copying.Unlock()
	if x.state.copied == nil {
		copied := NewMemory(x.Matcher())
		if _, err := copied.Add(ctx, x.All(ctx, Selection{})); err != nil {
			return nil, err
		}
		x.state.copied = copied
	}
	return x.state.copied, nil
}

// All yields the selected records, in no particular order.
func (x *Index) All(ctx context.Context, selection Selection) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		stop := errors.New("stopped")
		err := x.backend.Scan(ctx, selection, func(r Record) error {
			if selection.Wanted != nil && !selection.Wanted([]byte(r.Text)) {
				return nil
			}
			if !yield(r, nil) {
				return stop
			}
			return nil
		})
		if err != nil && !errors.Is(err, stop) {
			yield(Record{}, err)
		}
	}
}

// AtRevision returns the index for a claim that was screened against the protected records of one revision.
// The claim's own step checks that: behind a pooler, a second connection to ask on might never come free.
func (x *Index) AtRevision(revision int64) *Index {
	pinned := *x
	pinned.revision = &revision
	return &pinned
}

// Update is [Backend.Update] for this index.
func (x *Index) Update(ctx context.Context, locks []int64, change func(Tx) error) error {
	if x.state.readOnly {
		return ErrReadOnly
	}
	err := x.backend.Update(ctx, x.fingerprint, locks, change)
	if errors.Is(err, ErrNewerSchema) { // it was not when it was opened
		return ErrStale
	}
	return err
}

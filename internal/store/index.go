package store

import (
	"context"
	"errors"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/tld"
)

// Index is a backend and the matcher that its keys are made with. A registry.Index converts to one.
type Index struct {
	matcher     *confusables.Matcher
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
	wanted      func(text []byte) bool
	lastParent  atomic.Pointer[parentNode]

	// If the stored keys do not fit and may not be rebuilt, look-ups go to a copy in memory, made on first use.
	unfit   bool
	copying sync.Mutex
	copied  *Index
}

// NewMemory returns an empty index in memory.
func NewMemory(m *confusables.Matcher) *Index {
	return &Index{matcher: m, backend: newMemory(), state: &state{schema: SchemaVersion}}
}

// Matcher returns the matcher that the index reads names with.
func (x *Index) Matcher() *confusables.Matcher { return x.matcher }

// Backend returns where the records are.
func (x *Index) Backend() Backend { return x.backend }

// Fingerprint covers everything that shapes keys. It is empty in memory.
func (x *Index) Fingerprint() string { return x.fingerprint }

// PairsChange says how opening the index changed its stored custom pairs, or is empty.
func (x *Index) PairsChange() string { return x.state.pairsChange }

// Schema returns the version of the stored tables.
func (x *Index) Schema() int { return x.state.schema }

// Near returns the records that share a key with a name or its parents, and its own if that is stored as a hash.
func (x *Index) Near(ctx context.Context, name *confusables.Name) (Found, error) {
	keys := x.keysOf(name)
	// In memory a second look-up costs less than a hash, which is not needed if the name is there as text.
	if _, inMemory := x.backend.(*memory); inMemory && x.backend.Summary().MayHoldHashes {
		found, err := x.Lookup(ctx, sortedKeys(keys))
		isItself := func(r Record) bool { return r.Spelling == name.Spelling }
		if err != nil || name.Status() == confusables.Normalized && slices.ContainsFunc(found.Records, isItself) {
			return found, err
		}
	}
	return x.Lookup(ctx, sortedKeys(x.appendHashKey(keys, name)))
}

// LabelProbes returns the keys of [Index.Near], and those that find a protected label inside the name.
func (x *Index) LabelProbes(name *confusables.Name) []int64 {
	return sortedKeys(x.appendLabelProbes(x.appendHashKey(x.keysOf(name), name), name))
}

func (x *Index) keysOf(name *confusables.Name) []uint64 {
	keys := name.Keys(make([]uint64, 0, 4))
	for _, parent := range tld.Parents(x.matcher, name) {
		keys = append(keys, parent.Name.Keys(nil)...)
	}
	return keys
}

func (x *Index) appendHashKey(keys []uint64, name *confusables.Name) []uint64 {
	if !x.backend.Summary().MayHoldHashes {
		return keys
	}
	digest, _ := x.Identify(tld.Normalized(x.matcher, name))
	return append(keys, digest.key())
}

// Lookup returns the records under any of the keys.
func (x *Index) Lookup(ctx context.Context, keys []int64) (Found, error) {
	if !x.state.unfit {
		return x.backend.Lookup(ctx, x.fingerprint, keys)
	}
	copied, err := x.inMemory(ctx)
	if err != nil {
		return Found{}, err
	}
	return copied.Lookup(ctx, keys)
}

func (x *Index) inMemory(ctx context.Context) (*Index, error) {
	x.state.copying.Lock()
	defer x.state.copying.Unlock()
	if x.state.copied == nil {
		copied := NewMemory(x.matcher)
		if _, err := copied.Add(ctx, x.All(ctx, false)); err != nil {
			return nil, err
		}
		x.state.copied = copied
	}
	return x.state.copied, nil
}

// All yields every record, or only the protected ones, in no particular order.
func (x *Index) All(ctx context.Context, onlyProtected bool) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		stop := errors.New("stopped")
		err := x.backend.Scan(ctx, Selection{onlyProtected, x.state.wanted}, func(r Record) error {
			if x.state.wanted != nil && !x.state.wanted([]byte(r.Text)) {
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

// Narrowed returns the index for reading only the protected records whose text is wanted.
func (x *Index) Narrowed(wanted func(text []byte) bool) *Index {
	return &Index{x.matcher, x.backend, x.fingerprint, &state{readOnly: true, wanted: wanted}, nil}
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
	return x.backend.Update(ctx, x.fingerprint, locks, change)
}

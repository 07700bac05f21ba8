package screening

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/store"
)

// protectedNames is the protected names of the indexes, compiled, and the revision of each index that it is good for.
type protectedNames struct {
	*match.Protected
	revisions []int64
	// hasHashes is true if any of them is known only by a hash.
	hasHashes bool
}

// protectedCache holds the protected names as they were last compiled.
type protectedCache struct {
	protected   atomic.Pointer[protectedNames]
	compiling   sync.Mutex
	askedBefore atomic.Bool
}

// found is what the indexes hold for a name.
type found struct {
	candidates []store.Entry
	rulings    []store.Ruling
	protected  *protectedNames
}

func (f *found) add(near store.Found) {
	f.candidates = store.AppendEntries(f.candidates, near.Records)
	f.rulings = append(f.rulings, near.Rulings...)
}

// lookUp returns a name's candidates in all but the first few indexes, and the protected names as they are now.
func (s *Screener) lookUp(ctx context.Context, subject *match.Subject, skipped int) (found, error) {
	var f found
	revisions := make([]int64, 0, 4)
	for i, index := range s.indexes {
		var near store.Found
		var err error
		if i < skipped {
			near, err = index.Lookup(ctx, store.Probe{})
		} else {
			near, err = index.Near(ctx, subject.Name)
		}
		if err != nil {
			return found{}, fmt.Errorf("the name was not screened: %w", err)
		}
		revisions = append(revisions, near.Revision)
		f.add(near)
	}
	if s.known != nil {
		near, err := s.knownNear(ctx, subject.Name)
		if err != nil {
			return found{}, fmt.Errorf("the name was not screened: %w", err)
		}
		f.add(near)
	}
	var err error
	f.protected, err = s.protectedFor(ctx, subject, revisions)
	if err != nil {
		return found{}, fmt.Errorf("the name was not screened: reading the protected names: %w", err)
	}
	return f, nil
}

// protectedFor is protectedAt for one name. A process that checks only one need not compile
// thousands of brands, so the first name gets only those that could have to do with it.
func (s *Screener) protectedFor(ctx context.Context, of *match.Subject, revisions []int64) (*protectedNames, error) {
	if s.protected.Load() != nil || s.askedBefore.Swap(true) || of.Users != nil {
		return s.protectedAt(ctx, revisions)
	}
	return s.compile(ctx, revisions, match.Sieve(of.Name, s.weighing))
}

// protectedAt returns the protected names, compiling them if an index has changed its own.
// They are read after the revisions were, so they are never older.
func (s *Screener) protectedAt(ctx context.Context, revisions []int64) (*protectedNames, error) {
	if current := s.protected.Load(); current != nil && slices.Equal(current.revisions, revisions) {
		return current, nil
	}
	s.compiling.Lock()
	defer s.compiling.Unlock()
	if current := s.protected.Load(); current != nil && slices.Equal(current.revisions, revisions) {
		return current, nil
	}
	compiled, err := s.compile(ctx, revisions, nil)
	if err == nil {
		s.protected.Store(compiled)
	}
	return compiled, err
}

// compile takes the reserved words, and the protected entries whose text is wanted, or with a nil test all of them.
func (s *Screener) compile(ctx context.Context, revisions []int64, wanted func([]byte) bool) (*protectedNames, error) {
	var entries []store.Entry
	options, hasHashes := s.weighing, false
	for _, index := range s.indexes {
		reserved, err := index.Reserved(ctx)
		if err != nil {
			return nil, err
		}
		options.Reserved = slices.Concat(options.Reserved, reserved)
		for r, err := range index.All(ctx, store.Selection{OnlyProtected: true, Wanted: wanted}) {
			if err != nil {
				return nil, err
			}
			entries = append(entries, r.Entry())
			hasHashes = hasHashes || r.HashedLabels() > 0
		}
	}
	return &protectedNames{match.Compile(s.parser, entries, options), slices.Clone(revisions), hasHashes}, nil
}

package screen

import (
	"context"
	"fmt"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
)

// guarded is the protected names of the indexes, compiled, and the revision of each index that it is good for.
type guarded struct {
	*match.Protected
	revisions []int64
}

// gather returns a name's candidates in all but the first few indexes, and the protected names as they are now.
func (s *Screener) gather(
	ctx context.Context,
	name *confusables.Name,
	skipped int,
) ([]registry.Entry, *guarded, error) {
	var candidates []registry.Entry
	revisions := make([]int64, 0, 4)
	for i, index := range s.indexes {
		sought := name
		if i < skipped {
			sought = nil
		}
		found, err := index.Lookup(ctx, sought)
		if err != nil {
			return nil, nil, fmt.Errorf("the name was not screened: %w", err)
		}
		revisions = append(revisions, found.Revision)
		if candidates == nil {
			candidates = found.Entries
		} else {
			candidates = append(candidates, found.Entries...)
		}
	}
	protected, err := s.protectedFor(ctx, name, revisions)
	if err != nil {
		return nil, nil, fmt.Errorf("the name was not screened: reading the protected names: %w", err)
	}
	return candidates, protected, nil
}

// protectedFor is protectedAt for one name. A process that checks only one need not compile
// thousands of brands, so the first name gets only those that could have to do with it.
func (s *Screener) protectedFor(ctx context.Context, name *confusables.Name, revisions []int64) (*guarded, error) {
	if s.guarded.Load() != nil || s.askedBefore.Swap(true) {
		return s.protectedAt(ctx, revisions)
	}
	var narrowed []*registry.Index
	for _, index := range s.indexes {
		narrowed = append(narrowed, (*registry.Index)((*store.Index)(index).Narrowed(s.stage.Sieve(name))))
	}
	return s.compile(ctx, narrowed, revisions)
}

// protectedAt returns the protected names, compiling them if an index has changed its own.
// They are read after the revisions were, so they are never older.
func (s *Screener) protectedAt(ctx context.Context, revisions []int64) (*guarded, error) {
	if current := s.guarded.Load(); current != nil && slices.Equal(current.revisions, revisions) {
		return current, nil
	}
	s.compiling.Lock()
	defer s.compiling.Unlock()
	if current := s.guarded.Load(); current != nil && slices.Equal(current.revisions, revisions) {
		return current, nil
	}
	compiled, err := s.compile(ctx, s.indexes, revisions)
	if err == nil {
		s.guarded.Store(compiled)
	}
	return compiled, err
}

func (s *Screener) compile(ctx context.Context, indexes []*registry.Index, revisions []int64) (*guarded, error) {
	var entries []registry.Entry
	for _, index := range indexes {
		for e, err := range index.Protected(ctx) {
			if err != nil {
				return nil, err
			}
			entries = append(entries, e)
		}
	}
	return &guarded{s.stage.Compile(entries), slices.Clone(revisions)}, nil
}

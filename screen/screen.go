// Package screen answers whether a name may be registered.
//
// A [Screener] inspects the name itself, compares it with a registry and with
// protected names, and turns what it finds into a [Verdict] by a [Policy].
// A match is evidence of likeness, not of intent.
package screen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
)

// Options configure a Screener. The zero value judges ENS names on their own.
type Options struct {
	// Matcher reads names. Nil means the first index's, or else the default.
	Matcher *confusables.Matcher
	// Indexes hold the known names, and must have been made with the matcher. Claims go to the first.
	Indexes []*registry.Index
	Policy  Policy
	// A match below MinLevel or MinScore is no match.
	MinLevel confusables.Level
	MinScore float64
	// Stored screens names that are already registered, for which being unnormalized gets review.
	//
	// Deprecated: Use package audit for names that are already registered.
	Stored bool
}

// Screener screens names. It is safe for concurrent use.
type Screener struct {
	stage   *match.Stage
	indexes []*registry.Index
	stored  bool

	guarded     atomic.Pointer[guarded]
	compiling   sync.Mutex
	askedBefore atomic.Bool
}

// New checks the options and returns their Screener.
func New(options Options) (*Screener, error) {
	matcher := options.Matcher
	for _, index := range options.Indexes {
		if index == nil {
			return nil, errors.New("an index is nil")
		}
		matcher = cmp.Or(matcher, index.Matcher())
		if matcher != index.Matcher() {
			return nil, errors.New("every index must use the screener's matcher, or its keys would not be found")
		}
	}
	if !(options.MinScore >= 0 && options.MinScore <= 1) {
		return nil, fmt.Errorf("the minimum score %v is not between 0 and 1", options.MinScore)
	}
	if err := options.Policy.check(); err != nil {
		return nil, err
	}
	matching := match.Options{Matcher: matcher, MinLevel: options.MinLevel, MinScore: options.MinScore}
	stage := match.New(matching, match.Policy[Code, Verdict, Kind](options.Policy))
	return &Screener{stage: stage, indexes: slices.Clone(options.Indexes), stored: options.Stored}, nil
}

// Matcher returns the matcher that the screener reads names with.
func (s *Screener) Matcher() *confusables.Matcher { return s.stage.Matcher }

// Check screens one name. If an index cannot answer, it returns the error and no verdict.
func (s *Screener) Check(ctx context.Context, name string) (Result, error) {
	return s.CheckEntry(ctx, registry.Entry{Spelling: s.Matcher().Spell(name)})
}

// CheckEntry is Check for a name that was read with its owner, date or place.
func (s *Screener) CheckEntry(ctx context.Context, e registry.Entry) (Result, error) {
	return s.check(ctx, match.Known{Entry: &e, Name: s.Matcher().Read(e.Spelling)})
}

// CheckName is CheckEntry for a caller that has already read the entry's name.
//
// Deprecated: Use [Screener.CheckEntry].
func (s *Screener) CheckName(ctx context.Context, e *registry.Entry, name *confusables.Name) (Result, error) {
	return s.check(ctx, match.Known{Entry: e, Name: name})
}

func (s *Screener) check(ctx context.Context, subject match.Known) (Result, error) {
	candidates, protected, err := s.gather(ctx, subject.Name, 0)
	if err != nil {
		return Result{}, err
	}
	return s.evaluate(subject, candidates, protected.Protected), nil
}

// Claim screens a name and, if its verdict is below failOn, stores its
// normalized form in the first index, all in one atomic step. An invalid or
// registered name is never stored. Of concurrent claims that block each other, exactly one wins.
func (s *Screener) Claim(
	ctx context.Context,
	e registry.Entry,
	failOn Verdict,
) (result Result, stored bool, err error) {
	if len(s.indexes) == 0 {
		return Result{}, false, errors.New("there is no index to claim a name in")
	}
	subject := match.Known{Entry: &e, Name: s.Matcher().Read(e.Spelling)}
	for {
		others, protected, err := s.gather(ctx, subject.Name, 1)
		if err != nil {
			return Result{}, false, err
		}
		index := (*registry.Index)((*store.Index)(s.indexes[0]).AtRevision(protected.revisions[0]))
		stored, err = index.AddIf(ctx, e, func(candidates []registry.Entry) bool {
			result = s.evaluate(subject, append(candidates, others...), protected.Protected)
			return result.Verdict < failOn && !result.Has(Registered) && !e.HashMismatch
		})
		switch {
		case errors.Is(err, store.ErrRevised): // a name was protected while the claim waited for its turn
		case err != nil:
			return Result{}, false, err
		default:
			return result, stored, nil
		}
	}
}

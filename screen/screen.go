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

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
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
	// Model, if set, is used beside the built-in one.
	Model *Model
	// A match below MinLevel or MinScore is no match.
	MinLevel confusables.Level
	MinScore float64
	// Stored screens names that are already registered, for which being unnormalized gets review.
	//
	// Deprecated: Use [Screener.CheckStored], or package audit for a whole registry.
	Stored bool
}

// Screener screens names. It is safe for concurrent use.
type Screener struct {
	parser   *name.Parser
	rules    *decide.Rules
	weighing match.Options
	indexes  []*store.Index
	stored   bool
	*protectedCache
}

// New checks the options and returns their Screener.
func New(options Options) (*Screener, error) {
	s := &Screener{stored: options.Stored, protectedCache: new(protectedCache)}
	s.weighing = match.Options{Model: (*model.Model)(options.Model), Lures: slices.Clone(options.Policy.Lures)}
	matcher := options.Matcher
	for _, index := range options.Indexes {
		if index == nil {
			return nil, errors.New("an index is nil")
		}
		matcher = cmp.Or(matcher, index.Matcher())
		if matcher != index.Matcher() {
			return nil, errors.New("every index must use the screener's matcher, or its keys would not be found")
		}
		s.indexes = append(s.indexes, (*store.Index)(index))
	}
	s.parser = (*name.Parser)(cmp.Or(matcher, new(confusables.Matcher)))
	deciding := decide.Options{Policy: options.Policy, MinLevel: options.MinLevel, MinScore: options.MinScore}
	var err error
	s.rules, err = decide.New(s.parser, deciding)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Matcher returns the matcher that the screener reads names with.
func (s *Screener) Matcher() *confusables.Matcher { return (*confusables.Matcher)(s.parser) }

// WithSensitivity returns a screener like s, with another [Policy] Sensitivity. It costs next to nothing,
// as the two share their compiled brands. A brand that the policy gives a sensitivity of its own keeps that.
func (s *Screener) WithSensitivity(sensitivity Sensitivity) *Screener {
	changed := *s
	changed.rules = s.rules.WithSensitivity(min(sensitivity, SensitivityHigh))
	return &changed
}

// Check screens one name. If an index cannot answer or ctx ends, it returns the error and no verdict.
func (s *Screener) Check(ctx context.Context, input string) (Result, error) {
	return s.CheckEntry(ctx, registry.Entry{Spelling: s.parser.Spell(input)})
}

// CheckEntry is Check for a name that was read with its owner, date or place.
func (s *Screener) CheckEntry(ctx context.Context, e registry.Entry) (Result, error) {
	return s.check(ctx, &e, s.subject(&e, s.parser.Parse(e.Spelling)))
}

// CheckStored is CheckEntry for a name that is already registered as its very bytes, and gives it the verdict that an
// audit would. On chain, "Wallet" is a name of its own, and not the "wallet" that it normalizes to.
func (s *Screener) CheckStored(ctx context.Context, e registry.Entry) (Result, error) {
	subject := s.subject(&e, s.parser.Parse(e.Spelling))
	subject.Stored = true
	return s.check(ctx, &e, subject)
}

// CheckName is CheckEntry for a caller that has already read the entry's name.
//
// Deprecated: Use [Screener.CheckEntry].
func (s *Screener) CheckName(ctx context.Context, e *registry.Entry, n *confusables.Name) (Result, error) {
	return s.check(ctx, e, s.subject(e, (*name.Name)(n)))
}

func (s *Screener) subject(e *registry.Entry, n *name.Name) match.Subject {
	subject := match.Subject{Name: n, Stored: s.stored, HashMismatch: e.HashMismatch, Users: match.UsersOf(e)}
	subject.Sensitivity = s.rules.HighestSensitivity()
	return subject
}

func (s *Screener) check(ctx context.Context, e *registry.Entry, subject match.Subject) (Result, error) {
	found, err := s.lookUp(ctx, &subject, 0)
	if err != nil {
		return Result{}, err
	}
	return s.screen(ctx, e, subject, found)
}

// screen takes a parsed name the rest of its way: to its evidence, to a decision, and to the words for that.
func (s *Screener) screen(ctx context.Context, e *registry.Entry, subject match.Subject, f found) (Result, error) {
	evidence, err := match.Gather(ctx, subject, f.protected.Protected)
	if err == nil {
		err = evidence.Compare(ctx, f.candidates, f.protected.Protected)
	}
	if err != nil {
		return Result{}, fmt.Errorf("the name was not screened: %w", err)
	}
	decision := s.rules.Decide(&evidence)
	return resultOf(e, subject.Name, &decision), nil
}

// Claim screens a name and, if its verdict is below failOn, stores its
// normalized form in the first index, all in one atomic step. An invalid or
// registered name is never stored. Of concurrent claims that block each other, exactly one wins.
func (s *Screener) Claim(ctx context.Context, e registry.Entry, failOn Verdict) (Result, bool, error) {
	if len(s.indexes) == 0 {
		return Result{}, false, errors.New("there is no index to claim a name in")
	}
	n := s.parser.Parse(e.Spelling)
	for {
		result, stored, err := s.claim(ctx, e, n, failOn)
		switch {
		case errors.Is(err, store.ErrRevised): // a name was protected while the claim waited for its turn
		case err != nil:
			return Result{}, false, err
		default:
			return result, stored, nil
		}
	}
}

func (s *Screener) claim(ctx context.Context, e registry.Entry, n *name.Name, failOn Verdict) (Result, bool, error) {
	subject := s.subject(&e, n)
	others, err := s.lookUp(ctx, &subject, 1)
	if err != nil {
		return Result{}, false, err
	}
	var result Result
	var screenErr error
	index := s.indexes[0].AtRevision(others.protected.revisions[0])
	stored, err := index.Claim(ctx, n, e, func(near []registry.Entry) bool {
		all := found{append(near, others.candidates...), others.protected}
		result, screenErr = s.screen(ctx, &e, subject, all)
		return screenErr == nil && result.Verdict < failOn && !result.Has(Registered) && !e.HashMismatch
	})
	return result, stored, cmp.Or(err, screenErr)
}

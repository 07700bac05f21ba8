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
	"maps"
	"slices"

	"github.com/ensscan/ensscan/confusables"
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
	Stored bool
}

// Screener screens names. It is safe for concurrent use.
type Screener struct {
	options     Options
	matcher     *confusables.Matcher
	exemptNames map[string]bool
	exemptPairs map[[2]string]bool
}

// New checks the options and returns their Screener.
func New(options Options) (*Screener, error) {
	s := &Screener{options, options.Matcher, map[string]bool{}, map[[2]string]bool{}}
	for _, index := range options.Indexes {
		if s.matcher = cmp.Or(s.matcher, index.Matcher()); s.matcher != index.Matcher() {
			return nil, errors.New("every index must use the screener's matcher, or its keys would not be found")
		}
	}
	s.matcher = cmp.Or(s.matcher, new(confusables.Matcher))
	if !(options.MinScore >= 0 && options.MinScore <= 1) {
		return nil, fmt.Errorf("the minimum score %v is not between 0 and 1", options.MinScore)
	}
	s.options.Policy.Verdicts = maps.Clone(options.Policy.Verdicts)
	for code, verdict := range options.Policy.Verdicts {
		if err := checkVerdict(code, verdict); err != nil {
			return nil, err
		}
	}
	for _, name := range options.Policy.ExemptNames {
		s.exemptNames[s.matcher.Name(name).ID()] = true
	}
	for _, pair := range options.Policy.ExemptPairs {
		a, b := s.matcher.Name(pair[0]).ID(), s.matcher.Name(pair[1]).ID()
		s.exemptPairs[[2]string{a, b}], s.exemptPairs[[2]string{b, a}] = true, true
	}
	return s, nil
}

// Matcher returns the matcher that the screener reads names with.
func (s *Screener) Matcher() *confusables.Matcher { return s.matcher }

// MaxMatches is the most matches that a Result lists.
const MaxMatches = 50

// Result is the outcome for one name.
type Result struct {
	registry.Entry
	Status confusables.Status
	// Normalized is the form to register, if there is one.
	Normalized string
	// Verdict is the worst of the findings' verdicts.
	Verdict  Verdict
	Findings []Finding
	// Matches are the worst first. MoreMatches counts those past [MaxMatches].
	Matches     []Match
	MoreMatches int
}

// Has reports whether the result has a finding with the code.
func (r *Result) Has(code Code) bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Code == code })
}

// Check screens one name. If an index cannot answer, it returns the error and no verdict.
func (s *Screener) Check(ctx context.Context, name string) (Result, error) {
	return s.CheckEntry(ctx, registry.Entry{Spelling: s.matcher.Spell(name)})
}

// CheckEntry is Check for a name that was read with its owner, date or place.
func (s *Screener) CheckEntry(ctx context.Context, e registry.Entry) (Result, error) {
	return s.CheckName(ctx, &e, s.matcher.Read(e.Spelling))
}

// CheckName is CheckEntry for a caller that has already read the entry's name.
func (s *Screener) CheckName(ctx context.Context, e *registry.Entry, name *confusables.Name) (Result, error) {
	candidates, err := gather(ctx, s.options.Indexes, name)
	if err != nil {
		return Result{}, err
	}
	return s.evaluate(e, name, candidates), nil
}

// Claim screens a name and, if its verdict is below failOn, stores its
// normalized form in the first index, all in one atomic step. An invalid or
// registered name is never stored. Of concurrent claims that block each other, exactly one wins.
func (s *Screener) Claim(ctx context.Context, e registry.Entry, failOn Verdict) (result Result, stored bool, err error) {
	if len(s.options.Indexes) == 0 {
		return Result{}, false, errors.New("there is no index to claim a name in")
	}
	name := s.matcher.Read(e.Spelling)
	others, err := gather(ctx, s.options.Indexes[1:], name)
	if err != nil {
		return Result{}, false, err
	}
	stored, err = s.options.Indexes[0].AddIf(ctx, e, func(candidates []registry.Entry) bool {
		result = s.evaluate(&e, name, append(candidates, others...))
		return result.Verdict < failOn && !result.Has(Registered) && !e.HashMismatch
	})
	if err != nil {
		return Result{}, false, err
	}
	return result, stored, nil
}

func gather(ctx context.Context, indexes []*registry.Index, name *confusables.Name) ([]registry.Entry, error) {
	var all []registry.Entry
	for _, index := range indexes {
		candidates, err := index.Candidates(ctx, name)
		if err != nil {
			return nil, fmt.Errorf("the name was not screened: %w", err)
		}
		all = append(all, candidates...)
	}
	return all, nil
}

func (s *Screener) evaluate(e *registry.Entry, name *confusables.Name, candidates []registry.Entry) Result {
	in := inspection{policy: &s.options.Policy, name: name}
	in.status(s.options.Stored)
	if e.HashMismatch {
		in.add(HashMismatch, Review, place{end: len(name.Shown())}, "the text does not hash to its row's labelhash, so the real name is another")
	}
	if len(s.exemptNames) == 0 || !s.exemptNames[name.ID()] {
		in.labels()
	}
	r := Result{Entry: *e, Status: name.Status(), Normalized: name.Normalized(), Verdict: Allow}
	if len(candidates) > 0 {
		r.Matches = s.match(&in, candidates)
		if r.MoreMatches = max(len(r.Matches)-MaxMatches, 0); r.MoreMatches > 0 {
			r.Matches = slices.Clone(r.Matches[:MaxMatches])
		}
	}
	r.Findings = in.findings
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return cmp.Compare(b.Verdict, a.Verdict) })
	if len(r.Findings) > 0 {
		r.Verdict = r.Findings[0].Verdict
	}
	return r
}

// Package screen answers whether a name may be registered.
//
// A [Screener] inspects the name itself, compares it with a registry and with
// protected names, and turns what it finds into a [Verdict] by a [Policy].
// A match is evidence of likeness, not of intent.
package screen

import (
	"context"
	"iter"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/screening"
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
	// Reserved are labels that nobody may have, nor one that looks like them. An index may hold more.
	Reserved []string
	// Stored screens names that are already registered, for which being unnormalized gets review.
	//
	// Deprecated: Use [Screener.CheckStored], or package audit for a whole registry.
	Stored bool
}

// Screener screens names. It is safe for concurrent use. What reviewers have decided in an index applies to it.
type Screener screening.Screener

func (s *Screener) core() *screening.Screener { return (*screening.Screener)(s) }

// New checks the options and returns their Screener.
func New(options Options) (*Screener, error) {
	s, err := screening.New(screening.Options{
		Matcher:  options.Matcher,
		Indexes:  options.Indexes,
		Policy:   options.Policy,
		Model:    (*model.Model)(options.Model),
		Reserved: options.Reserved,
		MinLevel: options.MinLevel,
		MinScore: options.MinScore,
		Stored:   options.Stored,
	})
	return (*Screener)(s), err
}

// Matcher returns the matcher that the screener reads names with.
func (s *Screener) Matcher() *confusables.Matcher { return s.core().Matcher() }

// WithSensitivity returns a screener like s, with another [Policy] Sensitivity. It costs next to nothing,
// as the two share their compiled brands. A brand that the policy gives a sensitivity of its own keeps that.
func (s *Screener) WithSensitivity(sensitivity Sensitivity) *Screener {
	return (*Screener)(s.core().WithSensitivity(sensitivity))
}

// Check screens one name. If an index cannot answer or ctx ends, it returns the error and no verdict.
func (s *Screener) Check(ctx context.Context, input string) (Result, error) {
	return s.CheckEntry(ctx, registry.Entry{Spelling: s.Matcher().Spell(input)})
}

// CheckEntry is Check for a name that was read with its owner, date or place.
func (s *Screener) CheckEntry(ctx context.Context, e registry.Entry) (Result, error) {
	return s.core().Check(ctx, e)
}

// CheckStored is CheckEntry for a name that is already registered as its very bytes, and gives it the verdict that an
// audit would. On chain, "Wallet" is a name of its own, and not the "wallet" that it normalizes to.
func (s *Screener) CheckStored(ctx context.Context, e registry.Entry) (Result, error) {
	return s.core().ForStored().Check(ctx, e)
}

// CheckName is CheckEntry for a caller that has already read the entry's name.
//
// Deprecated: Use [Screener.CheckEntry].
func (s *Screener) CheckName(ctx context.Context, e *registry.Entry, n *confusables.Name) (Result, error) {
	return s.core().CheckParsed(ctx, e, (*name.Name)(n))
}

// Scan screens many names on every core, and yields those whose verdict is at least the given one, in their order.
// It holds a few thousand names at a time, and ends after the first error.
func (s *Screener) Scan(
	ctx context.Context, entries iter.Seq2[registry.Entry, error], least Verdict,
) iter.Seq2[Result, error] {
	return s.core().Scan(ctx, entries, least)
}

// Claim screens a name and, if its verdict is below failOn, stores its
// normalized form in the first index, all in one atomic step. An invalid or
// registered name is never stored. Of concurrent claims that block each other, exactly one wins.
// A claim that gets review opens a case in that index, for "ensscan review" to decide.
func (s *Screener) Claim(ctx context.Context, e registry.Entry, failOn Verdict) (Result, bool, error) {
	return s.core().Claim(ctx, e, failOn)
}

// Judge compares n with a known name as a whole, and reports whether they match.
//
// Deprecated: Use [Screener.Check], which also finds protected names inside the name.
func (s *Screener) Judge(n *confusables.Name, known registry.Entry, knownName *confusables.Name) (Match, bool) {
	return s.core().Judge((*name.Name)(n), known, (*name.Name)(knownName))
}

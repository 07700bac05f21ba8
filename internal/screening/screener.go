// Package screening is the screener under package screen, with what only the command and the service need of it:
// the cases that flagged names open, and the decisions on those.
package screening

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
	"github.com/ensscan/ensscan/internal/verdict"
	"github.com/ensscan/ensscan/registry"
)

// Options are those that screen.Options describes.
type Options struct {
	Matcher  *confusables.Matcher
	Indexes  []*registry.Index
	Policy   verdict.Policy
	Model    *model.Model
	Reserved []string
	MinLevel confusables.Level
	MinScore float64
	Stored   bool
}

// Screener screens names. It is safe for concurrent use.
type Screener struct {
	parser   *name.Parser
	rules    *decide.Rules
	weighing match.Options
	// indexes hold the known names. Claims and cases go to the first.
	indexes []*store.Index
	// known, if set, holds a few more names, of which none is protected.
	known *store.Index
	// stored is true if the names are already registered, and remembers if results are to open cases.
	stored, remembers bool
	// sensitivity is set if it is another than the policy's.
	sensitivity verdict.Sensitivity
	*protectedCache
}

// New checks the options and returns their Screener.
func New(options Options) (*Screener, error) {
	s := &Screener{stored: options.Stored, protectedCache: new(protectedCache)}
	s.weighing = match.Options{Model: options.Model, Lures: slices.Clone(options.Policy.Lures)}
	s.weighing.Reserved = slices.Clone(options.Reserved)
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

// Index returns the first index, or nil.
func (s *Screener) Index() *store.Index {
	if len(s.indexes) == 0 {
		return nil
	}
	return s.indexes[0]
}

// WithSensitivity returns a screener like s, with another sensitivity for the brands that have none of their own.
func (s *Screener) WithSensitivity(sensitivity verdict.Sensitivity) *Screener {
	changed := *s
	changed.sensitivity = cmp.Or(min(sensitivity, verdict.SensitivityHigh), s.sensitivity)
	changed.rules = s.rules.WithSensitivity(changed.sensitivity)
	return &changed
}

// ForStored returns a screener like s, for names that are already registered as their very bytes.
func (s *Screener) ForStored() *Screener {
	changed := *s
	changed.stored = true
	return &changed
}

// Remembering returns a screener like s, whose results can be added to a [Batch].
func (s *Screener) Remembering() *Screener {
	changed := *s
	changed.remembers = true
	return &changed
}

// Check screens one name. If an index cannot answer or ctx ends, it returns the error and no verdict.
func (s *Screener) Check(ctx context.Context, e store.Entry) (Result, error) {
	return s.CheckParsed(ctx, &e, s.parser.Parse(e.Spelling))
}

// CheckParsed is Check for a caller that has already parsed the entry's name.
func (s *Screener) CheckParsed(ctx context.Context, e *store.Entry, n *name.Name) (Result, error) {
	return s.check(ctx, e, s.subject(e, n))
}

func (s *Screener) subject(e *store.Entry, n *name.Name) match.Subject {
	subject := match.Subject{Name: n, Stored: s.stored, HashMismatch: e.HashMismatch, Users: match.UsersOf(e)}
	subject.Sensitivity = s.rules.HighestSensitivity()
	return subject
}

func (s *Screener) check(ctx context.Context, e *store.Entry, subject match.Subject) (Result, error) {
	found, err := s.lookUp(ctx, &subject, 0)
	if err != nil {
		return Result{}, err
	}
	return s.screen(ctx, e, subject, found)
}

// screen takes a parsed name the rest of its way: to its evidence, to a decision, and to the words for that.
func (s *Screener) screen(ctx context.Context, e *store.Entry, subject match.Subject, f found) (Result, error) {
	subject.Rulings = f.rulings
	evidence, err := match.Gather(ctx, subject, f.protected.Protected)
	if err == nil {
		err = evidence.Compare(ctx, f.candidates, f.protected.Protected)
	}
	if err != nil {
		return Result{}, fmt.Errorf("the name was not screened: %w", err)
	}
	decision := s.rules.Decide(&evidence)
	result := resultOf(e, subject.Name, &decision)
	result.details.SaysIfTaken = len(s.indexes) > 0 && !s.stored
	if s.remembers && (decision.Verdict > verdict.Allow || decision.Ruling != nil) {
		result.sighting = sightingOf(e, &evidence, &decision)
	}
	return result, nil
}

// Package match is the one stage that decides how a name relates to known and protected ones.
//
// [Stage.Relate] answers for one registered name, and [Protected.Matches] for all the protected ones. A check calls
// them through [Stage.Find], which leaves out of the verdict the names that the screened one outranks. An audit, which
// has its pairs in rank order already, calls them itself.
package match

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
)

// Kind is how a name relates to another.
type Kind string

// The kinds.
const (
	// Lookalike is a name that looks like the other as a whole.
	Lookalike Kind = "lookalike"
	// Elsewhere has a brand, or a look-alike of it, under another parent.
	Elsewhere Kind = "elsewhere"
	// Typo has a label that is a few edits from a brand.
	Typo Kind = "typo"
	// Contains has a brand inside a label, or across hyphens and dots.
	Contains Kind = "contains"
)

// Kinds lists the kinds, the most direct first.
var Kinds = [...]Kind{Lookalike, Elsewhere, Typo, Contains}

// Place is a label's index, from zero, and a byte range of a name as it is shown.
type Place struct{ Label, Start, End int }

// Whole is the place of all of a name.
func Whole(name *confusables.Name) Place { return Place{End: len(name.Shown())} }

// Known is a registered or protected name, read.
type Known struct {
	Entry *registry.Entry
	Name  *confusables.Name
	// Census is that of the names that it was found among, or nil.
	Census *Census
}

// Match is a known name that another relates to.
type Match struct {
	Known
	Kind Kind
	// Comparison has the known name as A. For the other kinds than Lookalike, A is just its brand.
	Comparison confusables.Comparison
	// Code is empty if the match does not count against the name.
	Code    Code
	Verdict Verdict
	// Inherited is true if it is a parent of the name that looks like the known one.
	Inherited bool
	// Undecided is true if both are registered, and nothing shows which is the original.
	Undecided bool

	// place is set unless the match is of the whole name, whose place is that of the first difference.
	place  *Place
	reason string
	rank   *Rank
}

// Options configure a Stage.
type Options struct {
	Matcher *confusables.Matcher
	// A match below MinLevel or MinScore is no match.
	MinLevel confusables.Level
	MinScore float64
}

// Stage relates names under one policy. It is safe for concurrent use.
type Stage struct {
	Options
	verdicts   map[Code]Verdict
	lowScore   float64
	faintScore float64
	// allowsIdle is false if the policy sets the verdict of every look-alike, or no score is faint.
	allowsIdle  bool
	causes      map[confusables.Cause]Verdict
	exemptNames map[string]bool    // by ID
	exemptPairs map[[2]string]bool // by ID, in both orders

	// What the stage needs of the matcher. quietParent is empty if the parent is not quiet.
	profile     normalize.Profile
	quietParent string
	steps       look.Table
	lures       []string
	// kinds holds the policy's limits, by a protected name's ID or by its brand.
	kinds map[string][]Kind
}

// New returns the stage for a policy.
func New[C, K ~string, V ~uint8](options Options, policy Policy[C, V, K]) *Stage {
	s := &Stage{
		Options:     options,
		verdicts:    map[Code]Verdict{},
		lowScore:    cmp.Or(policy.LowScore, defaultLowScore),
		faintScore:  cmp.Or(policy.FaintScore, defaultFaintScore),
		causes:      map[confusables.Cause]Verdict{},
		kinds:       map[string][]Kind{},
		exemptNames: map[string]bool{},
		exemptPairs: map[[2]string]bool{},
	}
	s.Matcher = cmp.Or(s.Matcher, new(confusables.Matcher))
	matching := s.Matcher.Options()
	s.profile = matching.Profile
	for _, p := range matching.Pairs {
		// The matcher has taken them, so they are good.
		_ = s.steps.Add(pairlist.Pair{From: p.A, To: p.B, Weight: cmp.Or(p.Weight, pairlist.DefaultWeight)})
	}
	s.lures = slices.Clone(policy.Lures)
	for name, kinds := range policy.Kinds {
		limit := make([]Kind, len(kinds))
		for i, kind := range kinds {
			limit[i] = Kind(kind)
		}
		s.kinds[s.limitKey(name)] = limit
	}
	if IsQuiet(matching.Parent) {
		s.quietParent = matching.Parent
	}
	s.MinLevel = max(s.MinLevel, confusables.Similar)
	for code, verdict := range policy.Verdicts {
		s.verdicts[Code(code)] = Verdict(verdict)
	}
	for cause, verdict := range policy.Causes {
		s.causes[cause] = Verdict(verdict)
	}
	s.allowsIdle = policy.FaintScore > 0 || policy.FaintScore == 0 && s.verdicts[CodeLookalike] == 0
	for _, name := range policy.ExemptNames {
		s.exemptNames[s.Matcher.Name(name).ID()] = true
	}
	for _, pair := range policy.ExemptPairs {
		a := s.Matcher.Name(pair[0]).ID()
		b := s.Matcher.Name(pair[1]).ID()
		s.exemptPairs[[2]string{a, b}] = true
		s.exemptPairs[[2]string{b, a}] = true
	}
	return s
}

// limitKey returns the key in kinds of a whole name or a bare brand.
func (s *Stage) limitKey(protected string) string {
	name := s.Matcher.Name(protected)
	if name.OneLabel {
		return s.brandText(protected)
	}
	return tld.Normalized(s.Matcher, name).ID()
}

// Exempt reports a name that the policy never suspects of imitating.
func (s *Stage) Exempt(name *confusables.Name) bool { return s.exemptNames[name.ID()] }

func (s *Stage) exemptPair(name, known *confusables.Name) bool {
	return s.Exempt(name) || s.exemptPairs[[2]string{name.ID(), known.ID()}]
}

// Relate reports whether name looks like a known one, and how.
func (s *Stage) Relate(name *confusables.Name, known Known) (Match, bool) {
	if s.exemptPair(name, known.Name) {
		return Match{}, false
	}
	return s.alike(known, Lookalike, known.Name.Compare(name))
}

// RelateParent is Relate for a parent of a name, or for the name itself as the one at label zero.
func (s *Stage) RelateParent(part tld.Parent, known Known) (Match, bool) {
	m, ok := s.Relate(part.Name, known)
	if ok && part.Label > 0 {
		at := m.Place(part.Name)
		m.place = &Place{part.Label + at.Label, part.Start + at.Start, part.Start + at.End}
		m.Inherited = true
	}
	return m, ok
}

// alike makes a match of a comparison that is close enough.
func (s *Stage) alike(known Known, kind Kind, c confusables.Comparison) (Match, bool) {
	if c.Level < s.MinLevel || c.Score < s.MinScore {
		return Match{}, false
	}
	m := Match{Known: known, Kind: kind, Comparison: c}
	s.judge(&m)
	return m, true
}

// Place returns where the match is in the name that was related.
func (m *Match) Place(name *confusables.Name) Place {
	if m.place != nil {
		return *m.place
	}
	c := &m.Comparison
	if len(c.Spans) == 0 || !strings.HasPrefix(name.Shown(), c.B) {
		return Whole(name)
	}
	first := c.Spans[0].B
	return Place{(&labelFinder{name: name}).at(first.Start), first.Start, first.End}
}

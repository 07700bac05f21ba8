// Package match is the one stage that decides how a name relates to known and protected ones.
//
// [Stage.Relate] answers for one pair. [Stage.Find] asks it of every candidate that an index gave, and leaves out of
// the verdict the names that the screened one outranks. A check calls Find; an audit, which has every pair in rank
// order already, calls Relate.
package match

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
)

// Kind is how a name relates to another.
type Kind string

// The kinds.
const (
	// Lookalike is a name that looks like the other as a whole.
	Lookalike Kind = "lookalike"
	// Elsewhere has a protected label, or a look-alike of it, under another parent.
	Elsewhere Kind = "elsewhere"
	// Typo has a label that is a few edits from a protected one.
	Typo Kind = "typo"
)

// Place is a label's index, from zero, and a byte range of a name as it is shown.
type Place struct{ Label, Start, End int }

// Whole is the place of all of a name.
func Whole(name *confusables.Name) Place { return Place{End: len(name.Shown())} }

// Known is a registered or protected name, read.
type Known struct {
	Entry *registry.Entry
	Name  *confusables.Name
}

// Match is a known name that another relates to.
type Match struct {
	Known
	Kind Kind
	// Comparison has the known name as A. For a protected label inside the name, it compares just the labels.
	Comparison confusables.Comparison
	// Code is empty if the match does not count against the name.
	Code    Code
	Verdict Verdict

	// place is set unless the match is of the whole name, whose place is that of the first difference.
	place *Place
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
	verdicts    map[Code]Verdict
	lowScore    float64
	exemptNames map[string]bool    // by ID
	exemptPairs map[[2]string]bool // by ID, in both orders

	// What QuietName needs of the matcher. quietParent is empty if the parent is not quiet.
	profile     normalize.Profile
	quietParent string
	customPairs bool
}

// New returns the stage for a policy.
func New[C ~string, V ~uint8](options Options, policy Policy[C, V]) *Stage {
	s := &Stage{
		Options:     options,
		verdicts:    map[Code]Verdict{},
		lowScore:    cmp.Or(policy.LowScore, defaultLowScore),
		exemptNames: map[string]bool{},
		exemptPairs: map[[2]string]bool{},
	}
	s.Matcher = cmp.Or(s.Matcher, new(confusables.Matcher))
	matching := s.Matcher.Options()
	s.profile = matching.Profile
	s.customPairs = len(matching.Pairs) > 0
	if IsQuiet(matching.Parent) {
		s.quietParent = matching.Parent
	}
	s.MinLevel = max(s.MinLevel, confusables.Similar)
	for code, verdict := range policy.Verdicts {
		s.verdicts[Code(code)] = Verdict(verdict)
	}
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
	return Place{labelAt(name, first.Start), first.Start, first.End}
}

func labelAt(name *confusables.Name, offset int) int {
	index := -1
	for start := range name.Labels() {
		if start > offset {
			break
		}
		index++
	}
	return index
}

// Message says what the match means. It is safe to print.
func (m *Match) Message() string {
	known := safe.Quote(m.Entry.Text)
	if m.Entry.Protected() {
		known = "the protected name " + known
	}
	c := &m.Comparison
	switch {
	case m.Kind == Typo:
		return "is one edit from " + known
	case len(c.Spans) == 0:
		return "uses " + known + " as a label"
	}
	return fmt.Sprintf("looks like %s (%s): %s", known, c.Level, c.Spans[0].Reason())
}

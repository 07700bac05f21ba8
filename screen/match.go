package screen

import (
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/registry"
)

// Kind is how a name relates to a known one. Later releases may add kinds.
type Kind string

// The kinds.
const (
	// KindLookalike is a name that looks like the known one, or is under a name that does.
	KindLookalike = Kind(match.Lookalike)
	// KindElsewhere has a brand, or a look-alike of it, as a whole label under another parent.
	KindElsewhere = Kind(match.Elsewhere)
	// KindTypo has a label that is a few edits from a brand.
	KindTypo = Kind(match.Typo)
	// KindContains has a brand inside a label, or across hyphens and dots.
	KindContains = Kind(match.Contains)
)

// Match is a known name that the screened one looks like.
type Match struct {
	registry.Entry
	Kind Kind
	// Comparison has the known name as A. For the other kinds than KindLookalike, A is just its brand.
	Comparison confusables.Comparison
	// Code is the finding that the match gives, or empty if it does not count against the name.
	Code    Code
	Verdict Verdict
	// Start and End are the bytes of [confusables.Name.Shown] that the match is about.
	Start, End int
	// Reason is safe to print, as in: contains "zorvanex", with 0 for o, beside "login".
	Reason string
	// Undecided is true if both names are registered, and nothing shows which is the original.
	Undecided bool
}

func matchOf(m *match.Match, name *confusables.Name) Match {
	at := m.Place(name)
	return Match{
		Entry:      *m.Entry,
		Kind:       Kind(m.Kind),
		Comparison: m.Comparison,
		Code:       Code(m.Code),
		Verdict:    Verdict(m.Verdict),
		Start:      at.Start,
		End:        at.End,
		Reason:     m.Reason(),
		Undecided:  m.Undecided,
	}
}

// Judge compares name with a known one as a whole, and reports whether they match.
//
// Deprecated: Use [Screener.Check], which also finds protected names inside the name.
func (s *Screener) Judge(name *confusables.Name, known registry.Entry, knownName *confusables.Name) (Match, bool) {
	m, ok := s.stage.Relate(name, match.Known{Entry: &known, Name: knownName})
	if !ok {
		return Match{}, false
	}
	return matchOf(&m, name), true
}

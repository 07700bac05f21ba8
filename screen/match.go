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
	// KindLookalike is a name that looks like the known one.
	KindLookalike = Kind(match.Lookalike)
	// KindElsewhere has a brand, or a look-alike of it, as a whole label under another parent.
	KindElsewhere = Kind(match.Elsewhere)
	// KindTypo has a label that is a few edits from a brand.
	KindTypo = Kind(match.Typo)
)

// Match is a known name that the screened one looks like.
type Match struct {
	registry.Entry
	Kind Kind
	// Comparison has the known name as A. If a protected label was met inside the name, it compares just the labels.
	Comparison confusables.Comparison
	// Code is the finding that the match gives, or empty if it does not count against the name.
	Code    Code
	Verdict Verdict
}

func matchOf(m *match.Match) Match {
	return Match{
		Entry:      *m.Entry,
		Kind:       Kind(m.Kind),
		Comparison: m.Comparison,
		Code:       Code(m.Code),
		Verdict:    Verdict(m.Verdict),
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
	return matchOf(&m), true
}

package screen

import (
	"context"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/registry"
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
	// Reason is safe to print, as in: "zorvanex" with 0 for o, and "login" added.
	Reason string
	// Undecided is true if both names are registered, and nothing shows which is the original.
	Undecided bool
}

func matchOf(m *decide.Match) Match {
	at := m.Place()
	return Match{
		Entry:      *m.Entry(),
		Kind:       m.Kind,
		Comparison: *m.Comparison,
		Code:       m.Code,
		Verdict:    m.Verdict,
		Start:      at.Start,
		End:        at.End,
		Reason:     m.Reason(),
		Undecided:  m.Undecided,
	}
}

// Judge compares n with a known name as a whole, and reports whether they match.
//
// Deprecated: Use [Screener.Check], which also finds protected names inside the name.
func (s *Screener) Judge(n *confusables.Name, known registry.Entry, knownName *confusables.Name) (Match, bool) {
	// With no protected names and no deadline, gathering cannot fail.
	evidence, _ := match.Gather(context.Background(), match.Subject{Name: (*name.Name)(n)}, nil)
	beforeAnyExpiry := time.Unix(0, 0)
	other := match.NewKnownSet(nil, beforeAnyExpiry).Add(known, (*name.Name)(knownName))
	evidence.Parts[0].Compare(other, new(match.Budget))
	decision := s.rules.Decide(&evidence)
	if len(decision.Matches) == 0 {
		return Match{}, false
	}
	return matchOf(&decision.Matches[0]), true
}

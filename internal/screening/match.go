package screening

import (
	"context"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/verdict"
)

// Match is a known name that the screened one looks like. Package screen describes it.
type Match struct {
	store.Entry
	Kind       verdict.Kind
	Comparison confusables.Comparison
	Code       verdict.Code
	Verdict    verdict.Verdict
	Start, End int
	Reason     string
	Undecided  bool

	brand string
}

// BrandOf returns what is equal for all the protected names of one brand. It is empty for any other name.
func BrandOf(m *Match) string { return m.brand }

func matchOf(m *decide.Match) Match {
	at, entry := m.Place(), *m.Entry()
	if entry.Date.Unix() == knownSince {
		entry.Date = time.Time{}
	}
	return Match{
		Entry:      entry,
		Kind:       m.Kind,
		Comparison: *m.Comparison,
		Code:       m.Code,
		Verdict:    m.Verdict,
		Start:      at.Start,
		End:        at.End,
		Reason:     m.Reason(),
		Undecided:  m.Undecided,
		brand:      m.Brand(),
	}
}

// Judge compares n with a known name as a whole, and reports whether they match.
func (s *Screener) Judge(n *name.Name, known store.Entry, knownName *name.Name) (Match, bool) {
	// With no protected names and no deadline, gathering cannot fail.
	evidence, _ := match.Gather(context.Background(), match.Subject{Name: n}, nil)
	beforeAnyExpiry := time.Unix(0, 0)
	other := match.NewKnownSet(nil, beforeAnyExpiry).Add(known, knownName)
	evidence.Parts[0].Compare(other, new(match.Budget))
	decision := s.rules.Decide(&evidence)
	if len(decision.Matches) == 0 {
		return Match{}, false
	}
	return matchOf(&decision.Matches[0]), true
}

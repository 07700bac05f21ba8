package decide

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/verdict"
)

// onePerBrand keeps, of the matches that count against each brand, the worst and most direct.
func onePerBrand(matches []Match) []Match {
	if len(matches) < 2 {
		return matches
	}
	var places map[string]int
	kept := matches[:0]
	for _, m := range matches {
		if m.Listing == nil || m.Code == "" {
			kept = append(kept, m)
			continue
		}
		if at, ok := places[m.Listing.Brand]; ok {
			kept[at] = better(kept[at], m)
			continue
		}
		if places == nil {
			places = map[string]int{}
		}
		places[m.Listing.Brand] = len(kept)
		kept = append(kept, m)
	}
	return kept
}

// better returns the one of two matches with a brand that says more. Of equals it returns a.
func better(a, b Match) Match {
	order := cmp.Or(cmp.Compare(b.Verdict, a.Verdict), a.indirectness()-b.indirectness())
	switch {
	case order == 0 && a.explains(&b):
		return a.withScoreOf(&b)
	case order == 0 && b.explains(&a):
		return b.withScoreOf(&a)
	case cmp.Or(order, worstFirst(a, b)) <= 0:
		return a
	}
	return b
}

// indirectness orders the ways to describe one match. A label with a few letters added
// holds its brand as much as it misspells it, so there the score decides.
func (m *Match) indirectness() int {
	if m.Kind == verdict.KindTypo && len(m.Comparison.Spans) > 1 {
		return slices.Index(verdict.Kinds[:], verdict.KindContains)
	}
	return slices.Index(verdict.Kinds[:], m.Kind)
}

// explains reports a match that holds another's text, and needs no typo where that does: "b00k" is "book"
// in disguise, though "b00" with a missing k may have more evidence.
func (m *Match) explains(other *Match) bool {
	bothContain := m.Kind == verdict.KindContains && other.Kind == verdict.KindContains
	if !bothContain || m.hasTypo() || !other.hasTypo() {
		return false
	}
	return m.hit.Start <= other.hit.Start && m.hit.End >= other.hit.End
}

func (m *Match) hasTypo() bool {
	isTypo := func(s confusables.Span) bool { return s.Cause == verdict.CauseTypo }
	return slices.ContainsFunc(m.Comparison.Spans, isTypo)
}

func (m Match) withScoreOf(other *Match) Match {
	c := *m.Comparison
	c.Score = max(c.Score, other.Comparison.Score)
	m.Comparison = &c
	return m
}

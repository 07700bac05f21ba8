package decide

import (
	"cmp"
	"slices"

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
	if cmp.Or(cmp.Compare(b.Verdict, a.Verdict), a.indirectness()-b.indirectness(), worstFirst(a, b)) <= 0 {
		return a
	}
	return b
}

// indirectness orders the ways to describe one match. A label with a few letters added
// holds its brand as much as it misspells it, so there the score decides.
func (m *Match) indirectness() int {
	kind := m.Kind
	switch {
	case kind == verdict.KindTypo && len(m.Comparison.Spans) > 1:
		kind = verdict.KindContains
	case m.hit != nil && m.hit.Needs == 0: // "$lantern" is the brand with a sign, more than it is a typo
		kind = verdict.KindElsewhere
	}
	return slices.Index(verdict.Kinds[:], kind)
}

// Brand returns the brand of a protected name, and nothing for any other.
func (m *Match) Brand() string {
	if m.Listing == nil {
		return ""
	}
	return m.Listing.Brand
}

package decide

import (
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/verdict"
)

// isOwned reports a match that does not count because the name is, or is under, a protected one.
// With zorvanex.com listed, those are:
//
//   - a match with its brand, as in zorvanex-login.zorvanex.com;
//   - any match in the listed labels themselves, as that of the brand "vanex" in www.zorvanex.com.
//
// A look-alike of another listed name always counts, as z0rvanex.harbor.com of zorvanex.harbor.com.
func isOwned(e *match.Evidence, m *Match) bool {
	for i := range e.Parts {
		part := &e.Parts[i]
		switch {
		case part.Listing == nil:
		case m.Kind == verdict.KindLookalike && m.Listing != nil:
			if m.Listing.Owns == part.Listing.Owns {
				return true
			}
		case m.start() >= part.Start, m.Listing != nil && m.Listing.Brand == part.Listing.Brand:
			return true
		}
	}
	return false
}

// isAtHome reports a brand that stands just where it does in the protected name, and so is not elsewhere.
// Listing shop.harbor.com does not make news.harbor.com a suspect.
func isAtHome(e *match.Evidence, m *Match) bool {
	for i := range e.Parts {
		if part := &e.Parts[i]; part.ID == m.Listing.Home && m.start() >= part.Start {
			return true
		}
	}
	return false
}

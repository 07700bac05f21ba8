package decide

import (
	"cmp"
	"math"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/util/sorting"
	"github.com/ensscan/ensscan/internal/verdict"
)

// decidingBits is the least lead in plausibility that names an original.
const decidingBits = 6

// CompareRanks is negative if a is the likelier original: protected, then normalized, then earliest, then highest in
// its list, then least odd, then most plausible, then lowest in byte order.
func CompareRanks(a, b *match.Known) int {
	if order := compareFacts(a, b); order != 0 {
		return order
	}
	if order := cmp.Compare(b.Plausibility(), a.Plausibility()); order != 0 {
		return order
	}
	return a.CompareID(b)
}

// compareFacts compares all that comes before plausibility. An unknown date or place comes last.
func compareFacts(a, b *match.Known) int {
	x, y := &a.Entry, &b.Entry
	switch {
	case (a.Listing == nil) != (b.Listing == nil):
		return sorting.First(a.Listing != nil, b.Listing != nil)
	case a.Ranked().IsNormal() != b.Ranked().IsNormal():
		return sorting.First(a.Ranked().IsNormal(), b.Ranked().IsNormal())
	case !x.Date.Equal(y.Date):
		return cmp.Or(sorting.First(!x.Date.IsZero(), !y.Date.IsZero()), x.Date.Compare(y.Date))
	case x.Rank != y.Rank:
		return cmp.Or(sorting.First(x.Rank != 0, y.Rank != 0), cmp.Compare(x.Rank, y.Rank))
	}
	return a.Oddities().Compare(b.Oddities())
}

// Ties reports two names of which the evidence does not make either the original.
func Ties(a, b *match.Known) bool {
	return compareFacts(a, b) == 0 && math.Abs(a.Plausibility()-b.Plausibility()) < decidingBits
}

// standing is where a name stands to a known one that it looks like.
type standing uint8

const (
	isImitation standing = iota
	isTied
	// isOriginal is also its standing to itself.
	isOriginal
)

// standingOf takes a nil self for a name that is not registered, which comes after all that are.
func standingOf(self, known *match.Known) standing {
	switch {
	case self == nil:
		return isImitation
	case self == known, self.Listing != nil && known.Listing != nil && self.Listing.Owns == known.Listing.Owns:
		return isOriginal
	case Ties(self, known):
		return isTied
	case CompareRanks(self, known) < 0:
		return isOriginal
	}
	return isImitation
}

// tieVerdict accuses neither of two names: each is allowed, or if one would be blocked, both are reviewed.
func tieVerdict(ofImitation verdict.Verdict) verdict.Verdict {
	if ofImitation == verdict.Block {
		return verdict.Review
	}
	return verdict.Allow
}

package audit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// isThreat reports a member that resolves today, and is not allowed.
func (m *Member) isThreat() bool { return m.Live && m.Verdict > screen.Allow }

// danger is what a member adds to its group's, in thousandths. A close match counts far more than a distant one.
func (m *Member) danger() float64 {
	// A name that no client resolves is only evidence that its anchor is a target, and a tie has no target.
	// Skin tones are chosen, not forged.
	const deadShare, emojiShare = 0.02, 0.01
	danger := 1000 * math.Pow(m.Comparison.Score, 4)
	if !m.isThreat() || m.Undecided {
		danger *= deadShare
	}
	isEmoji := func(s confusables.Span) bool { return s.Cause == confusables.CauseEmoji }
	if slices.ContainsFunc(m.Comparison.Spans, isEmoji) {
		danger *= emojiShare
	}
	return math.Round(danger)
}

// byDanger orders groups and their members. Protected anchors come first and defensive groups last;
// then it goes by whether a member is a live threat, by whether the anchor is in use, and by the members' danger.
func byDanger(groups []Group) []Group {
	type ranked struct {
		*Group
		danger float64
	}
	list := make([]ranked, len(groups))
	for i := range groups {
		g := &groups[i]
		sortBy(g.Members, func(x, y *Member) int {
			order := cmp.Or(first(x.isThreat(), y.isThreat()), cmp.Compare(y.Comparison.Score, x.Comparison.Score))
			if order != 0 {
				return order
			}
			return compareSpelling(&x.Entry, &y.Entry)
		})
		list[i].Group, g.Defensive = g, g.Anchor.Owner != ""
		for j := range g.Members {
			list[i].danger += g.Members[j].danger()
			g.Defensive = g.Defensive && strings.EqualFold(g.Members[j].Owner, g.Anchor.Owner)
		}
	}
	slices.SortFunc(list, func(x, y ranked) int {
		order := cmp.Or(
			first(!x.Defensive, !y.Defensive),
			first(x.Anchor.Protected(), y.Anchor.Protected()),
			first(x.Members[0].isThreat(), y.Members[0].isThreat()),
			first(x.Anchor.Live, y.Anchor.Live),
			cmp.Compare(y.danger, x.danger),
		)
		if order != 0 {
			return order
		}
		return compareSpelling(&x.Anchor.Entry, &y.Anchor.Entry)
	})
	sorted := make([]Group, len(list))
	for i, r := range list {
		sorted[i] = *r.Group
	}
	return sorted
}

// byUrgency orders flagged names: the live ones first, then the worst, then those that look most like a name.
func byUrgency(names []Name) []Name {
	type ranked struct {
		*Name
		clutter int
	}
	list := make([]ranked, len(names))
	for i := range names {
		list[i] = ranked{&names[i], clutter(names[i].Text)}
	}
	slices.SortFunc(list, func(x, y ranked) int {
		order := cmp.Or(first(x.Live, y.Live), cmp.Compare(y.Verdict, x.Verdict), cmp.Compare(x.clutter, y.clutter))
		if order != 0 {
			return order
		}
		return compareSpelling(&x.Entry, &y.Entry)
	})
	sorted := make([]Name, len(list))
	for i, r := range list {
		sorted[i] = *r.Name
	}
	return sorted
}

// clutter counts what makes text a drawing or junk: all but letters, and a length that few names have.
func clutter(name string) int {
	const shortest, longest = 4, 20
	letters, others := 0, 0
	for _, r := range text.All(name) {
		if ucd.Of(r).IsLetter() {
			letters++
		} else if r != '.' && r != '-' {
			others++
		}
	}
	return others + max(shortest-letters, letters-longest, 0)
}

func compareSpelling(x, y *registry.Entry) int {
	if c := strings.Compare(x.Text, y.Text); c != 0 {
		return c
	}
	return cmp.Or(
		strings.Compare(x.Parent, y.Parent),
		first(!x.OneLabel, !y.OneLabel),
		first(!x.HashMismatch, !y.HashMismatch),
		strings.Compare(x.File, y.File),
		cmp.Compare(x.Row, y.Row),
	)
}

package audit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/sorting"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// isThreat reports a member that [Summary.Live] counts.
func (m *Member) isThreat() bool { return m.isLiveAndFlagged() && !m.SameOwner }

func (m *Member) isLiveAndFlagged() bool { return m.Live && m.Verdict > screen.Allow }

// danger is what a member adds to its group's, in thousandths. A close match counts far more than a distant one.
func (m *Member) danger() float64 {
	// A name that no client accepts is only evidence that its anchor is a target, and a tie has no target.
	// Skin tones are chosen, not forged.
	const deadShare, emojiShare = 0.02, 0.01
	// One live name to block counts for more than one to review, unless that is near identical.
	const leastOfBlocked = 500
	danger := 1000 * math.Pow(m.Comparison.Score, 4)
	switch {
	case !m.isThreat() || m.Undecided:
		danger *= deadShare
	case m.Verdict == screen.Block:
		danger = max(danger, leastOfBlocked)
	}
	isEmoji := func(s confusables.Span) bool { return s.Cause == confusables.CauseEmoji }
	if slices.ContainsFunc(m.Comparison.Spans, isEmoji) {
		danger *= emojiShare
	}
	return math.Round(danger)
}

// rankedGroup is a group with the sum of its members' danger.
type rankedGroup struct {
	Group
	danger float64
}

// ranked completes a group from its members.
func ranked(g Group) *rankedGroup {
	r := &rankedGroup{Group: g}
	r.Defensive = true
	for i := range g.Members {
		r.danger += g.Members[i].danger()
		r.Verdict = max(r.Verdict, g.Members[i].Verdict)
		r.Defensive = r.Defensive && g.Members[i].SameOwner
	}
	if isRun(g.Anchor.Text) {
		const runShare = 0.1
		r.danger *= runShare
	}
	return r
}

// isRun reports a name such as ooooo or 101010. Others of its kind look like it without meaning to.
func isRun(name string) bool {
	label, _, _ := strings.Cut(name, ".")
	distinct, length := make([]rune, 0, 2), 0
	for _, r := range label {
		length++
		if slices.Contains(distinct, r) {
			continue
		}
		if len(distinct) == 2 {
			return false
		}
		distinct = append(distinct, r)
	}
	return length >= 3*len(distinct)
}

func threatsFirst(x, y *Member) int {
	order := cmp.Or(
		sorting.First(x.isThreat(), y.isThreat()),
		sorting.First(x.isLiveAndFlagged(), y.isLiveAndFlagged()),
		cmp.Compare(y.Verdict, x.Verdict),
		cmp.Compare(y.Comparison.Score, x.Comparison.Score),
	)
	if order != 0 {
		return order
	}
	return compareSpelling(&x.Entry, &y.Entry)
}

func (g *rankedGroup) blocksForABrand() bool {
	worst := &g.Members[0]
	return g.Anchor.Protected() && worst.isThreat() && worst.Verdict == screen.Block
}

// byDanger orders groups. Protected anchors come first, led by those with a name to block, and defensive groups last.
// Then it goes by whether a member is a live threat, by whether the anchor is in use, and by the members' danger.
func byDanger(x, y *rankedGroup) int {
	order := cmp.Or(
		sorting.First(!x.Defensive, !y.Defensive),
		sorting.First(x.Anchor.Protected(), y.Anchor.Protected()),
		sorting.First(x.blocksForABrand(), y.blocksForABrand()),
		sorting.First(x.Members[0].isThreat(), y.Members[0].isThreat()),
		sorting.First(x.Anchor.Live, y.Anchor.Live),
		cmp.Compare(y.danger, x.danger),
	)
	if order != 0 {
		return order
	}
	return compareSpelling(&x.Anchor.Entry, &y.Anchor.Entry)
}

// flaggedName is a name with findings of its own, and its clutter.
type flaggedName struct {
	Name
	clutter int
}

// byUrgency orders flagged names: the live ones first, then the worst, then those that look most like a name.
func byUrgency(x, y *flaggedName) int {
	order := cmp.Or(sorting.First(x.Live, y.Live), cmp.Compare(y.Verdict, x.Verdict), cmp.Compare(x.clutter, y.clutter))
	if order != 0 {
		return order
	}
	return compareSpelling(&x.Entry, &y.Entry)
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
		sorting.First(!x.OneLabel, !y.OneLabel),
		sorting.First(!x.HashMismatch, !y.HashMismatch),
		strings.Compare(x.File, y.File),
		cmp.Compare(x.Row, y.Row),
	)
}

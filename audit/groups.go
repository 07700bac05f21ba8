package audit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/registry"
)

// groups gathers links by anchor, the most dangerous first.
func (a *auditor) groups(links []link) []Group {
	type anchorKey struct {
		row       rowID
		protected confusables.Spelling
	}
	// The groups are sized first, so that all their members fit one allocation.
	index := map[anchorKey]int{}
	groupOf := make([]int, len(links))
	var sizes []int
	for i := range links {
		key := anchorKey{row: links[i].anchor}
		if links[i].protected != nil {
			key.protected = links[i].protected.Spelling
		}
		at, ok := index[key]
		if !ok {
			at = len(sizes)
			index[key] = at
			sizes = append(sizes, 0)
		}
		groupOf[i] = at
		sizes[at]++
	}
	groups := make([]Group, len(sizes))
	room := make([]Member, len(links))
	for i, size := range sizes {
		groups[i].Members = room[:0:size]
		room = room[size:]
	}
	for i := range links {
		l, g := &links[i], &groups[groupOf[i]]
		if len(g.Members) == 0 {
			g.Anchor = a.anchor(l)
		}
		member := Member{
			Name:       a.named(l.member),
			Kind:       l.kind,
			Comparison: l.comparison,
			Code:       l.code,
			Verdict:    l.verdict,
			Reason:     l.reason,
		}
		g.Members = append(g.Members, member)
		g.Verdict = max(g.Verdict, l.verdict)
	}
	return byDanger(groups)
}

func (a *auditor) anchorEntry(l *link) *registry.Entry {
	if l.protected != nil {
		return l.protected
	}
	return new(a.entry(l.anchor))
}

// anchor returns a link's anchor. A protected name that is also audited is reported as its row.
func (a *auditor) anchor(l *link) Name {
	if l.protected == nil {
		anchor := a.named(l.anchor)
		if !a.protected.Empty() && a.isProtected(a.Matcher.Read(anchor.Spelling)) {
			anchor.Protection = max(anchor.Protection, registry.ProtectedName)
		}
		return anchor
	}
	row, audited := a.protectedRows[l.protected]
	if !audited {
		return Name{Entry: *l.protected, Status: a.Matcher.Read(l.protected.Spelling).Status()}
	}
	anchor := a.named(row)
	anchor.Protection = l.protected.Protection
	return anchor
}

// byDanger orders groups and their members. Protected anchors come first and
// defensive groups last; then it goes by whether the anchor is in use, by verdict, and by how many close matches there are.
func byDanger(groups []Group) []Group {
	type ranked struct {
		*Group
		danger float64
	}
	list := make([]ranked, len(groups))
	for i := range groups {
		g := &groups[i]
		sortBy(g.Members, func(x, y *Member) int {
			return cmp.Or(cmp.Compare(y.Comparison.Score, x.Comparison.Score), compareSpelling(&x.Entry, &y.Entry))
		})
		list[i].Group, g.Defensive = g, g.Anchor.Owner != ""
		for j := range g.Members {
			score := g.Members[j].Comparison.Score
			list[i].danger += math.Round(score * score * score * score * 1000)
			g.Defensive = g.Defensive && strings.EqualFold(g.Members[j].Owner, g.Anchor.Owner)
		}
	}
	slices.SortFunc(list, func(x, y ranked) int {
		if c := cmp.Or(first(!x.Defensive, !y.Defensive), first(x.Anchor.Protected(), y.Anchor.Protected()),
			first(x.Anchor.Status == confusables.Normalized, y.Anchor.Status == confusables.Normalized),
			cmp.Compare(y.Verdict, x.Verdict), cmp.Compare(y.danger, x.danger)); c != 0 {
			return c
		}
		return compareSpelling(&x.Anchor.Entry, &y.Anchor.Entry)
	})
	sorted := make([]Group, len(list))
	for i, r := range list {
		sorted[i] = *r.Group
	}
	return sorted
}

func compareSpelling(x, y *registry.Entry) int {
	if c := strings.Compare(x.Text, y.Text); c != 0 {
		return c
	}
	return cmp.Or(strings.Compare(x.Parent, y.Parent), strings.Compare(x.File, y.File), cmp.Compare(x.Row, y.Row))
}

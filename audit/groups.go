package audit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// link ties a name to its anchor, which is a protected name or else an audited one.
type link struct {
	member, anchor nameID
	protected      *registry.Entry
	comparison     confusables.Comparison
	code           screen.Code
	verdict        screen.Verdict
}

// strongScore is the score from which a match with a group's anchor is
// preferred to a better one with a member, which would split the group.
const strongScore = 0.5

// closerTries is how many members a name with only a weak match is tried against, for a closer one.
const closerTries = 4

// guardedLinks returns each name's worst match with a protected name.
func (a *auditor) guardedLinks() map[nameID]*link {
	guarded := map[nameID]*link{}
	for _, b := range a.batches {
		for i := range b.guarded {
			if l := &b.guarded[i]; !a.isDuplicate(l.member) {
				guarded[l.member] = l
			}
		}
	}
	return guarded
}

// link finds each name's anchor.
func (a *auditor) link(ctx context.Context) ([]link, error) {
	guarded := a.guardedLinks()
	found := make([][]link, a.cores)
	err := a.sweep(ctx, func(worker int, p *peer, originals []*peer) {
		l, ok := a.choose(p, originals)
		g := guarded[p.id]
		switch p.member = ok || g != nil; {
		case ok && g == nil:
			found[worker] = append(found[worker], l)
		case ok && l.verdict > g.verdict:
			g.code, g.verdict = l.code, l.verdict
		}
	})
	links := slices.Concat(found...)
	for _, l := range guarded {
		links = append(links, *l)
	}
	return links, err
}

// choose picks the original that p belongs with.
func (a *auditor) choose(p *peer, originals []*peer) (best link, found bool) {
	bestStrong, tried := false, 0
	for _, original := range originals {
		if a.isProtected(&original.name) { // the screener has judged it
			continue
		}
		// Once p has its anchor, a member can only worsen the verdict, and for that must be at least confusable.
		if found && original.member {
			if tried++; bestStrong && best.verdict == screen.Block || (bestStrong || tried > closerTries) && !original.name.Confusable(&p.name) {
				continue
			}
		}
		m, ok := a.screener.Judge(&p.name, original.entry, &original.name)
		if !ok {
			continue
		}
		if m.Verdict > best.verdict {
			best.code, best.verdict = m.Code, m.Verdict
		}
		near := m.Comparison.Score >= strongScore || m.Comparison.Level > confusables.Similar
		strong := near && !original.member
		// A weak match with a member never displaces another, as it would split the group for little.
		if !found || strong && !bestStrong || strong == bestStrong && (near || !original.member) && m.Comparison.Score > best.comparison.Score {
			best.member, best.anchor, best.comparison, bestStrong, found = p.id, original.id, m.Comparison, strong, true
		}
	}
	return best, found
}

// groups gathers links by anchor, the most dangerous first.
func (a *auditor) groups(links []link) []Group {
	type anchorKey struct {
		id        nameID
		protected confusables.Spelling
	}
	index, sizes, of := map[anchorKey]int{}, []int(nil), make([]int, len(links))
	for i := range links {
		l := &links[i]
		key := anchorKey{id: l.anchor}
		if l.protected != nil {
			key = anchorKey{noRow, l.protected.Spelling}
		}
		at, ok := index[key]
		if !ok {
			at, sizes = len(sizes), append(sizes, 0)
			index[key] = at
		}
		of[i] = at
		sizes[at]++
	}
	groups, members := make([]Group, len(sizes)), make([]Member, len(links))
	for i, size := range sizes {
		groups[i].Members, members = members[:0:size], members[size:]
	}
	for i := range links {
		l, g := &links[i], &groups[of[i]]
		if len(g.Members) == 0 {
			g.Anchor = a.anchor(l)
		}
		g.Members, g.Verdict = append(g.Members, Member{a.named(l.member), l.comparison, l.code, l.verdict}), max(g.Verdict, l.verdict)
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
		if len(a.protected) > 0 && a.isProtected(a.Matcher.Read(anchor.Spelling)) {
			anchor.Protection = max(anchor.Protection, registry.ProtectedName)
		}
		return anchor
	}
	name := a.Matcher.Read(l.protected.Spelling)
	anchor := Name{Entry: *l.protected, Status: name.Status()}
	if id := a.protected[name.ID()]; id != noRow {
		anchor = a.named(id)
		anchor.Protection = l.protected.Protection
	}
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

// sortBy sorts large items without copying two for every comparison.
func sortBy[T any](items []T, compare func(x, y *T) int) {
	sort.Slice(items, func(i, j int) bool { return compare(&items[i], &items[j]) < 0 })
}

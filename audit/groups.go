package audit

import (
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
			Verdict:    a.verdicts[l.member],
			Undecided:  l.undecided,
			Reason:     l.reason,
		}
		g.Members = append(g.Members, member)
		g.Verdict = max(g.Verdict, member.Verdict)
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
		status := a.Matcher.Read(l.protected.Spelling).Status()
		return Name{Entry: *l.protected, Status: status, Live: status == confusables.Normalized}
	}
	anchor := a.named(row)
	anchor.Protection = l.protected.Protection
	return anchor
}

package audit

// groups gathers links by anchor, the most dangerous first.
func (a *auditor) groups(links []*link) []Group {
	// The groups are sized first, so that all their members fit one allocation.
	index := map[rowID]int{}
	groupOf := make([]int, len(links))
	var sizes []int
	for i := range links {
		key := links[i].anchor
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
	members := make([]Member, len(links))
	for i, size := range sizes {
		groups[i].Members = members[:0:size]
		members = members[size:]
	}
	for i := range links {
		l, g := links[i], &groups[groupOf[i]]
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

// anchor returns a link's anchor. It is protected also if it is only the normalized form of a listed name.
func (a *auditor) anchor(l *link) Name {
	anchor := a.named(l.anchor)
	if l.owns != "" {
		anchor.Protection = max(anchor.Protection, a.protected.Owner(l.owns).Entry.Protection)
	}
	if a.roleOf(l.anchor) == listed {
		anchor.Verdict = 0
	}
	return anchor
}

package audit

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/ensscan/ensscan/internal/spill"
)

// anchorOf takes the first of what is placed at an anchor. That is the anchor itself, unless it is a protected name.
func (a *auditor) anchorOf(first placed) *Name {
	if first.anchor != nil {
		return first.anchor
	}
	return new(a.protectedAnchor(first.at.owns))
}

// groups gathers the links by anchor on every core, and counts the groups.
func (a *auditor) groups(ctx context.Context) (*spill.Sorter[*rankedGroup], error) {
	defer a.found.placed.Free()
	groups := spill.NewSorter(a.space, a.share(forLastSorting), groupKind)
	done := a.counter("grouping", a.found.placed.Len())
	goesOn := func(lot []placed, next placed) bool { return len(lot) < lotSize || lot[len(lot)-1].at == next.at }
	var threats atomic.Int64
	err := inParallel(ctx, a.cores, stretches(a.found.placed.All(), goesOn), func(_ int, lot []placed) error {
		done(len(lot))
		var inLot []*rankedGroup
		for same := range runs(lot, func(x, y *placed) bool { return x.at == y.at }) {
			if g := a.groupOf(same); g != nil {
				inLot = append(inLot, g)
				threats.Add(g.threats())
			}
		}
		return groups.Add(inLot...)
	})
	a.summary.Groups, a.summary.Live = groups.Len(), int(threats.Load())
	return groups, err
}

// groupOf takes all that is placed at one anchor. It returns nil for an anchor with no link.
func (a *auditor) groupOf(same []placed) *rankedGroup {
	anchor, links := a.anchorOf(same[0]), same
	if same[0].link == nil {
		links = same[1:]
	}
	if len(links) == 0 {
		return nil
	}
	for _, p := range links {
		p.link.SameOwner = anchor.Owner != "" && strings.EqualFold(p.link.Owner, anchor.Owner)
	}
	slices.SortFunc(links, func(x, y placed) int { return threatsFirst(&x.link.Member, &y.link.Member) })
	members := make([]Member, len(links))
	for i, p := range links {
		members[i] = p.link.Member
	}
	return ranked(Group{Anchor: *anchor, Members: members})
}

func (g *rankedGroup) threats() (count int64) {
	for i := range g.Members {
		if g.Members[i].isThreat() {
			count++
		}
	}
	return count
}

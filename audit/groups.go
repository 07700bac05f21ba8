package audit

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/ensscan/ensscan/internal/spill"
)

// eachAnchor calls use with each anchor that has links, and those. It does so on every core.
func (a *auditor) eachAnchor(ctx context.Context, use func(anchors []anchored) error) error {
	defer a.found.placed.Free()
	done := a.counter("grouping", a.found.placed.Len())
	goesOn := func(lot []placed, next placed) bool { return len(lot) < lotSize || lot[len(lot)-1].at == next.at }
	return inParallel(ctx, a.cores, stretches(a.found.placed.All(), goesOn), func(_ int, lot []placed) error {
		done(len(lot))
		var anchors []anchored
		for same := range runs(lot, func(x, y *placed) bool { return x.at == y.at }) {
			switch {
			case same[0].anchor == nil:
				anchors = append(anchors, anchored{a.anchorOf(same[0]), same})
			case len(same) > 1:
				anchors = append(anchors, anchored{same[0].anchor, same[1:]})
			}
		}
		return use(anchors)
	})
}

// anchorOf takes the first of what is placed at an anchor. That is the anchor itself, unless it is a protected name.
func (a *auditor) anchorOf(first placed) *Name {
	if first.anchor != nil {
		return first.anchor
	}
	return new(a.protectedAnchor(first.at.owns))
}

// anchored is an anchor and the links to it.
type anchored struct {
	anchor *Name
	links  []placed
}

// groups gathers the links by anchor, and counts the groups.
func (a *auditor) groups(ctx context.Context) (*spill.Sorter[*rankedGroup], error) {
	groups := spill.NewSorter(a.space, a.share(forLastSorting), groupKind)
	var threats atomic.Int64
	err := a.eachAnchor(ctx, func(anchors []anchored) error {
		lot, inLot := make([]*rankedGroup, len(anchors)), 0
		for i, found := range anchors {
			lot[i] = found.group()
			for j := range lot[i].Members {
				if lot[i].Members[j].isThreat() {
					inLot++
				}
			}
		}
		threats.Add(int64(inLot))
		return groups.Add(lot...)
	})
	a.summary.Groups, a.summary.Live = groups.Len(), int(threats.Load())
	return groups, err
}

func (f anchored) group() *rankedGroup {
	for _, p := range f.links {
		p.link.SameOwner = f.anchor.Owner != "" && strings.EqualFold(p.link.Owner, f.anchor.Owner)
	}
	slices.SortFunc(f.links, func(x, y placed) int { return threatsFirst(&x.link.Member, &y.link.Member) })
	members := make([]Member, len(f.links))
	for i, p := range f.links {
		members[i] = p.link.Member
	}
	return ranked(Group{Anchor: *f.anchor, Members: members})
}

package audit

import (
	"context"
	"slices"
	"sync"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// link is a match between two rows, or a row and a protected name.
type link struct {
	member rowID
	// anchor is noRow if protected is set.
	anchor    rowID
	protected *registry.Entry
	kind      screen.Kind
	// reason is empty for a look-alike of the whole name, which the comparison explains.
	reason     string
	comparison confusables.Comparison
	code       screen.Code
	verdict    screen.Verdict
	undecided  bool
}

func linkOf(member, anchor rowID, m *match.Match) link {
	l := link{
		member:     member,
		anchor:     anchor,
		kind:       screen.Kind(m.Kind),
		comparison: m.Comparison,
		code:       screen.Code(m.Code),
		verdict:    screen.Verdict(m.Verdict),
		undecided:  m.Undecided,
	}
	if anchor == noRow {
		l.protected = m.Entry
	}
	if m.Kind != match.Lookalike || m.Inherited {
		l.reason = m.Reason()
	}
	return l
}

// worsen gives the link the finding of another, if that is worse.
func (l *link) worsen(other *link) {
	if other.verdict > l.verdict {
		l.code, l.verdict = other.code, other.verdict
	}
}

// guardedLinks returns each row's worst match with a protected name.
func (a *auditor) guardedLinks() map[rowID]*link {
	guarded := map[rowID]*link{}
	for _, b := range a.batches {
		for i := range b.guarded {
			l := &b.guarded[i]
			if !a.isDuplicate(l.member) {
				guarded[l.member] = l
			}
		}
	}
	return guarded
}

// link finds each row's anchor: a protected name if it matches one, and otherwise the likeliest original.
func (a *auditor) link(ctx context.Context) ([]link, error) {
	guarded := a.guardedLinks()
	found := make([][]*link, a.cores)
	err := a.sweep(ctx, func(worker int, p *peer, originals []*peer) {
		chosen, ok := a.choose(p, originals)
		toProtected := guarded[p.row]
		p.member = ok || toProtected != nil
		if ok {
			a.bequeath(p, chosen)
		}
		switch {
		case a.isImplied(p.row):
		case toProtected != nil:
			toProtected.worsen(&chosen)
		case ok:
			found[worker] = append(found[worker], new(chosen))
		}
	})
	all := slices.Concat(found...)
	links := make([]link, 0, len(all)+len(guarded))
	for _, l := range all {
		links = append(links, *l)
	}
	for _, l := range guarded {
		links = append(links, *l)
	}
	return a.withInherited(links), err
}

// withInherited gives each row that has no link the first that it inherits, and each the worst verdict of them all.
func (a *auditor) withInherited(links []link) []link {
	if len(a.bequests.links) == 0 {
		return links
	}
	position := make(map[rowID]int, len(links))
	for i := range links {
		position[links[i].member] = i
	}
	for l := range a.inherited() {
		if i, ok := position[l.member]; ok {
			links[i].worsen(&l)
			continue
		}
		position[l.member] = len(links)
		links = append(links, l)
	}
	return links
}

// relate returns the link from a name to a likelier original, if they match.
func (a *auditor) relate(p, original *peer) (link, bool) {
	m, ok := a.stage.Relate(&p.name, original.known())
	if !ok {
		return link{}, false
	}
	if !p.absent {
		m.Settle(&p.rank, &original.rank)
	}
	if m.Undecided && m.Verdict > match.Allow {
		a.tied.add(original.row)
	}
	return linkOf(p.row, original.row, &m), true
}

const (
	// nearScore is the score from which a similar match is near.
	nearScore = 0.5
	// closerTries is how many members a name with no strong match is tried against, for a closer one.
	closerTries = 4
)

// choose picks the original that p belongs with, and gives the link the worst verdict of all its matches.
//
// A near match with a name that is no member itself is strong. It is preferred to any match with a member, which would
// split a group: wal1et joins wallet, though it is closer to wa11et.
func (a *auditor) choose(p *peer, originals []*peer) (best link, found bool) {
	bestIsStrong := false
	membersTried := 0
	for _, original := range originals {
		if a.isProtected(&original.name) { // guard has related it
			continue
		}
		// Once p has its anchor, a member can only worsen the verdict, and for that must be at least confusable.
		if found && original.member {
			membersTried++
			settled := bestIsStrong || membersTried > closerTries
			if bestIsStrong && best.verdict == screen.Block || settled && !original.name.Confusable(&p.name) {
				continue
			}
		}
		l, ok := a.relate(p, original)
		if !ok {
			continue
		}
		near := l.comparison.Score >= nearScore || l.comparison.Level > confusables.Similar
		strong := near && !original.member
		// A distant match with a member never displaces another, as it would split the group for little.
		closer := strong == bestIsStrong && (near || !original.member) && l.comparison.Score > best.comparison.Score
		best.worsen(&l)
		if !found || strong && !bestIsStrong || closer {
			l.code, l.verdict = best.code, best.verdict
			best, bestIsStrong, found = l, strong, true
		}
	}
	return best, found
}

// tiedRows holds the anchors that are reviewed along with a member, since either could be the imitation.
type tiedRows struct {
	mu   sync.Mutex
	rows []rowID
}

func (t *tiedRows) add(row rowID) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.rows = append(t.rows, row)
}

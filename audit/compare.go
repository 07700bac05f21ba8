package audit

import (
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/screen"
)

// A check compares a name with all that share a key with it. An audit would take several times as long if it did,
// so it leaves out each comparison that can change neither the name's group nor its verdict.

// compareWithOriginals adds to a peer's evidence its matches with likelier originals, and picks its anchor among them.
func (s *sweeper) compareWithOriginals(p *peer, originals []*peer) {
	needsAll := s.everyPair || s.mayLoseWorst(p)
	var best choice
	worst := screen.Allow
	for _, original := range originals {
		if p.isOriginal && decide.Ties(p.self, original.self) {
			original.tied = append(original.tied, p)
		}
		isProtected := original.self.Listing != nil
		mayAnchor := !isProtected && best.isOpenTo(p, original)
		if !needsAll && !isProtected && !mayAnchor && !s.mayRaise(p, original.self, worst) {
			continue
		}
		m, counts := s.compare(p, original.self)
		if !counts {
			continue
		}
		worst = max(worst, m.Verdict)
		p.isMember = true
		if mayAnchor {
			best.offer(original, m.Comparison)
		}
	}
	p.anchor = best.anchor
	if len(p.evidence.Hits) > 0 && !p.isMember {
		p.isMember = slices.ContainsFunc(s.rules.Decide(&p.evidence).Matches, decide.Match.IsWithOriginal)
	}
}

// mayLoseWorst reports a peer that needs its other matches too: a reviewer may have allowed its worst one,
// or a name under it may be exempt from that.
func (s *sweeper) mayLoseWorst(p *peer) bool {
	return len(p.evidence.Rulings) > 0 || p.isParent
}

// compareWithTied adds the first match with a later peer that gets this one reviewed along with it.
func (s *sweeper) compareWithTied(p *peer) {
	needsAll := s.mayLoseWorst(p)
	for _, later := range p.tied {
		if !needsAll && !s.mayRaise(p, later.self, screen.Allow) {
			continue
		}
		if m, counts := s.compare(p, later.self); counts && m.Verdict > screen.Allow && !needsAll {
			return
		}
	}
}

// compare adds a match to a peer's evidence if there is one, and reports whether it counts.
func (s *sweeper) compare(p *peer, known *match.Known) (decide.Match, bool) {
	alike := p.part().Compare(known, &p.budget)
	if alike == nil {
		return decide.Match{}, false
	}
	m, isListed := s.rules.WeighAlike(&p.evidence, p.part(), alike)
	return m, isListed && m.Code != ""
}

// mayRaise reports whether a match with a known name could be worse than one that the peer has.
func (s *sweeper) mayRaise(p *peer, known *match.Known, worst screen.Verdict) bool {
	if s.rules.Ceiling(p.part(), known, confusables.Same) <= worst {
		return false
	}
	return s.rules.Ceiling(p.part(), known, confusables.Similar) > worst || p.part().IsConfusable(known)
}

const (
	// nearScore is the score from which a similar match is near.
	nearScore = 0.5
	// closerTries is how many members a name with no strong match is tried against, for a closer one.
	closerTries = 4
)

// choice is the best anchor so far for a peer.
//
// A near match with a name that is no member itself is strong. It is preferred to any match with a member, which would
// split a group: wal1et joins wallet, though it is closer to wa11et.
type choice struct {
	anchor       *match.Known
	score        float64
	isStrong     bool
	membersTried int
}

// isOpenTo reports whether an original could still become the anchor.
func (c *choice) isOpenTo(p, original *peer) bool {
	if c.anchor == nil || !original.isMember {
		return true
	}
	c.membersTried++
	return !c.isStrong && (c.membersTried <= closerTries || p.part().IsConfusable(original.self))
}

func (c *choice) offer(original *peer, comparison *confusables.Comparison) {
	near := comparison.Score >= nearScore || comparison.Level > confusables.Similar
	strong := near && !original.isMember
	// A distant match with a member never displaces another, as it would split the group for little.
	closer := strong == c.isStrong && (near || !original.isMember) && comparison.Score > c.score
	if c.anchor == nil || strong && !c.isStrong || closer {
		c.anchor, c.score, c.isStrong = original.self, comparison.Score, strong
	}
}

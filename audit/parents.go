package audit

import (
	"context"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/registry"
)

// A name inherits the matches of the names that it is under: pay.wa11et.eth those of wa11et.eth. Each parent is
// compared once, as a row of its own, however many names are under it. Those are then decided on again.

// underParents lists the parents of a batch's rows.
type underParents struct {
	children []child
	// parentTexts has each parent once, and seenParents their identities while the batch is examined.
	parentTexts []string
	seenParents map[string]bool
}

// child says that a row is under a name, by the hash of that name's identity.
type child struct {
	row    rowID
	parent uint32
}

func hashOf(identity string) uint32 { return uint32(xxhash.Sum64String(identity)) }

func (u *underParents) noteParents(row rowID, e *match.Evidence) {
	for i, part := range e.Compared() {
		if i == 0 {
			continue
		}
		id := identity(part.Name)
		u.children = append(u.children, child{row, hashOf(id)})
		if u.seenParents[id] {
			continue
		}
		if u.seenParents == nil {
			u.seenParents = map[string]bool{}
		}
		u.seenParents[id] = true
		u.parentTexts = append(u.parentTexts, plainSpelling(part.Name))
	}
}

// plainSpelling returns one text for all the spellings that have a name's identity.
func plainSpelling(n *name.Name) string {
	if typed := n.Typed(); typed != n.Folded() {
		return typed
	}
	return n.Registration()
}

// parents holds what the sweep found about the parents, and about the names under them.
type parents struct {
	// identities has every parent. It does not change during the sweep.
	identities map[string]bool

	mu         sync.Mutex
	byIdentity map[string]comparedPart
	byRow      map[rowID]comparedPart
}

// comparedPart is a name's matches with known names.
type comparedPart struct {
	match.Part
	placement
}

// parentEntries yields each parent of the rows that have been read, once.
func (a *auditor) parentEntries() entrySeq {
	batches := a.batches
	a.parents.identities = map[string]bool{}
	a.parents.byIdentity = map[string]comparedPart{}
	a.parents.byRow = map[rowID]comparedPart{}
	return func(yield func(registry.Entry, error) bool) {
		for _, b := range batches {
			for _, id := range b.parentTexts {
				n := a.parser.Parse(name.Spelling{Text: id})
				if a.parents.identities[identity(n)] {
					continue
				}
				a.parents.identities[identity(n)] = true
				if !yield(registry.Entry{Spelling: n.Spelling}, nil) {
					return
				}
			}
			b.parentTexts = nil
		}
	}
}

func (ps *parents) isParent(n *name.Name) bool {
	return len(ps.identities) > 0 && ps.identities[identity(n)]
}

// keep holds a peer's matches, if it is a parent or is under one.
func (ps *parents) keep(p *peer, placed placement) {
	part := p.part()
	isParent, isChild := ps.isParent(p.name), len(p.evidence.Compared()) > 1
	if len(part.Alike)+len(part.Uncompared) == 0 || !isParent && !isChild {
		return
	}
	ps.mu.Lock()
	defer ps.mu.Unlock()
	if isParent && !p.evidence.HashMismatch {
		ps.byIdentity[identity(p.name)] = comparedPart{*part, placed}
	}
	if isChild {
		ps.byRow[p.row] = comparedPart{*part, placed}
	}
}

// inherit decides again on each row that is under a parent with a match.
// It takes one core, since the parents' known names keep what is worked out about them.
func (a *auditor) inherit(ctx context.Context) ([]revision, error) {
	matched := map[uint32]bool{}
	for id := range a.parents.byIdentity {
		matched[hashOf(id)] = true
	}
	var revisions []revision
	last := noRow
	for _, b := range a.batches {
		for _, c := range b.children {
			if !matched[c.parent] || c.row == last || a.isDuplicate(c.row) {
				continue
			}
			last = c.row
			o, err := a.decideWithParents(ctx, c.row)
			if err != nil {
				return nil, err
			}
			revisions = append(revisions, revision{c.row, o})
		}
	}
	return revisions, nil
}

func (a *auditor) decideWithParents(ctx context.Context, row rowID) (*outcome, error) {
	entry := a.entry(row)
	evidence, err := a.gather(ctx, a.parser.Parse(entry.Spelling), entry.HashMismatch)
	if err != nil {
		return nil, err
	}
	placed := placement{rows: map[*match.Known]rowID{}, anchor: a.parents.byRow[row].anchor}
	parts := evidence.Compared()
	for i := range parts {
		compared := a.parents.byRow[row]
		if i > 0 {
			compared = a.parents.byIdentity[identity(parts[i].Name)]
		}
		parts[i].Self, parts[i].Alike, parts[i].Uncompared = compared.Self, compared.Alike, compared.Uncompared
		for _, alike := range compared.Alike {
			placed.rows[alike.Known] = compared.rows[alike.Known]
		}
	}
	return a.decide(row, &evidence, &placed), nil
}

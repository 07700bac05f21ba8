package audit

import (
	"context"
	"maps"
	"strings"
	"sync"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/registry"
)

// A name inherits the matches of the names that it is under: pay.wa11et.eth those of wa11et.eth. Each parent is
// compared once, as a row of its own, however many names are under it. Those are decided on when every cluster is done.

// parents holds what the sweep has found about the parents, and about the clustered names under them.
type parents struct {
	mu sync.Mutex
	// byIdentity has the savedPart of each parent that has a match.
	byIdentity map[string]spill.Text
	parts      *spill.Texts
	children   *spill.Sorter[*child]
}

// child is a row that may be under a parent.
type child struct {
	registry.Entry
	row      rowID
	isAnchor bool
	// own is the savedPart of its own matches, if it has any.
	own string
}

// savedPart is a name's matches with known names, apart from its cluster. It refers to each by its index in known.
type savedPart struct {
	known []savedKnown
	// self and anchor are -1 if there is none.
	self, anchor int
	alike        []savedAlike
	uncompared   []int
}

type savedKnown struct {
	match.Saved
	row rowID
}

type savedAlike struct {
	known      int
	comparison confusables.Comparison
}

// savePart returns a savedPart as bytes, or nothing for a part with no match.
func savePart(part *match.Part, placed *placement) []byte {
	if len(part.Alike)+len(part.Uncompared) == 0 {
		return nil
	}
	var saved savedPart
	indexes := map[*match.Known]int{nil: -1}
	indexOf := func(k *match.Known) int {
		if _, ok := indexes[k]; !ok {
			indexes[k] = len(saved.known)
			saved.known = append(saved.known, savedKnown{k.Save(), placed.rows[k].row})
		}
		return indexes[k]
	}
	saved.self, saved.anchor = indexOf(part.Self), indexOf(placed.anchor)
	for _, alike := range part.Alike {
		saved.alike = append(saved.alike, savedAlike{indexOf(alike.Known), alike.Comparison})
	}
	for _, known := range part.Uncompared {
		saved.uncompared = append(saved.uncompared, indexOf(known))
	}
	var c spill.Coder
	codeSavedPart(&c, &saved)
	return c.Out
}

// keep holds a parent's matches, if it has any.
func (ps *parents) keep(identity string, saved []byte) error {
	if saved == nil {
		return nil
	}
	text, err := ps.parts.Put(saved)
	ps.mu.Lock()
	defer ps.mu.Unlock()
	if ps.byIdentity == nil {
		ps.byIdentity = map[string]spill.Text{}
	}
	ps.byIdentity[strings.Clone(identity)] = text
	return err
}

// restoredPart is the inverse of a savedPart.
type restoredPart struct {
	match.Part
	placement
}

func (a *auditor) restorePart(data string) *restoredPart {
	var saved savedPart
	codeSavedPart(spill.Reading(data), &saved)
	set := match.NewKnownSet(a.protected, a.now)
	p := &restoredPart{placement: placement{rows: map[*match.Known]anchorRow{}}}
	known := map[int]*match.Known{}
	for i := range saved.known {
		known[i] = set.Restore(&saved.known[i].Saved, a.parser)
		p.rows[known[i]] = anchorRow{row: saved.known[i].row}
	}
	p.Self, p.anchor = known[saved.self], known[saved.anchor]
	for _, alike := range saved.alike {
		p.Alike = append(p.Alike, match.Alike{Known: known[alike.known], Comparison: alike.comparison})
	}
	for _, i := range saved.uncompared {
		p.Uncompared = append(p.Uncompared, known[i])
	}
	return p
}

// heir decides on one row after another with the matches of its parents.
type heir struct {
	*finisher
	// recent holds the last few parents, as many names are often under one.
	recent map[string]*restoredPart

	parsed       name.Buffer
	id           []byte
	plainParents [][]byte
}

// inherit decides on the clustered rows that are under a parent.
func (a *auditor) inherit(ctx context.Context) error {
	defer a.parents.children.Free()
	heirs, done := make([]heir, a.cores), a.counter("screening subnames", a.parents.children.Len())
	return finishing(ctx, a, lots(a.parents.children.All()), func(f *finisher, worker int, lot []*child) error {
		done(len(lot))
		heirs[worker].finisher = f
		for _, c := range lot {
			if err := heirs[worker].screen(ctx, c, audited); err != nil {
				return err
			}
		}
		return nil
	})
}

func (h *heir) screen(ctx context.Context, c *child, role role) error {
	evidence, err := h.gather(ctx, h.parser.ParseInto(&h.parsed, c.Spelling), c.HashMismatch, false)
	if err != nil {
		return err
	}
	var placed placement
	parts := evidence.Compared()
	for i := range parts {
		var restored *restoredPart
		switch {
		case i > 0:
			restored, err = h.parent(identity(parts[i].Name))
		case c.own != "":
			restored = h.restorePart(c.own)
			placed.anchor = restored.anchor
		}
		if err != nil {
			return err
		}
		if restored != nil {
			placed.take(&parts[i], restored)
		}
	}
	o := h.decide(c.row, role, &c.Entry, &evidence, &placed)
	o.isAnchor = c.isAnchor
	h.take(&o)
	return nil
}

// take gives a part the matches that were found for it.
func (p *placement) take(part *match.Part, restored *restoredPart) {
	part.Self, part.Alike, part.Uncompared = restored.Self, restored.Alike, restored.Uncompared
	if p.rows == nil {
		p.rows = map[*match.Known]anchorRow{}
	}
	maps.Copy(p.rows, restored.rows)
}

// parent returns nil for one with no match.
func (h *heir) parent(identity string) (*restoredPart, error) {
	const few = 64
	text, hasMatch := h.parents.byIdentity[identity]
	if !hasMatch || h.recent[identity] != nil {
		return h.recent[identity], nil
	}
	data, err := h.parents.parts.Get(text)
	if err != nil {
		return nil, err
	}
	if h.recent == nil || len(h.recent) == few {
		h.recent = map[string]*restoredPart{}
	}
	h.recent[identity] = h.restorePart(data)
	return h.recent[identity], nil
}

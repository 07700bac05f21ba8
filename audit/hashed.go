package audit

import (
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
)

// hashedNames holds the rows that give a label only as its hash. As in an index, such a row's dates are those of
// the name that has the hash, should that be in the input as text or be the parent of one that is.
type hashedNames struct {
	byNode map[normalize.Hash]registry.Entry
	// haveFacts is true if any has a date, an expiry or a rank.
	haveFacts bool
}

func (a *auditor) findHashed() {
	a.hashed.byNode = map[normalize.Hash]registry.Entry{}
	for _, b := range a.batches {
		for i := range b.rows {
			if statuses[b.rows[i].status] == name.Unknown && b.role != implied && !b.isDuplicate(i) {
				a.hashed.add(a.parser, a.entry(b.first+rowID(i)))
			}
		}
	}
}

func (h *hashedNames) add(parser *name.Parser, e registry.Entry) {
	node := store.Namehash(parser.Parse(e.Spelling).ID())
	if earlier, ok := h.byNode[node]; ok {
		e = store.Merged(earlier, e)
	}
	h.byNode[node] = e
	h.haveFacts = h.haveFacts || !e.Date.IsZero() || !e.Expiry.IsZero() || e.Rank != 0
}

func (h *hashedNames) find(n *name.Name) (registry.Entry, bool) {
	if len(h.byNode) == 0 {
		return registry.Entry{}, false
	}
	e, ok := h.byNode[store.Namehash(n.ID())]
	return e, ok
}

// asIndexed returns what an index would hold for a row.
func (h *hashedNames) asIndexed(e registry.Entry, n *name.Name) registry.Entry {
	if h.haveFacts {
		if hashed, ok := h.find(n); ok {
			hashed.Protection = e.Protection // the protected set has seen to that
			return store.Merged(e, hashed)
		}
	}
	return store.RecordOf(e).Entry()
}

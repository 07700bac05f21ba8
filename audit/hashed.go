package audit

import (
	"sync"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
)

// hashedNames holds the rows that give a label only as its hash. As in an index, such a row's dates are those of
// the name that has the hash, should that be in the input as text or be the parent of one that is.
type hashedNames struct {
	mu     sync.Mutex
	byNode map[store.Digest]hashedFacts
	// haveFacts is true if any has a date, an expiry or a rank.
	haveFacts bool
}

// hashedFacts is what ranks a name.
type hashedFacts struct {
	date, expiry, rank int64
	ending             store.Ending
	protection         store.Protection
}

func (f hashedFacts) record() store.Record {
	return store.Record{Date: f.date, Expiry: f.expiry, Rank: f.rank, Ending: f.ending, Protection: f.protection}
}

func nodeOf(n *name.Name) store.Digest { return store.DigestOf(store.Namehash(n.ID())) }

// add is safe for concurrent use.
func (h *hashedNames) add(n *name.Name, e registry.Entry) {
	node, r := nodeOf(n), store.RecordOf(e)
	h.mu.Lock()
	defer h.mu.Unlock()
	if earlier, ok := h.byNode[node]; ok {
		r.Merge(new(earlier.record()))
	}
	if h.byNode == nil {
		h.byNode = map[store.Digest]hashedFacts{}
	}
	h.byNode[node] = hashedFacts{r.Date, r.Expiry, r.Rank, r.Ending, r.Protection}
	h.haveFacts = h.haveFacts || r.Date != store.NoDate || r.Expiry != store.NoExpiry || r.Rank != 0
}

func (h *hashedNames) find(n *name.Name) (registry.Entry, bool) {
	if len(h.byNode) == 0 {
		return registry.Entry{}, false
	}
	facts, ok := h.byNode[nodeOf(n)]
	r := facts.record()
	r.Spelling = n.Spelling
	return r.Entry(), ok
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

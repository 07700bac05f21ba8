package audit

import (
	"iter"
	"sync"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/registry"
)

// A name inherits the matches of the names that it is under: pay.wa11et.eth those of wa11et.eth. A parent need not be
// in the input, so each is added as an implied row, which is compared like any other, and is never reported or an original.

// underParent says that a row is under a name.
type underParent struct {
	row      rowID
	id, text string
}

func (a *auditor) noteParents(b *batch, row rowID, name *confusables.Name) {
	for _, parent := range a.stage.Inheritable(name, a.protected) {
		b.parents = append(b.parents, underParent{row, parent.Name.ID(), parent.Name.Text})
	}
}

// parentEntries yields each parent of the rows that have been read, once.
func (a *auditor) parentEntries() iter.Seq2[registry.Entry, error] {
	batches := a.batches
	a.parents = map[string]bool{}
	return func(yield func(registry.Entry, error) bool) {
		for _, b := range batches {
			for _, parent := range b.parents {
				if a.parents[parent.id] {
					continue
				}
				a.parents[parent.id] = true
				if !yield(registry.Entry{Spelling: confusables.Spelling{Text: parent.text}}, nil) {
					return
				}
			}
		}
	}
}

// bequests holds the links of parents, by their IDs.
type bequests struct {
	mu    sync.Mutex
	links map[string][]link
}

// bequeath keeps a link for the rows under p, if there are any.
func (a *auditor) bequeath(p *peer, l link) {
	if !a.parents[p.name.ID()] {
		return
	}
	l.reason = match.InheritedReason(new(a.entry(l.anchor)), &l.comparison)
	a.bequests.mu.Lock()
	defer a.bequests.mu.Unlock()
	if a.bequests.links == nil {
		a.bequests.links = map[string][]link{}
	}
	a.bequests.links[p.name.ID()] = append(a.bequests.links[p.name.ID()], l)
}

// inherited yields the links that rows have through their parents, those of the nearest first.
func (a *auditor) inherited() iter.Seq[link] {
	return func(yield func(link) bool) {
		for _, b := range a.batches {
			for _, parent := range b.parents {
				for _, l := range a.bequests.links[parent.id] {
					l.member = parent.row
					if !a.isDuplicate(parent.row) && !yield(l) {
						return
					}
				}
			}
		}
	}
}

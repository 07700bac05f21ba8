package audit

import (
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/registry"
)

// examine adds a batch to the spool, files the keys of its rows, and gives each of their parents a row too.
func (a *auditor) examine(d *draft) error {
	if err := a.rows.add(d); err != nil {
		return err
	}
	drafts.Put(&d.out.Out)
	rows, err := a.rows.rowsOf(d.batch)
	if err != nil {
		return err
	}
	list := keyLists.Get()
	defer keyLists.Put(list)
	*list = (*list)[:0]
	buffer, parents := make([]byte, 0, 256), map[string]bool{}
	parsed := new(name.Buffer)
	var keys []uint64
	var plainParents [][]byte
	for i, r := range rows {
		row := d.first + rowID(i)
		if id, key, ok := a.parser.ParsePlain(buffer, r.spelling()); ok && !r.hashMismatch {
			d.plain.add(i)
			d.sound.add(i)
			*list = append(*list, keyed{key, row})
			plainParents = name.AppendPlainParents(plainParents[:0], id)
			for _, parent := range plainParents {
				if !parents[string(parent)] {
					parents[string(parent)] = true
				}
			}
			continue
		}
		n := a.parser.ParseInto(parsed, r.spelling())
		if len(n.ChosenParents()) == 0 && match.IsSound(n, r.hashMismatch) {
			d.sound.add(i)
		}
		keys = n.AppendSearchKeys(keys[:0])
		for _, key := range keys {
			*list = append(*list, keyed{key, row})
		}
		for _, parent := range n.ChosenParents() {
			parents[plainSpelling(parent.Name)] = true
		}
		if n.Status() == name.Unknown && d.role != implied {
			a.hashed.add(n, r.entry())
		}
	}
	if err := a.keys.add(*list); err != nil || d.role != audited {
		return err
	}
	return a.imply(parents)
}

// imply gives a row to each of some parents.
func (a *auditor) imply(parents map[string]bool) error {
	if len(parents) == 0 {
		return nil
	}
	d, left := newDraft(implied), len(parents)
	for text := range parents {
		d.add(&registry.Entry{Spelling: name.Spelling{Text: text}}, nil)
		left--
		if !d.isFull() && left > 0 {
			continue
		}
		if err := a.examine(d); err != nil {
			return err
		}
		d = newDraft(implied)
	}
	return nil
}

// plainSpelling returns one text for all the spellings that have a name's identity.
func plainSpelling(n *name.Name) string {
	if typed := n.Typed(); typed != n.Folded() {
		return typed
	}
	return n.Registration()
}

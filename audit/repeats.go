package audit

import (
	"hash/maphash"

	"github.com/ensscan/ensscan/registry"
)

// repeats finds the row of a spelling that has been read before, so that a repeat costs only a count.
// It is a hash table with open addressing, as a map would take several times the memory.
type repeats struct {
	// A slot holds 32 bits of a spelling's hash, and then its row plus one. Zero is free.
	slots []uint64
	used  int
	seed  maphash.Seed
}

// firstRow returns the first row that is spelled as e is. If there is none, it records that next will be.
func (t *repeats) firstRow(a *auditor, e *registry.Entry, next rowID) rowID {
	if 4*t.used >= 3*len(t.slots) {
		t.grow()
	}
	hash := maphash.String(t.seed, e.Text) >> 32
	for at := t.home(hash); ; at = (at + 1) & (len(t.slots) - 1) {
		slot := t.slots[at]
		if slot == 0 {
			t.slots[at] = hash<<32 | uint64(next+1)
			t.used++
			return next
		}
		if row := rowID(slot) - 1; slot>>32 == hash && a.isSpelled(row, e) {
			return row
		}
	}
}

// home takes the top bits of a hash, so that growing goes through both tables in order.
func (t *repeats) home(hash uint64) int { return int(hash * uint64(len(t.slots)) >> 32) }

func (t *repeats) grow() {
	old := t.slots
	if old == nil {
		t.seed = maphash.MakeSeed()
	}
	t.slots = make([]uint64, max(2*len(old), batchSize))
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		at := t.home(slot >> 32)
		for t.slots[at] != 0 {
			at = (at + 1) & (len(t.slots) - 1)
		}
		t.slots[at] = slot
	}
}

func (a *auditor) isSpelled(row rowID, e *registry.Entry) bool {
	b, i := a.locate(row)
	return b.spelling(i) == e.Spelling && b.source(i).hashMismatch == e.HashMismatch
}

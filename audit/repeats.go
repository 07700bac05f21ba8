package audit

import (
	"hash/maphash"

	"github.com/ensscan/ensscan/registry"
)

// repeats drops the entries that say just what an earlier row of their file has said, so that a repeat costs only a
// count. It is a shortcut: those that it lets through are merged later, like any other entries of one name.
//
// Most input has none, and remembering every entry would slow that down. So it starts with a small sample.
type repeats struct {
	seeds [2]maphash.Seed
	// sample holds the hashes of some earlier names, and hits counts the entries that have met their own there.
	sample        []uint32
	entries, hits int
	// firstRows is made once there are many hits. It holds the row of each entry, by 128 bits of its hash.
	firstRows map[[2]uint64]int
	limit     int64
}

func newRepeats(bytes int64) repeats {
	const bytesPerEntry = 64
	return repeats{seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}, limit: bytes / bytesPerEntry}
}

func (t *repeats) isRepeat(e *registry.Entry, facts []byte) bool {
	if t.firstRows == nil {
		t.watch(e.Text)
		return false
	}
	from := source{e.File, e.Parent, e.OneLabel, e.HashMismatch, e.Protection, audited}
	var hash [2]uint64
	for i, seed := range t.seeds {
		const odd = 0x9E3779B97F4A7C15 // keeps the three hashes from cancelling out
		hash[i] = (maphash.String(seed, e.Text)*odd+maphash.Bytes(seed, facts))*odd + maphash.Comparable(seed, from)
	}
	if row, ok := t.firstRows[hash]; ok && row <= e.Row {
		return true
	}
	if int64(len(t.firstRows)) >= t.limit {
		clear(t.firstRows)
	}
	t.firstRows[hash] = e.Row
	return false
}

func (t *repeats) watch(text string) {
	const slots, watchedOneIn, replacedOneIn, manyHits, manyOneIn = 1 << 14, 7, 64, 200, 2000
	if t.sample == nil {
		t.sample = make([]uint32, slots)
	}
	t.entries++
	if t.entries%watchedOneIn != 0 {
		return
	}
	hash := maphash.String(t.seeds[0], text)
	switch slot := &t.sample[hash%slots]; {
	case *slot == uint32(hash>>32):
		t.hits++
	case *slot == 0 || t.entries%replacedOneIn == 0:
		*slot = uint32(hash >> 32)
	}
	if t.hits > manyHits && t.hits > t.entries/manyOneIn {
		t.firstRows = map[[2]uint64]int{}
	}
}

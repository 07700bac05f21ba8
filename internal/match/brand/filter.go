package brand

import (
	"math/bits"
	"slices"
)

// The filter finds the targets that may have a span near each place of a name. It loses none, by the table in span.go:
//
//   - A target with no edit has its first two to five symbols there.
//   - A short target with an edit is a whole word, and the two are equal once a symbol is deleted from either or both.
//   - Any other has at most one edit in its first six symbols, or in its last six at the end of a word. Deleting one
//     symbol from those, and one from six of the name's, meets any insertion, omission, replacement or swap.

// A key is up to six symbols, the first in the low byte, and a tag in the high one.
const (
	tagExact uint64 = (iota + 1) << 56
	tagWord
	tagHead
	tagTail
)

const maxExact = 4

func pack(symbols []symbol) (key uint64) {
	for i, s := range symbols {
		key |= uint64(s) << (8 * i)
	}
	return key
}

// firstOf keeps the first n symbols of a key.
func firstOf(key uint64, n int) uint64 { return key & (1<<(8*n) - 1) }

// without deletes the symbol at an index. One past the last deletes none.
func without(key uint64, i int) uint64 { return firstOf(key, i) | key>>(8*(i+1))<<(8*i) }

// posting is a target under one key.
type posting struct {
	set    uint32 // of the target's symbols
	target int32
	check  uint16 // more of the key's hash
	edits  int8
	// offset is where in the target the key's symbols are from.
	offset uint8
}

// filter is a hash table of postings, behind a bit for each key that most look-ups stop at.
type filter struct {
	present  []uint64
	starts   []uint32
	postings []posting
	// A hash's top bits pick its bit in present, and fewer of them its bucket in starts.
	bitShift, bucketShift uint8
}

func hash(key uint64) uint64 { return key * 0x9E3779B97F4A7C15 }

func checkOf(key uint64) uint16 { return uint16(hash(key) >> 24) }

// keyed is a posting with its key.
type keyed struct {
	key uint64
	posting
}

// appendPostings appends a target's postings.
func appendPostings(dst []keyed, t *target, index int) []keyed {
	first, length := len(dst), len(t.symbols)
	add := func(key uint64, offset int) {
		added := keyed{key, posting{symbolSet(t.symbols), int32(index), checkOf(key), t.edits, uint8(offset)}}
		if !slices.Contains(dst[first:], added) {
			dst = append(dst, added)
		}
	}
	switch {
	case length < minOneEdit || t.gap > 0:
		add(pack(t.symbols[:min(length, maxExact)])|tagExact, 0)
	case t.edits == 0:
		add(pack(t.symbols[:endLength-1])|tagHead, 0)
	}
	for i := 0; t.edits > 0 && length < minOneEdit && i <= length; i++ {
		add(without(pack(t.symbols), i)|tagWord, 0)
	}
	for i := 0; t.edits > 0 && length >= minOneEdit && i < endLength; i++ {
		add(without(pack(t.symbols[:endLength]), i)|tagHead, 0)
		if last := length - endLength; t.edits > 1 {
			add(without(pack(t.symbols[last:]), i)|tagTail, last)
		}
	}
	return dst
}

func (f *filter) build(targets []target) {
	all := make([]keyed, 0, 6*len(targets))
	for i := range targets {
		all = appendPostings(all, &targets[i], i)
	}
	// With 16 to 32 bits a key, few look-ups pass the bit by chance.
	size := bits.Len(uint(len(all) + 64))
	f.bucketShift, f.bitShift = uint8(64-size+1), uint8(64-size-4)
	f.present = make([]uint64, 1<<(size+4)/64)
	f.starts = make([]uint32, 1<<(size-1)+2)
	for i := range all {
		bit := hash(all[i].key) >> f.bitShift
		f.present[bit/64] |= 1 << (bit % 64)
		f.starts[hash(all[i].key)>>f.bucketShift+2]++
	}
	for i := 1; i < len(f.starts); i++ {
		f.starts[i] += f.starts[i-1]
	}
	f.postings = make([]posting, len(all))
	for i := range all {
		next := &f.starts[hash(all[i].key)>>f.bucketShift+1]
		f.postings[*next] = all[i].posting
		*next++
	}
}

func (f *filter) mayHold(key uint64) bool {
	bit := hash(key) >> (f.bitShift & 63)
	return f.present[bit/64]>>(bit%64)&1 != 0
}

// bucket returns the postings of a key, among a few of others.
func (f *filter) bucket(key uint64) []posting {
	i := hash(key) >> f.bucketShift
	return f.postings[f.starts[i]:f.starts[i+1]]
}

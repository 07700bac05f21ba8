package audit

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/ensscan/ensscan/internal/util/pool"
)

// keyed is one key of one name.
type keyed struct {
	key uint64
	// idHash is a hash of the name's ID, which brings duplicates together.
	idHash uint32
	row    rowID
}

var keyLists pool.Of[[]keyed]

// Keys are split by their top byte into parts that are searched on their own, in cache.
const parts = 256

// keyBlock is a batch's keys, ordered by part.
type keyBlock struct {
	list   []keyed
	starts *[parts + 1]uint32
}

func newKeyBlock(list []keyed) keyBlock {
	b := keyBlock{make([]keyed, len(list)), new([parts + 1]uint32)}
	for _, k := range list {
		b.starts[k.key>>56+1]++
	}
	for part := range parts {
		b.starts[part+1] += b.starts[part]
	}
	next := *b.starts
	for _, k := range list {
		b.list[next[k.key>>56]] = k
		next[k.key>>56]++
	}
	return b
}

// sharedKeys returns each set of two or more rows with one key, and frees the batches' keys.
func (a *auditor) sharedKeys(ctx context.Context) ([][]keyed, error) {
	found := make([][][]keyed, parts)
	err := a.parallel(ctx, parts, func(_, part int) {
		list := keyLists.Get()
		defer keyLists.Put(list)
		*list = (*list)[:0]
		for _, b := range a.batches {
			*list = append(*list, b.keys.list[b.keys.starts[part]:b.keys.starts[part+1]]...)
		}
		rest := maybeRepeated(*list)
		slices.SortFunc(rest, func(x, y keyed) int {
			if x.key != y.key {
				return cmp.Compare(x.key, y.key)
			}
			return cmp.Compare(x.idHash, y.idHash)
		})
		for bucket := range runs(rest, func(x, y keyed) bool { return x.key == y.key }) {
			if len(bucket) > 1 {
				found[part] = append(found[part], slices.Clone(bucket))
			}
		}
	})
	for _, b := range a.batches {
		b.keys = keyBlock{}
	}
	return slices.Concat(found...), err
}

// maybeRepeated drops most of the keys that occur once, which are most keys, so that few are left to sort.
func maybeRepeated(list []keyed) []keyed {
	words := 1 << bits.Len(uint(len(list)/4))
	seen := make([][2]uint64, words) // once, and again
	slot := func(k keyed) (*[2]uint64, uint64) { return &seen[k.key>>6&uint64(words-1)], 1 << (k.key & 63) }
	for _, k := range list {
		word, bit := slot(k)
		word[1] |= word[0] & bit
		word[0] |= bit
	}
	return slices.DeleteFunc(list, func(k keyed) bool {
		word, bit := slot(k)
		return word[1]&bit == 0
	})
}

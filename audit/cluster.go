package audit

import (
	"cmp"
	"slices"
)

// Under a key with more than crowdedKey names, each is compared only with the
// crowdedDepth likeliest originals and with the first that it is equivalent to
// or confusable with. That keeps an audit near linear, and the summary says when it happened.
const (
	crowdedKey   = 300
	crowdedDepth = 8
)

// Crowding counts the keys with too many names to compare every pair.
type Crowding struct {
	Keys, Names int
	// SkippedPairs is about how many pairs under those keys were not compared.
	SkippedPairs int64
}

// membership says that a row is in a bucket.
type membership struct {
	row             rowID
	bucket, cluster uint32
}

// clusters splits the buckets into sets that no row crosses, which can be compared independently.
func (a *auditor) clusters() [][]membership {
	all := a.memberships()
	// A row in two buckets joins their sets.
	sets := newDisjointSets(len(a.buckets))
	for i := 1; i < len(all); i++ {
		if all[i].row == all[i-1].row {
			sets.join(all[i].bucket, all[i-1].bucket)
		}
	}
	// A counting sort by cluster keeps each row's memberships together.
	next := make([]uint32, len(a.buckets)+1)
	for i := range all {
		all[i].cluster = sets.root(all[i].bucket)
		next[all[i].cluster+1]++
	}
	for i := range a.buckets {
		next[i+1] += next[i]
	}
	sorted := make([]membership, len(all))
	for _, m := range all {
		sorted[next[m.cluster]] = m
		next[m.cluster]++
	}
	return slices.Collect(runs(sorted, func(x, y membership) bool { return x.cluster == y.cluster }))
}

// memberships lists the rows of every bucket, by row, and counts the crowded buckets.
func (a *auditor) memberships() []membership {
	total := 0
	for _, bucket := range a.buckets {
		total += len(bucket)
	}
	all := make([]membership, 0, total)
	for i, bucket := range a.buckets {
		for _, k := range bucket {
			all = append(all, membership{row: k.row, bucket: uint32(i)})
		}
		if len(bucket) > crowdedKey {
			rest := int64(len(bucket) - crowdedDepth)
			a.crowded.Keys++
			a.crowded.Names += len(bucket)
			a.crowded.SkippedPairs += rest * (rest - 1) / 2
		}
	}
	slices.SortFunc(all, func(x, y membership) int { return cmp.Compare(x.row, y.row) })
	return all
}

// disjointSets holds the parent of each element. A set's root is its own parent.
type disjointSets []uint32

func newDisjointSets(n int) disjointSets {
	sets := make(disjointSets, n)
	for i := range sets {
		sets[i] = uint32(i)
	}
	return sets
}

func (s disjointSets) root(i uint32) uint32 {
	for s[i] != i {
		s[i] = s[s[i]] // halves the path for the next search
		i = s[i]
	}
	return i
}

func (s disjointSets) join(i, j uint32) { s[s.root(i)] = s.root(j) }

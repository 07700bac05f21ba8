package audit

import (
	"cmp"
	"context"
	"iter"
	"sync/atomic"

	"github.com/ensscan/ensscan/internal/spill"
)

// A bucket is two or more rows with one key. A row may be in several, and joins them into a cluster.
// No row crosses two clusters, so each can be compared on its own.

// membership says that a row is in a bucket. It has the row in its upper half, to be sorted by that.
type membership uint64

func (m membership) row() rowID     { return rowID(m >> 32) }
func (m membership) bucket() uint32 { return uint32(m) }

var membershipKind = spill.Kind[membership]{
	Compare: cmp.Compare[membership],
	Code:    spill.Number[membership],
	Weight:  func(membership) int { return 12 },
}

// clusteredRow is a row in one of its buckets.
type clusteredRow struct {
	cluster uint32
	membership
	row *row
}

var clusteredKind = spill.Kind[clusteredRow]{
	Compare: func(x, y clusteredRow) int {
		if x.cluster != y.cluster {
			return cmp.Compare(x.cluster, y.cluster)
		}
		return cmp.Compare(x.membership, y.membership)
	},
	Code: func(c *spill.Coder, r *clusteredRow) {
		spill.Number(c, &r.cluster)
		spill.Number(c, &r.membership)
		spill.Pointer(c, &r.row, codeRow)
	},
	Weight: func(r clusteredRow) int { return 96 + len(r.row.text) + len(r.row.facts) },
}

// cluster returns the rows that share a key, by cluster.
func (a *auditor) cluster(ctx context.Context) (*spill.Sorter[clusteredRow], error) {
	memberships := spill.NewSorter(a.space, a.share(forMemberships), membershipKind)
	defer memberships.Free()
	buckets, err := a.findBuckets(ctx, memberships)
	if err != nil {
		return nil, err
	}
	sets := newDisjointSets(buckets)
	var last membership
	isFirst := true
	for m, err := range memberships.All() {
		if err != nil {
			return nil, err
		}
		if !isFirst && m.row() == last.row() {
			sets.join(m.bucket(), last.bucket())
		}
		last, isFirst = m, false
	}
	sets.flatten()
	clustered := spill.NewSorter(a.space, a.share(forClusters), clusteredKind)
	done := a.counter("loading the names that share a key", memberships.Len())
	return clustered, inParallel(ctx, a.cores, byBatch(memberships.All()), func(_ int, ofBatch []membership) error {
		done(len(ofBatch))
		rows, err := a.load(ofBatch, sets)
		return cmp.Or(err, clustered.Add(rows...))
	})
}

// findBuckets adds the memberships of every bucket, and returns how many of those there are.
func (a *auditor) findBuckets(ctx context.Context, memberships *spill.Sorter[membership]) (int, error) {
	defer a.keys.free()
	var buckets atomic.Uint32
	searches, done := make([]keySearch, a.cores), a.counter("finding shared keys", parts)
	err := inParallel(ctx, a.cores, upTo(parts), func(worker, part int) error {
		done(1)
		keys, err := searches[worker].repeated(a.keys, part)
		found := make([]membership, 0, len(keys))
		for rows := range runs(keys, func(x, y *keyed) bool { return x.key == y.key }) {
			if len(rows) == 1 {
				continue
			}
			bucket := buckets.Add(1) - 1
			for _, k := range rows {
				found = append(found, membership(k.row)<<32|membership(bucket))
			}
		}
		return cmp.Or(err, memberships.Add(found...))
	})
	return int(buckets.Load()), err
}

func byBatch(all iter.Seq2[membership, error]) iter.Seq2[[]membership, error] {
	return stretches(all, func(list []membership, next membership) bool {
		return list[0].row()>>batchBits == next.row()>>batchBits
	})
}

// load reads the rows of one batch's memberships.
func (a *auditor) load(memberships []membership, sets disjointSets) ([]clusteredRow, error) {
	b, _ := a.rows.locate(memberships[0].row())
	rows, err := a.rows.rowsOf(b)
	if err != nil {
		return nil, err
	}
	loaded := make([]clusteredRow, 0, len(memberships))
	for i, r := range rows {
		var own *row
		for len(loaded) < len(memberships) && memberships[len(loaded)].row() == b.first+rowID(i) {
			if own == nil {
				own = new(r.apart())
				b.clustered.add(i)
			}
			m := memberships[len(loaded)]
			loaded = append(loaded, clusteredRow{sets[m.bucket()], m, own})
		}
	}
	return loaded, nil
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

// flatten makes each element's root its parent.
func (s disjointSets) flatten() {
	for i := range s {
		s[i] = s.root(uint32(i))
	}
}

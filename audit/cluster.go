package audit

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/rank"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/skeleton"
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

// membership says that a name is in a bucket.
type membership struct {
	name            nameID
	bucket, cluster uint32
}

// clusters splits the buckets into sets that no name crosses, which can be compared independently.
func (a *auditor) clusters() [][]membership {
	total := 0
	for _, bucket := range a.buckets {
		total += len(bucket)
	}
	all, parent := make([]membership, 0, total), make([]uint32, len(a.buckets))
	for i, bucket := range a.buckets {
		parent[i] = uint32(i)
		for _, k := range bucket {
			all = append(all, membership{name: k.name, bucket: uint32(i)})
		}
		if n := int64(len(bucket)); n > crowdedKey {
			a.crowded.Keys++
			a.crowded.Names += len(bucket)
			a.crowded.SkippedPairs += (n - crowdedDepth) * (n - crowdedDepth - 1) / 2
		}
	}
	root := func(i uint32) uint32 {
		for parent[i] != i {
			i, parent[i] = parent[i], parent[parent[i]]
		}
		return i
	}
	slices.SortFunc(all, func(x, y membership) int { return cmp.Compare(x.name, y.name) })
	for i := 1; i < len(all); i++ {
		if all[i].name == all[i-1].name {
			parent[root(all[i].bucket)] = root(all[i-1].bucket)
		}
	}
	// A counting sort by cluster keeps each name's memberships together.
	next := make([]uint32, len(a.buckets)+1)
	for i := range all {
		all[i].cluster = root(all[i].bucket)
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

// peer is a name among those that it may match.
type peer struct {
	id      nameID
	entry   registry.Entry
	name    confusables.Name
	rank    rank.Rank
	buckets []membership
	// member is set once it has joined a group.
	member bool
	// place is its position in rank order, and lastSeenBy that of the last name to take it as a candidate.
	place, lastSeenBy int
}

// sweep calls visit with each name that shares a key and the likelier originals
// that share one with it, both in rank order. Calls with one worker are never concurrent.
func (a *auditor) sweep(ctx context.Context, visit func(worker int, p *peer, originals []*peer)) error {
	clusters, total := a.clusters(), 0
	for _, cluster := range clusters {
		total += len(cluster)
	}
	var done atomic.Int64
	sweepers := make([]sweeper, a.cores)
	return a.parallel(ctx, len(clusters), func(worker, i int) {
		s := &sweepers[worker]
		for _, p := range s.read(a, clusters[i]) {
			if ctx.Err() != nil {
				return
			}
			visit(worker, p, s.originals(a, p))
		}
		if n := int64(len(clusters[i])); a.Progress != nil {
			a.Progress(int(done.Add(n)), total)
		}
	})
}

// sweeper is one worker's reused room.
type sweeper struct {
	room       []peer
	peers      []*peer
	earlier    map[uint32][]*peer // by bucket
	firstForm  map[string]*peer
	candidates []*peer
}

// read returns a cluster's names in rank order.
func (s *sweeper) read(a *auditor, cluster []membership) []*peer {
	if len(s.room) < len(cluster) {
		s.room = make([]peer, len(cluster))
	}
	s.peers, s.firstForm = s.peers[:0], nil
	if len(s.earlier) > 8 || s.earlier == nil {
		s.earlier = map[uint32][]*peer{}
	}
	clear(s.earlier)
	for buckets := range runs(cluster, func(x, y membership) bool { return x.name == y.name }) {
		p := &s.room[len(s.peers)]
		p.id, p.entry, p.buckets, p.member, p.lastSeenBy = buckets[0].name, a.entry(buckets[0].name), buckets, false, -1
		p.name.Reset(a.Matcher, p.entry.Spelling)
		if a.isProtected(&p.name) {
			p.entry.Protection = max(p.entry.Protection, registry.ProtectedName)
		}
		p.rank = rank.Of(&p.name, p.entry.Protected(), p.entry.Date)
		s.peers = append(s.peers, p)
	}
	slices.SortFunc(s.peers, func(x, y *peer) int { return rank.Compare(&x.rank, &y.rank) })
	for i, p := range s.peers {
		p.place = i
	}
	return s.peers
}

func (a *auditor) isProtected(name *confusables.Name) bool {
	_, ok := a.protected[name.ID()]
	return ok
}

func (s *sweeper) originals(a *auditor, p *peer) []*peer {
	s.candidates = s.candidates[:0]
	take := func(other *peer) {
		if other.lastSeenBy != p.place && other != p {
			other.lastSeenBy, s.candidates = p.place, append(s.candidates, other)
		}
	}
	crowded := false
	for _, m := range p.buckets {
		earlier := s.earlier[m.bucket]
		for _, other := range earlier {
			take(other)
		}
		full := len(a.buckets[m.bucket]) > crowdedKey
		if crowded = crowded || full; !full || len(earlier) < crowdedDepth {
			s.earlier[m.bucket] = append(earlier, p)
		}
	}
	if crowded {
		if s.firstForm == nil {
			s.firstForm = map[string]*peer{}
		}
		mapped := p.name.Profile().Map(p.name.Shown())
		for _, form := range [...]string{"=" + mapped, "~" + skeleton.Of(mapped), "~" + skeleton.Of(p.name.Shown())} {
			if other := s.firstForm[form]; other != nil {
				take(other)
			} else {
				s.firstForm[form] = p
			}
		}
	}
	slices.SortFunc(s.candidates, func(x, y *peer) int { return cmp.Compare(x.place, y.place) })
	return s.candidates
}

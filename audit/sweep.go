package audit

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/skeleton"
)

// peer is a row among those that it may match.
type peer struct {
	row     rowID
	entry   registry.Entry
	name    confusables.Name
	rank    match.Rank
	census  *match.Census
	buckets []membership
	// member is set once it has joined a group.
	member bool
	// absent is true if it is implied or has lapsed. It then ranks last, and is no original.
	absent bool
	// place is its position in rank order, and lastSeenBy that of the last peer to take it as a candidate.
	place, lastSeenBy int
}

func (p *peer) known() match.Known {
	return match.Known{Entry: &p.entry, Name: &p.name, Census: p.census}
}

// sweep calls visit with each row that shares a key and the likelier originals
// that share one with it, both in rank order. Calls with one worker are never concurrent.
func (a *auditor) sweep(ctx context.Context, visit func(worker int, p *peer, originals []*peer)) error {
	clusters := a.clusters()
	total := 0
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
		if a.Progress != nil {
			a.Progress(int(done.Add(int64(len(clusters[i])))), total)
		}
	})
}

// sweeper is one worker's reused room.
type sweeper struct {
	room       []peer
	peers      []*peer
	earlier    map[uint32][]*peer // by bucket
	firstForm  map[string]*peer   // by mapped text or skeleton, in crowded buckets
	candidates []*peer
	census     match.Census
}

// read returns a cluster's rows in rank order.
func (s *sweeper) read(a *auditor, cluster []membership) []*peer {
	const smallMap = 8 // clearing a larger one would cost every later cluster its size
	if len(s.room) < len(cluster) {
		s.room = make([]peer, len(cluster))
	}
	if s.earlier == nil || len(s.earlier) > smallMap {
		s.earlier = map[uint32][]*peer{}
	}
	clear(s.earlier)
	s.firstForm = nil
	s.peers = s.peers[:0]
	s.census = match.Census{Names: s.counted}
	for buckets := range runs(cluster, func(x, y membership) bool { return x.row == y.row }) {
		p := &s.room[len(s.peers)]
		row := buckets[0].row
		*p = peer{row: row, entry: a.entry(row), buckets: buckets, census: &s.census, lastSeenBy: -1}
		p.name.Reset(a.Matcher, p.entry.Spelling)
		if a.isProtected(&p.name) {
			p.entry.Protection = max(p.entry.Protection, registry.ProtectedName)
		}
		p.absent = a.isImplied(row) || p.entry.Lapsed(a.now)
		p.rank = match.RankOf(p.known())
		s.peers = append(s.peers, p)
	}
	slices.SortFunc(s.peers, func(x, y *peer) int {
		if x.absent != y.absent {
			return first(!x.absent, !y.absent)
		}
		return x.rank.Compare(&y.rank)
	})
	for i, p := range s.peers {
		p.place = i
	}
	return s.peers
}

// counted yields the names of the cluster's census. It goes by room, as peers may be in the middle of a sort.
func (s *sweeper) counted(yield func(*confusables.Name) bool) {
	for i := range s.peers {
		if p := &s.room[i]; !p.absent && !p.entry.Protected() && !yield(&p.name) {
			return
		}
	}
}

func (a *auditor) isProtected(name *confusables.Name) bool { return a.protected.Owner(name) != nil }

// originals returns the peers before p that share a key with it. It must be called for each peer in turn.
func (s *sweeper) originals(a *auditor, p *peer) []*peer {
	s.candidates = s.candidates[:0]
	anyCrowded := false
	for _, m := range p.buckets {
		earlier := s.earlier[m.bucket]
		for _, other := range earlier {
			s.take(p, other)
		}
		crowded := len(a.buckets[m.bucket]) > crowdedKey
		anyCrowded = anyCrowded || crowded
		if !p.absent && (!crowded || len(earlier) < crowdedDepth) {
			s.earlier[m.bucket] = append(earlier, p)
		}
	}
	if anyCrowded {
		s.takeFirstOfEachForm(p)
	}
	slices.SortFunc(s.candidates, func(x, y *peer) int { return cmp.Compare(x.place, y.place) })
	return s.candidates
}

func (s *sweeper) take(p, other *peer) {
	if other != p && other.lastSeenBy != p.place {
		other.lastSeenBy = p.place
		s.candidates = append(s.candidates, other)
	}
}

// takeFirstOfEachForm takes the first peer that p is equivalent to, and the first that it is confusable with.
func (s *sweeper) takeFirstOfEachForm(p *peer) {
	if s.firstForm == nil {
		s.firstForm = map[string]*peer{}
	}
	mapped := p.name.Profile().Map(p.name.Shown())
	for _, form := range [...]string{"=" + mapped, "~" + skeleton.Of(mapped), "~" + skeleton.Of(p.name.Shown())} {
		if other := s.firstForm[form]; other != nil {
			s.take(p, other)
		} else if !p.absent {
			s.firstForm[form] = p
		}
	}
}

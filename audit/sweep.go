package audit

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
)

// peer is a row among those that it may match.
type peer struct {
	row      rowID
	role     role
	name     *name.Name
	buckets  []membership
	evidence match.Evidence
	budget   match.Budget
	// self is its entry, by which it is ranked. It is nil if it is not registered or has lapsed, and so ranks last.
	self *match.Known
	// isOriginal is true if others are compared with it. One row of each registered name is.
	isOriginal bool
	// tied are the later peers that it ties with, and that may yet get it a review.
	tied []*peer
	// anchor is the unprotected original that it belongs with, and isMember is set once it has joined any group.
	anchor   *match.Known
	isMember bool
	// place is its position in rank order, and lastSeenBy that of the last peer to take it as a candidate.
	place, lastSeenBy int
}

func (p *peer) part() *match.Part { return &p.evidence.Parts[0] }

// sweep screens each row that shares a key against the rows that it shares one with.
func (a *auditor) sweep(ctx context.Context) ([]revision, error) {
	clusters := a.clusters()
	total := 0
	for _, cluster := range clusters {
		total += len(cluster)
	}
	var done atomic.Int64
	sweepers := make([]sweeper, a.cores)
	err := a.parallel(ctx, len(clusters), func(worker, i int) {
		sweepers[worker].auditor = a
		sweepers[worker].screen(ctx, clusters[i])
		if a.Progress != nil {
			a.Progress(int(done.Add(int64(len(clusters[i])))), total)
		}
	})
	var revisions []revision
	for i := range sweepers {
		revisions = append(revisions, sweepers[i].revisions...)
	}
	return revisions, err
}

// sweeper goes through one cluster after another, and keeps its buffers.
type sweeper struct {
	*auditor
	revisions []revision

	buffer     []peer
	peers      []*peer
	rows       map[*match.Known]rowID
	candidates candidates
}

// screen decides on each row of a cluster. It stops early if ctx ends.
func (s *sweeper) screen(ctx context.Context, cluster []membership) {
	if s.read(ctx, cluster) != nil {
		return
	}
	s.candidates.reset()
	for _, p := range s.peers {
		if ctx.Err() != nil {
			return
		}
		s.compareWithOriginals(p, s.candidates.originalsOf(p, s.buckets))
	}
	for _, p := range s.peers {
		s.compareWithTied(p)
		placed := placement{rows: s.rows, anchor: p.anchor}
		s.parents.keep(p, placed)
		if p.role == audited {
			s.revisions = append(s.revisions, revision{p.row, s.decide(p.row, &p.evidence, &placed)})
		}
	}
}

// read gathers the evidence on each of a cluster's rows, and puts them in rank order.
func (s *sweeper) read(ctx context.Context, cluster []membership) error {
	if len(s.buffer) < len(cluster) {
		s.buffer = make([]peer, len(cluster))
	}
	s.peers = s.peers[:0]
	known := match.NewKnownSet(s.protected, s.now)
	for buckets := range runs(cluster, func(x, y membership) bool { return x.row == y.row }) {
		row := buckets[0].row
		entry := s.entry(row)
		p := &s.buffer[len(s.peers)]
		*p = peer{row: row, role: s.roleOf(row), name: s.parser.Parse(entry.Spelling), buckets: buckets, lastSeenBy: -1}
		var err error
		p.evidence, err = s.gather(ctx, p.name, entry.HashMismatch)
		if err != nil {
			return err
		}
		if p.role != implied {
			known.Add(s.hashed.asIndexed(entry, p.name), p.name)
		}
		s.peers = append(s.peers, p)
	}
	for _, p := range s.peers {
		s.findSelf(p, known)
	}
	slices.SortFunc(s.peers, s.compareRanks)
	s.rows = map[*match.Known]rowID{}
	for i, p := range s.peers {
		p.place = i
		_, taken := s.rows[p.self]
		if !taken && p.self != nil && p.role != implied && p.name.Typed() == p.self.Name.Typed() {
			s.rows[p.self], p.isOriginal = p.row, true
		}
	}
	return nil
}

func (s *sweeper) findSelf(p *peer, known *match.KnownSet) {
	self := known.Self(p.part())
	if self == nil {
		if hashed, ok := s.hashed.find(p.name); ok {
			self = known.WithText(hashed, p.name)
		}
	}
	p.part().Self = self
	if self != nil && !self.Lapsed() {
		p.self = self
	}
}

func (s *sweeper) compareRanks(x, y *peer) int {
	order := first(x.self != nil, y.self != nil)
	if x.self != nil && y.self != nil {
		order = decide.CompareRanks(x.self, y.self)
	}
	if order != 0 {
		return order
	}
	byMismatch := first(!x.evidence.HashMismatch, !y.evidence.HashMismatch)
	return cmp.Or(byMismatch, cmp.Compare(y.name.Typed(), x.name.Typed()), s.compareRows(x.row, y.row))
}

package audit

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/internal/util/sorting"
)

// peer is a row among those that it may match.
type peer struct {
	*mergedRow
	evidence match.Evidence
	budget   match.Budget
	// self is its entry, by which it is ranked. It is nil if it is not registered or has lapsed, and so ranks last.
	self *match.Known
	// isOriginal is true if others are compared with it. One row of each registered name is.
	isOriginal bool
	// isAnchor is true if another has a match with it.
	isAnchor bool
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
func (a *auditor) sweep(ctx context.Context, clustered *spill.Sorter[clusteredRow]) error {
	defer clustered.Free()
	var done atomic.Int64
	sweepers, step := make([]sweeper, a.cores), a.counter("comparing", clustered.Len())
	return finishing(ctx, a, wholeClusters(clustered.All()), func(f *finisher, worker int, l *clusterLoader) error {
		s := &sweepers[worker]
		s.finisher = f
		for cluster := range runs(l.rows, func(x, y *mergedRow) bool { return x.cluster == y.cluster }) {
			if err := s.screen(ctx, cluster); err != nil {
				return err
			}
		}
		step(l.loaded)
		if a.Progress != nil {
			a.Progress(int(done.Add(int64(l.loaded))), clustered.Len())
		}
		loaders.Put(l)
		return nil
	})
}

// sweeper goes through one cluster after another, and keeps its buffers.
type sweeper struct {
	*finisher
	parsed     []name.Buffer
	names      []*mergedRow
	buffer     []peer
	peers      []*peer
	originals  map[*match.Known]anchorRow
	candidates candidates
}

// screen decides on each row of a cluster.
func (s *sweeper) screen(ctx context.Context, cluster []mergedRow) error {
	s.names = s.distinct(s.names[:0], cluster)
	if err := s.read(ctx); err != nil {
		return err
	}
	s.candidates.reset(s.peers, &s.counts.Crowded)
	for _, p := range s.peers {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.compareWithOriginals(p, s.candidates.originalsOf(p))
	}
	for _, p := range s.peers {
		s.compareWithTied(p)
		for _, alike := range p.part().Alike {
			s.peers[s.originals[alike.Known].place].isAnchor = true
		}
	}
	for _, p := range s.peers {
		if err := s.settle(p); err != nil {
			return err
		}
	}
	return nil
}

// settle decides on a peer, unless it may yet inherit a match.
func (s *sweeper) settle(p *peer) error {
	placed := placement{rows: s.originals, anchor: p.anchor}
	if p.isParent && !p.HashMismatch {
		if err := s.parents.keep(p.identity, savePart(p.part(), &placed)); err != nil {
			return err
		}
	}
	switch {
	case p.role == implied:
	case p.role == audited && len(p.evidence.Compared()) > 1:
		return s.parents.children.Add(&child{p.Entry, p.row, p.isAnchor, string(savePart(p.part(), &placed))})
	default:
		o := s.decide(p.row, p.role, &p.Entry, &p.evidence, &placed)
		o.isAnchor = p.isAnchor
		s.take(&o)
	}
	return nil
}

// read gathers the evidence on each of a cluster's names, and puts them in rank order.
func (s *sweeper) read(ctx context.Context) (err error) {
	if len(s.buffer) < len(s.names) {
		s.buffer = make([]peer, len(s.names))
	}
	s.peers = s.peers[:0]
	known := match.NewKnownSet(s.protected, s.now)
	for i, m := range s.names {
		p := &s.buffer[i]
		*p = peer{mergedRow: m, lastSeenBy: -1}
		p.evidence, err = s.gather(ctx, p.name, p.HashMismatch, p.isSound)
		if err != nil {
			return err
		}
		if p.role != implied {
			known.Add(s.hashed.asIndexed(p.Entry, p.name), p.name)
		}
		s.peers = append(s.peers, p)
	}
	for _, p := range s.peers {
		s.findSelf(p, known)
	}
	slices.SortFunc(s.peers, compareRanks)
	s.originals = emptied(s.originals)
	for i, p := range s.peers {
		p.place = i
		_, isTaken := s.originals[p.self]
		if p.self != nil && !isTaken && p.role != implied && p.name.Typed() == p.self.Name.Typed() {
			s.originals[p.self], p.isOriginal = anchorRow{p.row, i}, true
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

func compareRanks(x, y *peer) int {
	order := sorting.First(x.self != nil, y.self != nil)
	if x.self != nil && y.self != nil {
		order = decide.CompareRanks(x.self, y.self)
	}
	if order != 0 {
		return order
	}
	byMismatch := sorting.First(!x.evidence.HashMismatch, !y.evidence.HashMismatch)
	return cmp.Or(byMismatch, cmp.Compare(y.name.Typed(), x.name.Typed()), compareSpelling(&x.Entry, &y.Entry))
}

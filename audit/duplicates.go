package audit

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/pool"
	"github.com/ensscan/ensscan/internal/util/sorting"
	"github.com/ensscan/ensscan/registry"
)

// The rows of one name have all their keys in common, so they meet in one cluster, and are merged there.

// mergedRow is the entries of one name, as one. No part of it depends on their order.
type mergedRow struct {
	registry.Entry
	row     rowID
	role    role
	cluster uint32
	buckets []uint32
	// ownedUntil is the expiry of the entry that gave the owner. The latest owner is the one that counts.
	ownedUntil time.Time
	// isParent is true if an audited name is under it.
	isParent, isSound bool

	// These are set once it has been parsed.
	name     *name.Name
	identity string
}

// merge adds what another entry says of the name. The row keeps its place, unless the other is spelled the same and
// comes earlier.
func (m *mergedRow) merge(other *mergedRow) {
	m.isParent = m.isParent || other.isParent
	if other.role == implied {
		return
	}
	isSpelledAlike := other.Spelling == m.Spelling && other.role == m.role
	if isSpelledAlike && other.File != "" && comparePlaces(&other.Entry, &m.Entry) < 0 {
		m.File, m.Row, m.Original, m.Kept = other.File, other.Row, other.Original, other.Kept
	}
	if other.hasLaterOwner(m) {
		m.Owner, m.ownedUntil = other.Owner, other.ownedUntil
	}
	facts := store.Merged(m.Entry, other.Entry)
	m.Protection = facts.Protection
	if !m.HashMismatch { // or else the facts are those of names that we do not know
		m.Date, m.Expiry, m.Rank = facts.Date, facts.Expiry, facts.Rank
		store.SetEnding(&m.Entry, store.EndingOf(&facts))
	}
}

func comparePlaces(x, y *registry.Entry) int {
	return cmp.Or(strings.Compare(x.File, y.File), cmp.Compare(x.Row, y.Row))
}

func (m *mergedRow) hasLaterOwner(other *mergedRow) bool {
	if m.Owner == "" || other.Owner == "" {
		return m.Owner != ""
	}
	return cmp.Or(other.ownedUntil.Compare(m.ownedUntil), strings.Compare(m.Owner, other.Owner)) < 0
}

// identity is equal for the names that an audit takes as one. Those are the spellings of one registration, except
// that "paypaI.com" is screened apart from "paypai.com", since it may pass for something else.
func identity(n *name.Name) string {
	if typed := n.Typed(); typed != n.Folded() {
		return n.Registration() + "\xFF" + typed
	}
	return n.Registration()
}

// wholeClusters yields the rows of a few clusters at a time. Rows that are spelled the same are merged as they come,
// so that a name which is repeated a million times takes the memory of one.
func wholeClusters(all iter.Seq2[clusteredRow, error]) jobSeq[*clusterLoader] {
	const enough = 128
	return func(yield func(*clusterLoader, error) bool) {
		loader := newLoader()
		for r, err := range all {
			if err != nil {
				yield(nil, err)
				return
			}
			if len(loader.rows) >= enough && r.cluster != loader.cluster {
				if !yield(loader, nil) {
					return
				}
				loader = newLoader()
			}
			loader.add(r)
		}
		yield(loader, nil)
	}
}

var loaders pool.Of[clusterLoader]

func newLoader() *clusterLoader {
	l := loaders.Get()
	*l = clusterLoader{rows: l.rows[:0], buckets: l.buckets[:0]}
	return l
}

// clusterLoader holds the rows of some clusters.
type clusterLoader struct {
	rows    []mergedRow
	buckets []uint32
	// loaded counts the memberships.
	loaded int
	// start is the index of the current cluster's first row, and bySpelling holds those of a large one.
	cluster    uint32
	start      int
	bySpelling map[exactSpelling]int
	// last is the latest row, and wasRepeat is true if that was merged into an earlier one.
	last      rowID
	wasRepeat bool
}

type exactSpelling struct {
	confusables.Spelling
	hashMismatch bool
	role         role
}

func (m *mergedRow) exactSpelling() exactSpelling {
	return exactSpelling{m.Spelling, m.HashMismatch, m.role}
}

func (l *clusterLoader) add(r clusteredRow) {
	isFirst := len(l.rows) == 0
	l.loaded++
	if isFirst || r.cluster != l.cluster {
		l.cluster, l.start, l.bySpelling = r.cluster, len(l.rows), nil
	}
	if isFirst || r.membership.row() != l.last {
		l.last = r.membership.row()
		m := mergedRow{Entry: r.row.entry(), row: l.last, role: r.row.role, cluster: r.cluster}
		m.ownedUntil, m.isParent, m.isSound = m.Expiry, m.role == implied, r.row.isSound
		l.wasRepeat = l.mergeOrAppend(&m)
	}
	if !l.wasRepeat {
		m := &l.rows[len(l.rows)-1]
		l.buckets = append(l.buckets, r.bucket())
		m.buckets = l.buckets[len(l.buckets)-len(m.buckets)-1:]
	}
}

func (l *clusterLoader) mergeOrAppend(m *mergedRow) (merged bool) {
	const few = 16
	spelling := m.exactSpelling()
	for at := l.start; at < min(len(l.rows), l.start+few); at++ {
		if l.rows[at].Text == m.Text && l.rows[at].exactSpelling() == spelling {
			l.rows[at].merge(m)
			return true
		}
	}
	if at, ok := l.bySpelling[spelling]; ok {
		l.rows[at].merge(m)
		return true
	}
	if len(l.rows) == l.start+few {
		l.bySpelling = map[exactSpelling]int{}
	}
	if l.bySpelling != nil {
		l.bySpelling[spelling] = len(l.rows)
	}
	l.rows = append(l.rows, *m)
	return false
}

// distinct parses a cluster's rows, and appends one for each name.
func (s *sweeper) distinct(dst []*mergedRow, cluster []mergedRow) []*mergedRow {
	if len(s.parsed) < len(cluster) {
		s.parsed = make([]name.Buffer, len(cluster))
	}
	for i := range cluster {
		m := &cluster[i]
		m.name = s.parser.ParseInto(&s.parsed[i], m.Spelling)
		m.identity = identity(m.name)
		dst = append(dst, m)
	}
	slices.SortFunc(dst, keptFirst)
	kept := dst[:1]
	for _, m := range dst[1:] {
		if last := kept[len(kept)-1]; m.identity == last.identity && m.HashMismatch == last.HashMismatch {
			last.merge(m)
		} else {
			kept = append(kept, m)
		}
	}
	return kept
}

// keptFirst orders rows by name, and those of one name by which to keep, whatever the order of the input.
func keptFirst(x, y *mergedRow) int {
	if order := strings.Compare(x.identity, y.identity); order != 0 {
		return order
	}
	return cmp.Or(
		sorting.First(!x.HashMismatch, !y.HashMismatch),
		cmp.Compare(x.role, y.role),
		sorting.First(!x.Date.IsZero(), !y.Date.IsZero()),
		x.Date.Compare(y.Date),
		sorting.First(!hasCapital(x.Text), !hasCapital(y.Text)),
		compareSpelling(&x.Entry, &y.Entry),
	)
}

func hasCapital(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r >= 'A' && r <= 'Z' })
}

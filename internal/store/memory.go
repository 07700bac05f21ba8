package store

import (
	"context"
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ensscan/ensscan/internal/name"
)

// memory is the backend of [NewMemory]. It keeps a record in 64 bytes, as a registry can have millions.
type memory struct {
	mu sync.RWMutex
	// A record's ID is its position in rows, from 1. A deleted one's place is used again.
	rows    paged[memoryRow]
	free    []int32
	sources []source
	sourced map[source]int32
	// byDigest and byKey hold the start of a chain, through memoryRow.next and posting.next.
	byDigest     map[uint32]int32
	byKey        map[int64]int32
	postings     paged[posting]
	freePostings int32
	counts       Counts
	cursor       string
	desk         memoryDesk

	// These are read without the lock.
	revision       atomic.Int64
	hasHashes      atomic.Bool
	hasUnprotected atomic.Bool
}

type memoryRow struct {
	digest Digest
	text   string
	row    int64
	extra  *extra // nil if it has none
	source int32  // zero if the row is deleted
	next   int32
}

// source is what many rows share.
type source struct {
	file, parent string
	oneLabel     bool
	protection   Protection
}

type extra struct {
	owner              string
	date, expiry, rank int64
	ending             Ending
}

type posting struct{ row, next int32 }

func newMemory() *memory {
	m := &memory{
		sources:  make([]source, 1),
		sourced:  map[source]int32{},
		byDigest: map[uint32]int32{},
		byKey:    map[int64]int32{},
		desk:     memoryDesk{positions: map[Digest]int{}, reserved: map[string]bool{}},
	}
	m.rows.add(memoryRow{})
	m.postings.add(posting{})
	return m
}

func (m *memory) Summary() Summary {
	return Summary{
		MayHoldHashes:  m.hasHashes.Load(),
		MayHoldRulings: m.desk.hasRulings.Load(),
		OnlyProtected:  !m.hasUnprotected.Load(),
		Revision:       m.revision.Load(),
		MaxBatch:       8192, // there are no pages to spare
	}
}

func (m *memory) Glance(context.Context, string) (Summary, error) { return m.Summary(), nil }

// record leaves out the labelhash, which nothing reads from memory.
func (m *memory) record(id int32) Record {
	row := m.rows.at(id)
	s := &m.sources[row.source]
	r := Record{
		Digest:     row.digest,
		Spelling:   name.Spelling{Text: row.text, Parent: s.parent, OneLabel: s.oneLabel},
		Protection: s.protection,
		Date:       NoDate,
		File:       s.file,
		Row:        row.row,
		ID:         int64(id),
	}
	if row.extra != nil {
		r.Owner, r.Date, r.Expiry = row.extra.owner, row.extra.date, row.extra.expiry
		r.Rank, r.Ending = row.extra.rank, row.extra.ending
	}
	return r
}

func (m *memory) Lookup(ctx context.Context, _ string, probe Probe) (Found, error) {
	found := Found{Revision: m.revision.Load()}
	if len(probe.Keys)+len(probe.Cases) == 0 {
		return found, nil
	}
	m.mu.RLock()
	defer m.mu.RUnlock()
	return memoryTx{m}.Lookup(ctx, probe)
}

func (m *memory) Read(_ context.Context, read func(Desk) error) error {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return read(&m.desk)
}

func (m *memory) Cursor(context.Context) (string, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return m.cursor, nil
}

func (m *memory) Update(ctx context.Context, _ string, _ []int64, change func(Tx) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	return change(memoryTx{m})
}

func (m *memory) Scan(_ context.Context, selection Selection, visit func(Record) error) error {
	var snapshot []Record
	m.mu.RLock()
	for id := range m.rows.length {
		s := m.rows.at(id).source
		if s != 0 && (!selection.OnlyProtected || m.sources[s].protection != Unprotected) {
			snapshot = append(snapshot, m.record(id))
		}
	}
	m.mu.RUnlock()
	for _, r := range snapshot {
		if err := visit(r); err != nil {
			return err
		}
	}
	return nil
}

func (m *memory) Count(context.Context) (Counts, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return m.counts, nil
}

func (m *memory) Close() error { return nil }

// memoryTx is the index while its lock is held.
type memoryTx struct{ *memory }

func (m memoryTx) Desk() Desk { return &m.desk }

func (m memoryTx) Lookup(ctx context.Context, probe Probe) (Found, error) {
	found := Found{Revision: m.revision.Load()}
	rows := make([]int32, 0, 64)
	for _, key := range probe.Keys {
		for at := m.byKey[key]; at != 0; at = m.postings.at(at).next {
			rows = append(rows, m.postings.at(at).row)
		}
	}
	slices.Sort(rows)
	rows = slices.Compact(rows)
	found.Records = slices.Grow(found.Records, len(rows))
	for _, row := range rows {
		found.Records = append(found.Records, m.record(row))
	}
	var err error
	found.Rulings, err = m.desk.Rulings(ctx, probe.Cases)
	return found, err
}

func (d Digest) short() uint32 { return binary.BigEndian.Uint32(d[:]) }

// find returns the ID of a digest's record, or zero.
func (m memoryTx) find(digest Digest) int32 {
	id := m.byDigest[digest.short()]
	for id != 0 && m.rows.at(id).digest != digest {
		id = m.rows.at(id).next
	}
	return id
}

func (m memoryTx) Get(_ context.Context, digests []Digest) ([]Record, error) {
	var found []Record
	for _, digest := range digests {
		if id := m.find(digest); id != 0 {
			found = append(found, m.record(id))
		}
	}
	return found, nil
}

func (m memoryTx) Insert(_ context.Context, items []*Item) ([]Record, error) {
	var existing []Record
	for _, item := range items {
		if id := m.find(item.Digest); id != 0 {
			existing = append(existing, m.record(id))
		} else {
			m.insert(item)
		}
	}
	return existing, nil
}

func (m memoryTx) insert(item *Item) {
	s := source{item.File, item.Parent, item.OneLabel, item.Protection}
	if m.sourced[s] == 0 {
		m.sourced[s] = int32(len(m.sources))
		m.sources = append(m.sources, s)
	}
	row := memoryRow{
		digest: item.Digest,
		text:   item.Text,
		row:    item.Row,
		source: m.sourced[s],
		next:   m.byDigest[item.Digest.short()],
	}
	if e := (extra{item.Owner, item.Date, item.Expiry, item.Rank, item.Ending}); e != (extra{date: NoDate}) {
		row.extra = new(e)
	}
	id := m.rows.length
	if last := len(m.free) - 1; last >= 0 {
		id, m.free = m.free[last], m.free[:last]
		*m.rows.at(id) = row
	} else {
		m.rows.add(row)
	}
	m.byDigest[item.Digest.short()] = id
	for _, key := range item.Keys {
		m.link(key, id)
	}
	m.count(item, 1)
	if item.HashedLabels() > 0 {
		m.hasHashes.Store(true)
	}
	if item.Protection == Unprotected {
		m.hasUnprotected.Store(true)
	}
}

func (m memoryTx) link(key int64, id int32) {
	p := posting{id, m.byKey[key]}
	at := m.freePostings
	if at == 0 {
		at = m.postings.length
		m.postings.add(p)
	} else {
		m.freePostings = m.postings.at(at).next
		*m.postings.at(at) = p
	}
	m.byKey[key] = at
}

func (m memoryTx) count(item *Item, sign int64) {
	m.counts.Names += sign
	m.counts.Keys += sign * int64(len(item.Keys))
	if item.Protection != Unprotected {
		m.counts.Protected += sign
	}
}

func (m memoryTx) Replace(ctx context.Context, stored, next []*Item) error {
	err := m.Delete(ctx, stored)
	for _, item := range next {
		m.insert(item)
	}
	return err
}

func (m memoryTx) Delete(_ context.Context, stored []*Item) error {
	for _, item := range stored {
		id := int32(item.ID)
		first := m.byDigest[item.Digest.short()]
		link := &first
		for *link != id {
			link = &m.rows.at(*link).next
		}
		*link = m.rows.at(id).next
		setChain(m.byDigest, item.Digest.short(), first)
		*m.rows.at(id) = memoryRow{}
		m.free = append(m.free, id)
		m.count(item, -1)
	}
	// Each key's chain is walked once, however many of its rows have gone.
	keys := slices.CompactFunc(KeysOf(stored), func(a, b Key) bool { return a.Key == b.Key })
	for _, key := range keys {
		m.unlinkDeleted(key.Key)
	}
	return nil
}

func (m memoryTx) unlinkDeleted(key int64) {
	first := m.byKey[key]
	for link := &first; *link != 0; {
		at := *link
		p := m.postings.at(at)
		if m.rows.at(p.row).source != 0 {
			link = &p.next
			continue
		}
		*link = p.next
		p.next = m.freePostings
		m.freePostings = at
	}
	setChain(m.byKey, key, first)
}

func setChain[K comparable](chains map[K]int32, key K, first int32) {
	if first == 0 {
		delete(chains, key)
	} else {
		chains[key] = first
	}
}

func (m memoryTx) Revise(context.Context) error {
	m.revision.Add(1)
	return nil
}

func (m memoryTx) Cursor(context.Context) (string, error) { return m.cursor, nil }

func (m memoryTx) SetCursor(_ context.Context, cursor string) error {
	m.cursor = cursor
	return nil
}

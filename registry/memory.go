package registry

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ensscan/ensscan/internal/store"
)

// memory is the backend of [New].
type memory struct {
	mu      sync.RWMutex
	records map[store.Digest]*store.Record
	byKey   map[int64][]*store.Record
	// guarding is set once a name is protected. Until then, look-ups need no label keys.
	guarding atomic.Bool
}

func newMemory() *memory {
	return &memory{records: map[store.Digest]*store.Record{}, byKey: map[int64][]*store.Record{}}
}

func (m *memory) Lookup(ctx context.Context, _ string, keys []int64) ([]store.Record, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return memoryTx{m}.Lookup(ctx, keys)
}

func (m *memory) Update(ctx context.Context, _ string, _ []int64, change func(store.Tx) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	return change(memoryTx{m})
}

func (m *memory) Scan(_ context.Context, least store.Protection, visit func(store.Record) error) error {
	m.mu.RLock()
	snapshot := make([]store.Record, 0, len(m.records))
	for _, r := range m.records {
		if r.Protection >= least {
			snapshot = append(snapshot, *r)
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

func (m *memory) Count(context.Context) (store.Counts, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	counts := store.Counts{Names: int64(len(m.records))}
	for _, r := range m.records {
		if r.Protection != store.Unprotected {
			counts.Protected++
		}
	}
	for _, records := range m.byKey {
		counts.Keys += int64(len(records))
	}
	return counts, nil
}

func (m *memory) Close() error { return nil }

// memoryTx is the index while its lock is held.
type memoryTx struct{ *memory }

func (m memoryTx) Lookup(_ context.Context, keys []int64) ([]store.Record, error) {
	var found []store.Record
	for _, key := range keys {
		for _, r := range m.byKey[key] {
			found = append(found, *r)
		}
	}
	return found, nil
}

func (m memoryTx) Put(_ context.Context, batch *store.Batch) (int, error) {
	raised := map[*store.Record]bool{} // for the records that were there: whether they may have new keys
	added := 0
	for i := range batch.Records {
		r := &batch.Records[i]
		if r.Protection != store.Unprotected {
			m.guarding.Store(true)
		}
		if old := m.records[r.Digest]; old != nil {
			raised[old] = r.Protection > old.Protection
			old.Merge(r)
		} else {
			m.records[r.Digest] = r
			added++
		}
	}
	for _, key := range batch.Keys {
		r := m.records[key.Digest]
		if isRaised, old := raised[r]; !old || isRaised && !slices.Contains(m.byKey[key.Key], r) {
			m.byKey[key.Key] = append(m.byKey[key.Key], r)
		}
	}
	return added, nil
}

func (m memoryTx) Delete(_ context.Context, batch *store.Batch) (int, error) {
	before := len(m.records)
	for i := range batch.Records {
		delete(m.records, batch.Records[i].Digest)
	}
	for i, key := range batch.Keys {
		if i > 0 && key.Key == batch.Keys[i-1].Key {
			continue
		}
		m.byKey[key.Key] = slices.DeleteFunc(
			m.byKey[key.Key],
			func(r *store.Record) bool { return m.records[r.Digest] == nil },
		)
		if len(m.byKey[key.Key]) == 0 {
			delete(m.byKey, key.Key)
		}
	}
	return before - len(m.records), nil
}

func (m *memory) MayHoldProtected() bool { return m.guarding.Load() }

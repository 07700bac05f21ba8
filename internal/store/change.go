package store

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/internal/util/ordered"
)

// The first step of a load has firstBatch records. Later ones grow with what is done, up to the backend's
// limit and batchBytes of text.
const (
	firstBatch = 100_000
	batchBytes = 32 << 20
)

// Add stores records, merges them into those that are there, and returns how many were new.
func (x *Index) Add(ctx context.Context, records iter.Seq2[Record, error]) (int, error) {
	return x.change(ctx, records, x.Put)
}

// Remove deletes the records' names, and returns how many were there.
func (x *Index) Remove(ctx context.Context, records iter.Seq2[Record, error]) (int, error) {
	return x.change(ctx, records, x.Delete)
}

// operation changes the records of a batch, and returns how many.
type operation func(context.Context, Tx, []*Item) (int, error)

// change applies each batch in a step of its own. One is written while the next is read.
func (x *Index) change(ctx context.Context, records iter.Seq2[Record, error], apply operation) (int, error) {
	total := 0
	var writing errgroup.Group
	for batch, readErr := range x.batches(records) {
		if err := errors.Join(readErr, writing.Wait()); err != nil {
			return total, err
		}
		writing.Go(func() error {
			changed := 0
			err := x.Update(ctx, nil, func(tx Tx) (err error) {
				changed, err = apply(ctx, tx, batch)
				return err
			})
			if err == nil {
				total += changed
			}
			return err
		})
	}
	err := writing.Wait()
	return total, err
}

// prepared prepares records on every core.
func (x *Index) prepared(records iter.Seq2[Record, error]) iter.Seq2[*Item, error] {
	return ordered.Map(records, 512, func(r Record) (*Item, error) { return new(x.Prepare(r)), nil })
}

func (x *Index) batches(records iter.Seq2[Record, error]) iter.Seq2[[]*Item, error] {
	return func(yield func([]*Item, error) bool) {
		var batch []*Item
		size, done, limit := 0, 0, x.backend.Summary().MaxBatch
		for item, err := range x.prepared(records) {
			if err != nil {
				yield(nil, err)
				return
			}
			batch = append(batch, item)
			size += len(item.Text)
			if len(batch) < min(max(done, firstBatch), limit) && size < batchBytes {
				continue
			}
			done += len(batch)
			if !yield(x.Distinct(batch), nil) {
				return
			}
			batch, size = nil, 0
		}
		yield(x.Distinct(batch), nil)
	}
}

// Distinct sorts items as a Tx takes them, and merges each into the first of its name.
func (x *Index) Distinct(items []*Item) []*Item {
	// Sorting on eight bytes and a position stays in the cache, and keeps the input's order among equals.
	type place struct {
		prefix uint64
		at     int
	}
	order := make([]place, len(items))
	for i, item := range items {
		order[i] = place{item.Digest.key(), i}
	}
	slices.SortFunc(order, func(a, b place) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return cmp.Or(items[a.at].Digest.Compare(items[b.at].Digest), cmp.Compare(a.at, b.at))
	})
	distinct := make([]*Item, 0, len(items))
	for i, p := range order {
		item, last := items[p.at], len(distinct)-1
		if i == 0 || p.prefix != order[i-1].prefix || item.Digest != distinct[last].Digest {
			distinct = append(distinct, item)
			continue
		}
		merged := distinct[last].Record
		merged.Merge(&item.Record)
		if merged != distinct[last].Record {
			*distinct[last] = x.Prepare(merged)
		}
	}
	return distinct
}

// Put stores distinct items, merges them into those that are there, and returns how many were new.
func (x *Index) Put(ctx context.Context, tx Tx, items []*Item) (int, error) {
	return x.Write(ctx, tx, items, (*Record).Merge)
}

// Write is Put with another rule for applying a record to the stored one.
func (x *Index) Write(ctx context.Context, tx Tx, items []*Item, apply func(stored, given *Record)) (int, error) {
	existing, err := tx.Insert(ctx, items)
	if err != nil {
		return 0, err
	}
	slices.SortFunc(existing, func(a, b Record) int { return a.Digest.Compare(b.Digest) })
	added := len(items) - len(existing)
	var stored, next []*Item
	revised := false
	for _, item := range items {
		if len(existing) == 0 || existing[0].Digest != item.Digest {
			revised = revised || item.Protection != Unprotected
			continue
		}
		before, after := existing[0], existing[0]
		existing = existing[1:]
		apply(&after, &item.Record)
		if after != before {
			stored = append(stored, new(x.Prepare(before)))
			next = append(next, new(x.Prepare(after)))
			revised = revised || after.Protection != Unprotected
		}
	}
	if len(stored) > 0 {
		err = tx.Replace(ctx, stored, next)
	}
	if err == nil && revised {
		err = tx.Revise(ctx)
	}
	return added, err
}

// Delete removes those of some distinct items that are stored, and returns how many were.
func (x *Index) Delete(ctx context.Context, tx Tx, items []*Item) (int, error) {
	if len(items) == 0 {
		return 0, nil
	}
	records, err := tx.Get(ctx, Digests(items))
	if err != nil || len(records) == 0 {
		return 0, err
	}
	stored := make([]*Item, len(records))
	for i, r := range records {
		stored[i] = new(x.Prepare(r))
	}
	err = tx.Delete(ctx, stored)
	if err == nil && slices.ContainsFunc(records, func(r Record) bool { return r.Protection != Unprotected }) {
		err = tx.Revise(ctx)
	}
	return len(stored), err
}

package registry

import (
	"context"
	"errors"
	"iter"

	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
)

// One step of a load holds firstBatch names, growing to lastBatch, and at most
// batchBytes of text. Each step touches most pages of the index, so a long load needs few.
const (
	firstBatch = 100_000
	lastBatch  = 500_000
	batchBytes = 32 << 20
)

// Add stores entries and returns how many were new. A name that is already
// there keeps its spelling, and gains protection, an earlier date or a first
// owner. Each batch is one atomic step, so an interrupted load can be run again.
func (x *Index) Add(ctx context.Context, entries iter.Seq2[Entry, error]) (int, error) {
	return x.change(ctx, x.batches(entries, Unprotected), store.Tx.Put)
}

// Remove deletes the entries' names, exactly as spelled, and returns how many were there.
func (x *Index) Remove(ctx context.Context, entries iter.Seq2[Entry, error]) (int, error) {
	// With the highest protection, a name has every key that it could have been stored under.
	return x.change(ctx, x.batches(entries, ProtectedLabel), store.Tx.Delete)
}

// operation changes the records of a batch, and returns how many.
type operation func(store.Tx, context.Context, *store.Batch) (int, error)

// change applies each batch in a step of its own. One is written while the next is read.
func (x *Index) change(ctx context.Context, batches iter.Seq2[*store.Batch, error], apply operation) (int, error) {
	total := 0
	var writing errgroup.Group
	for batch, readErr := range batches {
		if err := errors.Join(readErr, writing.Wait()); err != nil {
			return total, err
		}
		writing.Go(func() error {
			changed := 0
			err := x.backend.Update(ctx, x.fingerprint, nil, func(tx store.Tx) (err error) {
				changed, err = apply(tx, ctx, batch)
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

// batches yields the entries as sorted batches, with at least the given protection.
func (x *Index) batches(entries iter.Seq2[Entry, error], least Protection) iter.Seq2[*store.Batch, error] {
	return func(yield func(*store.Batch, error) bool) {
		var name confusables.Name
		batch := new(store.Batch)
		position := map[store.Digest]int{}
		size, done := 0, 0
		for e, err := range entries {
			if err != nil {
				yield(nil, err)
				return
			}
			e.Protection = max(e.Protection, least)
			name.Reset(x.matcher, e.Spelling)
			record := e.record(&name)
			batch.Keys = x.appendKeys(batch.Keys, &name, &record)
			if i, seen := position[record.Digest]; seen {
				batch.Records[i].Merge(&record)
				continue
			}
			position[record.Digest] = len(batch.Records)
			batch.Records = append(batch.Records, record)
			size += len(e.Text)
			if len(batch.Records) < min(max(done, firstBatch), lastBatch) && size < batchBytes {
				continue
			}
			done += len(batch.Records)
			batch.Sort()
			if !yield(batch, nil) {
				return
			}
			batch, size = new(store.Batch), 0
			clear(position)
		}
		batch.Sort()
		yield(batch, nil)
	}
}

func (x *Index) appendKeys(dst []store.Key, name *confusables.Name, record *store.Record) []store.Key {
	keys := name.Keys(make([]uint64, 0, 8))
	if record.Protection != store.Unprotected {
		keys = x.appendLabelKeys(keys, name, Protection(record.Protection))
	}
	for _, key := range keys {
		dst = append(dst, store.Key{Key: int64(key), Digest: record.Digest})
	}
	return dst
}

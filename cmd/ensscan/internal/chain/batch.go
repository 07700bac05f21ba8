package chain

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
)

// batch is the events of some blocks, in order.
type batch struct {
	first uint64
	// last may lack its time, unless it is the last block that was asked for.
	last   header
	events []event
	logs   int
}

// end is the block after the last.
func (b *batch) end() uint64 { return uint64(b.last.Number) + 1 }

// from returns the events of a block and those after it.
func (b *batch) from(block uint64) []event {
	byBlock := func(e event, block uint64) int { return cmp.Compare(e.block, block) }
	at, _ := slices.BinarySearchFunc(b.events, block, byBlock)
	return b.events[at:]
}

// each calls use with the batches from one block to another. The next is fetched while one is being stored.
func (s *Syncer) each(ctx context.Context, f *fetcher, from uint64, to header, use func(*batch) error) error {
	fetching, cancel := context.WithCancel(ctx)
	defer cancel()
	batches := make(chan *batch)
	var work errgroup.Group
	work.Go(func() error {
		defer close(batches)
		for next := from; next <= uint64(to.Number); {
			b, err := f.next(fetching, next, uint64(to.Number))
			if err != nil {
				return err
			}
			next = b.end()
			batches <- b
		}
		return nil
	})
	var useErr error
	for b := range batches {
		if useErr != nil {
			continue
		}
		useErr = use(b)
		s.Stats.Logs += b.logs
		if useErr != nil {
			cancel()
		} else if s.Progress != nil {
			s.Progress(b.end()-from, uint64(to.Number)+1-from)
		}
	}
	return cmp.Or(useErr, work.Wait())
}

// timeWorkers is how many blocks are asked for their time at once.
const timeWorkers = 4

const chainMoved = "the chain changed while it was being read; nothing of that part was stored, so run the sync again"

// date adds the times that a batch's logs lack, and checks that those of its last block belong to that.
func (f *fetcher) date(ctx context.Context, b *batch) error {
	work, ctx := errgroup.WithContext(ctx)
	work.SetLimit(timeWorkers)
	for rest := b.events; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].block == rest[0].block {
			count++
		}
		block := rest[:count]
		rest = rest[count:]
		lacksTime := slices.ContainsFunc(block, func(e event) bool { return e.needsTime() && e.time == 0 })
		if lacksTime || block[0].block == uint64(b.last.Number) && b.last.Time != 0 {
			work.Go(func() error { return f.dateBlock(ctx, block, b.last) })
		}
	}
	return work.Wait()
}

// dateBlock gives the events of one block its time.
func (f *fetcher) dateBlock(ctx context.Context, events []event, known header) (err error) {
	if uint64(known.Number) != events[0].block || known.Time == 0 {
		known, err = f.node.header(ctx, events[0].block)
	}
	if err != nil {
		return err
	}
	for i := range events {
		e := &events[i]
		if e.blockHash != known.Hash && e.blockHash != (Hash{}) {
			return &fault{kind: garbled, message: chainMoved}
		}
		e.time = cmp.Or(e.time, int64(known.Time))
	}
	return nil
}

// Package chain fills an index with ENS names from the logs of an Ethereum node.
//
// A fetcher reads a range of blocks and decodes its logs into events. A ledger applies those to the stored names.
// The names and the cursor are stored in one step, which skips the blocks that the cursor has passed:
// so a sync can be killed at any moment, and two can share an index.
package chain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// Syncer brings an index up to a node's head.
type Syncer struct {
	Node      *Node
	Contracts *Contracts
	Index     *store.Index
	// Confirmations, if set, is how far behind the latest block to stay. Otherwise only finalized blocks are read.
	Confirmations *uint64
	Known         Dictionary
	// Alert, if set, is given the new names of some blocks, before those are stored.
	Alert func(context.Context, []store.Record) error
	// Progress, if set, is told how many of this run's blocks are done.
	Progress func(done, total uint64)

	Stats Stats
	span  span
}

// Stats add up what a Syncer has done.
type Stats struct {
	// Block is the last that the index has.
	Block       uint64
	Logs, Added int
	// Rejected counts the texts that did not have their hash, and Revealed the stored names that Known gave a text.
	Rejected, Revealed int
	Requests           int64
}

// Start checks that the node and the index fit the contracts, and tries the known labels on the stored names.
func (s *Syncer) Start(ctx context.Context) error {
	if profile := s.Index.Matcher().Options().Profile; profile.DecodesPunycode() {
		const format = "the index holds %s names, which are not ENS labels byte for byte; sync into an ensip15 index"
		return fmt.Errorf(format, profile)
	}
	id, err := s.Node.chainID(ctx)
	if err != nil {
		return err
	}
	if id != s.Contracts.ChainID {
		const format = "the node is on chain id %d, and the contracts are on chain id %d; " +
			"give the URL of a node on that chain, or this chain's own --contracts and index"
		return fmt.Errorf(format, id, s.Contracts.ChainID)
	}
	s.span.blocks = firstSpan
	return s.revealStored(ctx)
}

func (s *Syncer) revealStored(ctx context.Context) error {
	if len(s.Known) == 0 {
		return nil
	}
	var revealed []store.Record
	for r, err := range s.Index.All(ctx, store.Selection{}) {
		if err != nil {
			return err
		}
		if s.Known.reveal(&r) {
			revealed = append(revealed, store.Record{Spelling: r.Spelling, Date: store.NoDate})
		}
	}
	s.Stats.Revealed = len(revealed)
	_, err := s.Index.Add(ctx, ordered.Of(revealed...))
	return err
}

// IsPassing reports an error of the node that may go away by itself.
func IsPassing(err error) bool {
	failed, ok := errors.AsType[*fault](err)
	return ok && failed.kind != denied
}

// CatchUp reads every block from the cursor to the head.
func (s *Syncer) CatchUp(ctx context.Context) error {
	defer func() { s.Stats.Requests = s.Node.requests.Load() }()
	// The head comes first: if the chain then changes under either check, the next run's catches it.
	head, err := s.head(ctx)
	if err != nil {
		return err
	}
	c, err := s.step(ctx, func(_ store.Tx, c *cursor) error {
		if c.Unscreened == 0 {
			c.Unscreened = uint64(head.Number) + 1
		}
		c.Followed = c.Followed || s.Alert != nil
		return nil
	})
	if err != nil {
		return err
	}
	if err := s.verify(ctx, c, head); err != nil {
		return err
	}
	s.Stats.Block = max(c.Next, 1) - 1
	from := c.Next
	if s.Alert != nil {
		from = max(min(from, c.Unscreened), firstBlock(s.Contracts.current()))
	}
	all := slices.Concat(s.Contracts.current(), s.Contracts.TextControllers)
	err = s.each(ctx, addresses(all), from, head, func(b batch) (err error) {
		c, err = s.store(ctx, b, c)
		return err
	})
	if err != nil {
		return err
	}
	return s.readText(ctx, c, head)
}

// each calls use with the batches from one block to another. The next is fetched while one is being stored.
func (s *Syncer) each(ctx context.Context, emitters []Address, from uint64, to header, use func(batch) error) error {
	f := fetcher{s.Node, s.Contracts, emitters, &s.span}
	fetching, cancel := context.WithCancel(ctx)
	defer cancel()
	batches := make(chan batch)
	var work errgroup.Group
	work.Go(func() error {
		defer close(batches)
		for next := from; next <= uint64(to.Number); {
			b, err := f.next(fetching, next, to)
			if err != nil {
				return err
			}
			batches <- b
			next = uint64(b.last.Number) + 1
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
			s.Progress(uint64(b.last.Number)+1-from, uint64(to.Number)+1-from)
		}
	}
	return cmp.Or(useErr, work.Wait())
}

// from returns the events of a block and those after it.
func (b *batch) from(block uint64) []event {
	byBlock := func(e event, block uint64) int { return cmp.Compare(e.block, block) }
	at, _ := slices.BinarySearchFunc(b.events, block, byBlock)
	return b.events[at:]
}

// store raises a batch's alerts, and then applies it. A crash in between repeats alerts, and drops none.
func (s *Syncer) store(ctx context.Context, b batch, c cursor) (cursor, error) {
	if err := s.alert(ctx, b.from(c.Unscreened)); err != nil {
		return c, err
	}
	end := uint64(b.last.Number) + 1
	var added, rejected int
	c, err := s.step(ctx, func(tx store.Tx, c *cursor) error {
		added, rejected = 0, 0
		if s.Alert != nil || !c.Followed {
			c.Unscreened = max(c.Unscreened, end)
		}
		if end <= c.Next { // another sync has been here
			return nil
		}
		l, err := s.Contracts.replay(ctx, tx, b.from(c.Next), s.Known)
		if err != nil {
			return err
		}
		c.Next, c.Hash = end, b.last.Hash
		if l.lastUnplaced > 0 {
			c.TextEnd = max(c.TextEnd, l.lastUnplaced+1)
		}
		rejected = l.rejected
		added, err = l.write(ctx, s.Index, tx)
		return err
	})
	if err == nil {
		s.Stats.Added += added
		s.Stats.Rejected += rejected
		s.Stats.Block = c.Next - 1
	}
	return c, err
}

func (s *Syncer) alert(ctx context.Context, events []event) error {
	if s.Alert == nil || len(events) == 0 {
		return nil
	}
	var l *ledger
	err := s.Index.Update(ctx, nil, func(tx store.Tx) (err error) {
		l, err = s.Contracts.replay(ctx, tx, events, s.Known)
		return err
	})
	if err != nil || len(l.fresh) == 0 {
		return err
	}
	records := make([]store.Record, len(l.fresh))
	for i, a := range l.fresh {
		records[i] = a.Record
	}
	return s.Alert(ctx, records)
}

// readText reads the text controllers' logs from before the names were there.
func (s *Syncer) readText(ctx context.Context, c cursor, head header) error {
	if c.TextNext >= c.TextEnd || len(s.Contracts.TextControllers) == 0 || c.TextEnd > uint64(head.Number)+1 {
		return nil
	}
	end, err := s.Node.header(ctx, c.TextEnd-1)
	if err != nil {
		return err
	}
	return s.each(ctx, addresses(s.Contracts.TextControllers), c.TextNext, end, func(b batch) error {
		_, err := s.step(ctx, func(tx store.Tx, c *cursor) error {
			c.TextNext = max(c.TextNext, uint64(b.last.Number)+1)
			texts := slices.DeleteFunc(slices.Clone(b.events), func(e event) bool { return e.action != labelGiven })
			l, err := s.Contracts.replay(ctx, tx, texts, s.Known)
			if err == nil {
				_, err = l.write(ctx, s.Index, tx)
			}
			return err
		})
		return err
	})
}

package chain

import (
	"context"
	"fmt"
	"slices"

	"github.com/ensscan/ensscan/internal/store"
)

// store raises a batch's alerts, and then applies it. A crash in between repeats alerts, and drops none.
func (s *Syncer) store(ctx context.Context, b *batch, c cursor) (cursor, error) {
	if err := s.alert(ctx, b, c); err != nil {
		return c, err
	}
	screened := c.Missed
	var l *ledger
	var added int
	c, err := s.step(ctx, func(tx store.Tx, c *cursor) (err error) {
		l, added = new(ledger), 0
		if b.first > c.Next {
			return errRewound
		}
		if b.end() > c.Next { // or else another sync has been here
			l, added, err = s.apply(ctx, tx, b, c)
		}
		if s.Alert != nil || !c.Followed {
			c.Unscreened = max(c.Unscreened, min(b.end(), c.Next))
			c.Missed = slices.DeleteFunc(c.Missed, func(block uint64) bool {
				return block < min(b.end(), c.Next) && slices.Contains(screened, block)
			})
		}
		return err
	})
	if err != nil {
		return c, err
	}
	if l.gap != nil && !s.AllowPartial {
		return c, gapError(l.gap)
	}
	s.Stats.Added += added
	s.Stats.Rejected += l.rejected
	s.Stats.Block = c.Block()
	s.migrated += l.migrated
	s.warnOfTextless(l.textless)
	return c, nil
}

// apply stores a batch's names, and moves the cursor past it. If the batch shows a gap that is not allowed, it only
// records that, unless nothing has been stored yet: the next run may then simply be given a better node.
func (s *Syncer) apply(ctx context.Context, tx store.Tx, b *batch, c *cursor) (l *ledger, added int, err error) {
	next := *c
	l, err = s.replay(ctx, tx, b.from(c.Next), &next)
	if err != nil {
		return nil, 0, err
	}
	if l.gap != nil && !s.AllowPartial {
		if c.Gap == nil && c.Next > firstBlock(s.Contracts.current()) {
			c.Gap = l.gap
		}
		return l, 0, nil
	}
	if next.Gap == nil {
		next.Gap = l.gap
	}
	added, err = l.write(ctx, s.Index, tx)
	next.advance(b)
	next.NodeLags = s.Node.lags.Load() && next.Block() < s.Status().Head
	*c = next
	return l, added, err
}

// warnOfTextless warns at the first, and again whenever there are ten times as many.
func (s *Syncer) warnOfTextless(more int) {
	before := s.textless
	s.textless += more
	if more > 0 && (before == 0 || len(fmt.Sprint(s.textless)) > len(fmt.Sprint(before))) {
		s.Warn("names keep arriving with no text, so they are stored as hashes and cannot be screened. " +
			"The registrar may have a controller that is not among the contracts, or whose events are not known; " +
			"once it is listed in --contracts, " + repairAdvice)
	}
}

func (s *Syncer) alert(ctx context.Context, b *batch, c cursor) error {
	if s.Alert == nil {
		return nil
	}
	isScreened := func(e event) bool { return e.block < c.Unscreened && !slices.Contains(c.Missed, e.block) }
	events := slices.DeleteFunc(slices.Clone(b.events), isScreened)
	if len(events) == 0 {
		return nil
	}
	var l *ledger
	err := s.Index.Update(ctx, nil, func(tx store.Tx) (err error) {
		l, err = s.replay(ctx, tx, events, new(c))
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

// readText reads the text controllers' logs, once the names that they may know are there.
func (s *Syncer) readText(ctx context.Context, c cursor, head header) error {
	if c.TextNext >= c.TextEnd || len(s.Contracts.TextControllers) == 0 || c.TextEnd > uint64(head.Number)+1 {
		return nil
	}
	end, err := s.Node.header(ctx, c.TextEnd-1)
	if err != nil {
		return err
	}
	logs := 0
	err = s.each(ctx, s.fetcher(addresses(s.Contracts.TextControllers), head), c.TextNext, end, func(b *batch) error {
		logs += b.logs
		return s.applyText(ctx, b)
	})
	if err == nil && logs == 0 && s.migrated > 0 && c.TextNext == firstBlock(s.Contracts.TextControllers) {
		s.Warn("names arrived with no text from an earlier registrar, and its controllers gave no logs. " +
			"The node may have pruned those; with one that has not, " + repairAdvice)
	}
	return err
}

func (s *Syncer) applyText(ctx context.Context, b *batch) error {
	texts := slices.DeleteFunc(b.events, func(e event) bool { return !e.isOfTextController() })
	_, err := s.step(ctx, func(tx store.Tx, c *cursor) error {
		if b.first > c.TextNext {
			return errRewound
		}
		c.TextNext = max(c.TextNext, b.end())
		l, err := s.replay(ctx, tx, texts, c)
		if err == nil {
			_, err = l.write(ctx, s.Index, tx)
		}
		return err
	})
	return err
}

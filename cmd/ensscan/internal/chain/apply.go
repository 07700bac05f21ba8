package chain

import (
	"cmp"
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
	screenedFrom := c.Unscreened
	var done applied
	c, err := s.step(ctx, func(tx store.Tx, c *cursor) (err error) {
		done = applied{}
		switch {
		case c.Repairing && !s.Repair:
			return errRepairing()
		case b.first > c.Next || c.Unscreened < screenedFrom:
			return errRewound
		case b.end() > c.Next: // or else another sync has been here
			done, err = s.apply(ctx, tx, b, c)
		}
		if s.Alert != nil || !c.Followed {
			c.Unscreened = max(c.Unscreened, min(b.end(), c.Next))
		}
		return err
	})
	if err != nil {
		return c, err
	}
	if done.stoppedAt != nil {
		return c, gapError{done.stoppedAt}
	}
	s.Stats.Added += done.added
	s.Stats.Rejected += done.rejected
	s.Stats.Block = c.Block()
	s.warnOfTextless(done.textless)
	return c, nil
}

// applied is what has come of a batch.
type applied struct {
	added, rejected, textless int
	stoppedAt                 *store.Gap
}

// apply stores a batch's names, and moves the cursor past it. If that would pass a gap which is not allowed, it only
// records the gap.
func (s *Syncer) apply(ctx context.Context, tx store.Tx, b *batch, c *cursor) (applied, error) {
	next := *c
	l, err := s.replay(ctx, tx, b.from(c.Next), &next)
	if err != nil {
		return applied{}, err
	}
	if next.Gap != nil && next.Gap.Block < b.end() && !s.AllowPartial {
		c.Gap, c.Repairing = cmp.Or(c.Gap, next.Gap), false
		return applied{stoppedAt: next.Gap}, nil
	}
	added, err := l.write(ctx, s.Index, tx)
	next.advance(b)
	next.NodeLags = s.Node.lags.Load() && next.Block() < s.Status().Head
	*c = next
	return applied{added: added, rejected: l.rejected, textless: l.textless}, err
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
	events := b.from(c.Unscreened)
	if s.Alert == nil || len(events) == 0 {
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
	return s.Alert(ctx, records, events[0].block < c.RereadEnd)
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
	f := s.fetcher(addresses(s.Contracts.TextControllers), head)
	return s.each(ctx, f, c.TextNext, end, func(b *batch) error { return s.applyText(ctx, b) })
}

func (s *Syncer) applyText(ctx context.Context, b *batch) error {
	texts := slices.DeleteFunc(b.events, func(e event) bool { return !e.isOfTextController() })
	_, err := s.step(ctx, func(tx store.Tx, c *cursor) error {
		if c.Repairing && !s.Repair {
			return errRepairing()
		}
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

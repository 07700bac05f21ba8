package chain

import (
	"context"
	"maps"
	"slices"

	"github.com/ensscan/ensscan/internal/store"
)

// recentBlocks is how many of the last blocks are read again, in case a node that lagged left out their logs.
const recentBlocks = 256

// recent is the part of the cursor that shows whether the last blocks were read whole.
type recent struct {
	// Counts has the number of events in each block from RecentFrom on that has any.
	RecentFrom uint64         `json:"recent_from_block,omitempty"`
	Counts     map[uint64]int `json:"recent_events,omitempty"`
}

func countByBlock(events []event) map[uint64]int {
	counts := map[uint64]int{}
	for i := range events {
		counts[events[i].block]++
	}
	return counts
}

// count takes in the events of the blocks from first up to end.
func (r *recent) count(events []event, first, end uint64) {
	counts := countByBlock(events)
	maps.DeleteFunc(r.Counts, func(block uint64, _ int) bool { return block >= first })
	maps.Copy(counts, r.Counts)
	r.RecentFrom = max(r.RecentFrom, end-min(end, recentBlocks))
	maps.DeleteFunc(counts, func(block uint64, _ int) bool { return block < r.RecentFrom })
	r.Counts = counts
}

// reread reads the last blocks again. If one has more events than were applied, the cursor goes back to it.
func (s *Syncer) reread(ctx context.Context, c cursor, head header) (cursor, error) {
	if c.Next > uint64(head.Number)+1 {
		return c, nil
	}
	f := s.fetcher(s.Contracts.all(), head)
	counts := map[uint64]int{}
	for from := c.RecentFrom; from < c.Next; {
		r, err := f.fitting(ctx, from, c.Next-1, nil)
		if err != nil {
			return c, err
		}
		maps.Copy(counts, countByBlock(r.events))
		from = r.to + 1
	}
	if len(c.missedIn(counts)) == 0 {
		return c, nil
	}
	s.Node.lags.Store(true)
	return s.step(ctx, func(_ store.Tx, c *cursor) error {
		if missed := c.missedIn(counts); len(missed) > 0 {
			// The names after the missed ones are screened again too, as they may look like those.
			if c.Followed && c.Unscreened <= c.Next {
				c.Unscreened = min(c.Unscreened, missed[0])
			}
			c.rewind(missed[0])
		}
		return nil
	})
}

// missedIn returns the applied blocks that have more events than the cursor has counted, in order.
func (c *cursor) missedIn(counts map[uint64]int) []uint64 {
	isWhole := func(block uint64) bool {
		return block < c.RecentFrom || block >= c.Next || counts[block] <= c.Counts[block]
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(counts)), isWhole)
}

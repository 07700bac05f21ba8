package chain

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/ensscan/ensscan/internal/store"
)

// currentRules rises when the same logs come to give other names or dates, so that a repair is worth its time.
const currentRules = 1

// cursor is how far an index has been synced. It is stored as JSON, in the step that stores the names.
type cursor struct {
	ChainID   uint64  `json:"chain_id"`
	Registrar Address `json:"registrar"`
	Parent    string  `json:"parent"`
	store.History
	// Hash is that of the block before Next.
	Hash Hash `json:"last_hash"`
	// Followed is set once there has been a follower. Until then Unscreened moves on with Next.
	Followed bool `json:"followed"`
	// Rules are those that the history was read by.
	Rules int `json:"rules,omitempty"`
	// Repairing is set from the start of a repair until it ends, or stops at a gap.
	Repairing bool `json:"repairing,omitempty"`
	// HasAllWraps is true while every wrapped name has been stored, which one with a wrong text cannot be.
	HasAllWraps bool `json:"has_all_wraps,omitempty"`
	// Textless counts the latest registrations that have come with no text.
	Textless int `json:"textless,omitempty"`
	// NodeLags is set while a sync that has met a node that lags has not finished, so that a restart is as wary.
	NodeLags bool `json:"node_lags,omitempty"`
	recent
}

// firstCursor is that of an index which has never been synced.
func (c *Contracts) firstCursor() cursor {
	first := cursor{ChainID: c.ChainID, Registrar: c.Registrar.Address, Parent: c.Parent}
	first.Next = firstBlock(c.current())
	first.Rules, first.HasAllWraps, first.RecentFrom = currentRules, true, first.Next
	if len(c.TextControllers) > 0 {
		first.TextNext, first.TextEnd = firstBlock(c.TextControllers), first.Next
	}
	return first
}

func (s *Syncer) parseCursor(stored string) (cursor, error) {
	first := s.Contracts.firstCursor()
	if stored == "" {
		return first, nil
	}
	var c cursor
	err := json.Unmarshal([]byte(stored), &c)
	switch {
	case err != nil && s.Repair:
		return first, nil
	case err != nil:
		return c, fmt.Errorf("the index's sync cursor is damaged: %w; %s", err, repairAdvice)
	case c.ChainID != first.ChainID || c.Registrar != first.Registrar || c.Parent != first.Parent:
		const format = "the index follows the registrar %s of %+q on chain id %d, not %s of %+q on chain id %d; " +
			"give the same node and --contracts as before, or sync into another index"
		return c, fmt.Errorf(format, c.Registrar, c.Parent, c.ChainID, first.Registrar, first.Parent, first.ChainID)
	}
	if c.Rules == 0 && c.RecentFrom == 0 { // its release counted no events
		c.RecentFrom = c.Next
	}
	return c, nil
}

const repairAdvice = "ensscan sync --repair reads the history again, and keeps protected names and cases"

// step runs change and stores the cursor as it leaves it, as one atomic step. change may be run more than once.
func (s *Syncer) step(ctx context.Context, change func(store.Tx, *cursor) error) (c cursor, err error) {
	err = s.Index.Update(ctx, []int64{store.CursorLock}, func(tx store.Tx) error {
		before, err := tx.Cursor(ctx)
		if err != nil {
			return err
		}
		c, err = s.parseCursor(before)
		if err != nil {
			return err
		}
		if err := change(tx, &c); err != nil {
			return err
		}
		after, _ := json.Marshal(c) // its types cannot fail
		if string(after) == before {
			return nil
		}
		return tx.SetCursor(ctx, string(after))
	})
	if err == nil {
		s.status.reached(c.History)
	}
	return c, err
}

// advance moves the cursor past a batch.
func (c *cursor) advance(b *batch) {
	c.count(b.from(c.Next), c.Next, b.end())
	c.Next, c.Hash, c.Time = b.end(), b.last.Hash, int64(b.last.Time)
	if c.Next >= c.RereadEnd {
		c.RereadEnd = 0
	}
}

// rewind has the blocks from one on applied again. Every event sets what it is about, so that does no harm.
func (c *cursor) rewind(block uint64) {
	c.RereadEnd = max(c.RereadEnd, c.Next)
	c.Next, c.Hash = block, Hash{}
}

// startRepair goes back to the first block, unless a repair is under way. A gap stays until its name is found.
func (c *cursor) startRepair(first cursor) {
	if c.Repairing {
		return
	}
	c.rewind(first.Next)
	c.Repairing, c.Textless = true, 0
	c.Rules, c.HasAllWraps = first.Rules, first.HasAllWraps
	c.TextNext, c.TextEnd = first.TextNext, first.TextEnd
	c.RecentFrom, c.Counts = first.RecentFrom, nil
}

// errRepairing keeps a sync out of another's repair, which a worse node than that one's would spoil.
func errRepairing() error {
	const message = "a repair of the index is under way; wait for it, or if it was interrupted, go on with --repair"
	return &fault{kind: doubtful, message: message}
}

// gapError says why a sync does not go on past a gap.
type gapError struct{ *store.Gap }

func (gap gapError) Error() string {
	const format = "the history is partial: block %d renews or transfers a name whose registration was never read.\n" +
		"Most likely a node has pruned its old logs, and answered with none. It also happens if the from_block of " +
		"--contracts is too late, or if the name was removed from the index.\n" +
		"With a node that keeps every log, %s. " +
		"To go on without the missing names, give --allow-partial"
	return fmt.Sprintf(format, gap.Block, repairAdvice)
}

package chain

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/ensscan/ensscan/internal/store"
)

// cursor is how far an index has been synced. It is stored as JSON, in the step that stores the names.
type cursor struct {
	ChainID   uint64  `json:"chain_id"`
	Registrar Address `json:"registrar"`
	Parent    string  `json:"parent"`
	// Next is the first block that is not yet applied, and Hash that of the block before it.
	Next uint64 `json:"next_block"`
	Hash Hash   `json:"last_hash"`
	// Unscreened is the first block whose registrations a follower has yet to print. Those before the first sync's head
	// are history. Followed is set once there has been a follower; until then it moves on with Next.
	Unscreened uint64 `json:"unscreened_block"`
	Followed   bool   `json:"followed"`
	// The text controllers are read from TextNext up to TextEnd, once the names that they may know are there.
	TextNext uint64 `json:"text_next_block"`
	TextEnd  uint64 `json:"text_end_block"`
}

// readCursor returns the stored cursor, or for an index that was never synced the one to start from.
func (s *Syncer) readCursor(ctx context.Context, tx store.Tx) (cursor, error) {
	contracts := s.Contracts
	first := firstBlock(contracts.current())
	c := cursor{
		ChainID:   contracts.ChainID,
		Registrar: contracts.Registrar.Address,
		Parent:    contracts.Parent,
		Next:      first,
	}
	if len(contracts.TextControllers) > 0 {
		c.TextNext, c.TextEnd = firstBlock(contracts.TextControllers), first
	}
	stored, err := tx.Cursor(ctx)
	if err != nil || stored == "" {
		return c, err
	}
	if err := json.Unmarshal([]byte(stored), &c); err != nil {
		return c, fmt.Errorf("the index's sync cursor is damaged: %w; %s", err, restartAdvice)
	}
	address := contracts.Registrar.Address
	if c.ChainID != contracts.ChainID || c.Registrar != address || c.Parent != contracts.Parent {
		const format = "the index follows the registrar %s of %+q on chain %d, not %s of %+q on chain %d; " +
			"give the same --contracts as before, or sync into another index"
		return c, fmt.Errorf(format, c.Registrar, c.Parent, c.ChainID, address, contracts.Parent, contracts.ChainID)
	}
	return c, nil
}

const restartAdvice = "to recover, sync into a new index, " +
	"and carry over its protected names with index export and index add"

// step runs change and stores the cursor as it leaves it, as one atomic step. change may be run more than once.
func (s *Syncer) step(ctx context.Context, change func(store.Tx, *cursor) error) (c cursor, err error) {
	err = s.Index.Update(ctx, []int64{store.CursorLock}, func(tx store.Tx) (err error) {
		c, err = s.readCursor(ctx, tx)
		if err != nil {
			return err
		}
		before := c
		if err := change(tx, &c); err != nil || c == before {
			return err
		}
		text, _ := json.Marshal(c) // its types cannot fail
		return tx.SetCursor(ctx, string(text))
	})
	return c, err
}

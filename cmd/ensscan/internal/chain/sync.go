// Package chain fills an index with ENS names from the logs of an Ethereum node.
//
// A fetcher reads a range of blocks, makes sure that the node had them, and decodes their logs into events. A ledger
// applies those to the stored names. The names and the cursor are stored in one step, which skips the blocks that the
// cursor has passed: so a sync can be killed at any moment, and two can share an index.
package chain

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// Syncer brings an index up to a node's head.
type Syncer struct {
	Node *Node
	// Contracts, if nil, are set by Connect to those that are built in for the node's chain.
	Contracts *Contracts
	Index     *store.Index
	// Confirmations, if set, is how far behind the latest block to stay. Otherwise only finalized blocks are read.
	Confirmations *uint64
	Known         Dictionary
	// Repair reads the history again from its start, and AllowPartial goes on past a gap in it.
	Repair, AllowPartial bool
	// Alert, if set, is given the new names of some blocks, before those are stored.
	// They are late if the index already has names from after them.
	Alert func(ctx context.Context, names []store.Record, areLate bool) error
	// Progress, if set, is told how many of this run's blocks are done.
	Progress func(done, total uint64)
	// Warn is told what may be wrong with the index.
	Warn func(string)

	Stats  Stats
	span   span
	status progress
	// caughtUp is the head of the last CatchUp that succeeded, and idlePolls counts those since that found no other.
	caughtUp  header
	idlePolls int
	// textless adds up that count of the ledgers.
	textless int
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

// Connect asks the node for its chain, which the contracts have to be on.
func (s *Syncer) Connect(ctx context.Context) error {
	id, err := s.Node.chainID(ctx)
	switch {
	case err != nil:
	case s.Contracts == nil:
		s.Contracts, err = BuiltIn(id)
	case id != s.Contracts.ChainID:
		const format = "the node is on chain id %d, and the contracts are on chain id %d; " +
			"give the URL of a node on that chain, or this chain's own --contracts and index"
		err = fmt.Errorf(format, id, s.Contracts.ChainID)
	}
	return err
}

// Start checks that the index fits the contracts, starts a repair, and tries the known labels on the stored names.
func (s *Syncer) Start(ctx context.Context) error {
	if profile := s.Index.Matcher().Options().Profile; profile.DecodesPunycode() {
		const format = "the index holds %s names, which are not ENS labels byte for byte; sync into an ensip15 index"
		return fmt.Errorf(format, profile)
	}
	s.span.blocks = firstSpan
	c, err := s.startingCursor(ctx)
	if err != nil {
		return err
	}
	if c.Rules < currentRules {
		s.Warn("an earlier release began this index, which may misdate migrated names and keep deleted subnames; " +
			repairAdvice)
	}
	return s.revealStored(ctx)
}

func (s *Syncer) startingCursor(ctx context.Context) (cursor, error) {
	stored, err := s.Index.Cursor(ctx)
	if err != nil {
		return cursor{}, err
	}
	if !s.Repair || stored == "" {
		return s.parseCursor(stored)
	}
	return s.step(ctx, func(_ store.Tx, c *cursor) error {
		c.startRepair(s.Contracts.firstCursor())
		return nil
	})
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

// errRewound says that another process has moved the cursor back.
var errRewound = errors.New("the cursor has gone back")

// CatchUp reads every block from the cursor to the head.
func (s *Syncer) CatchUp(ctx context.Context) error {
	defer func() { s.Stats.Requests = s.Node.requests.Load() }()
	// The head comes first: if the chain then changes under either check, the next run's catches it.
	head, err := s.head(ctx)
	if err != nil {
		return err
	}
	s.status.offered(head)
	if s.isIdle(head) {
		return nil
	}
	err = s.catchUpTo(ctx, head)
	// The missing registration may be among the last blocks, which a second try reads again.
	if errors.As(err, new(gapError)) && !s.Repair {
		err = s.catchUpTo(ctx, head)
	}
	for errors.Is(err, errRewound) {
		err = s.catchUpTo(ctx, head)
	}
	if err == nil {
		s.caughtUp = head
	}
	return err
}

// isIdle reports a poll that has nothing to do. A few that find no new block still read the last ones again.
func (s *Syncer) isIdle(head header) bool {
	if head != s.caughtUp {
		s.idlePolls = 0
		return false
	}
	s.idlePolls++
	return !slices.Contains([]int{4, 16, 64}, s.idlePolls)
}

func (s *Syncer) catchUpTo(ctx context.Context, head header) error {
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
	if c.Repairing && !s.Repair {
		return errRepairing()
	}
	if c.Gap != nil && c.Gap.Block < c.Next && !s.AllowPartial {
		return gapError{c.Gap}
	}
	if c.NodeLags {
		s.Node.lags.Store(true)
	}
	s.Stats.Block = c.Block()
	if err := s.verify(ctx, c, head); err != nil {
		return err
	}
	c, err = s.reread(ctx, c, head)
	if err != nil {
		return err
	}
	err = s.each(ctx, s.fetcher(s.Contracts.all(), head), s.firstToRead(&c), head, func(b *batch) (err error) {
		c, err = s.store(ctx, b, c)
		return err
	})
	if err == nil {
		err = s.readText(ctx, c, head)
	}
	if err != nil || !c.Repairing {
		return err
	}
	_, err = s.step(ctx, func(_ store.Tx, c *cursor) error {
		c.Repairing = c.Repairing && c.RereadEnd != 0
		return nil
	})
	return err
}

// firstToRead is for a follower also the first block that it has to screen, though another sync may have applied it.
func (s *Syncer) firstToRead(c *cursor) uint64 {
	if s.Alert == nil {
		return c.Next
	}
	return max(min(c.Next, c.Unscreened), firstBlock(s.Contracts.current()))
}

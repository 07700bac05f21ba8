package chain

import (
	"context"
	"fmt"
)

// head returns the last block that may be read.
func (s *Syncer) head(ctx context.Context) (header, error) {
	if s.Confirmations != nil {
		latest, err := insist[quantity](ctx, s.Node, "eth_blockNumber", "[]")
		if err != nil {
			return header{}, err
		}
		return s.Node.header(ctx, uint64(latest)-min(*s.Confirmations, uint64(latest)))
	}
	retries := backoff{node: s.Node}
	for {
		head, failed := call[header](ctx, s.Node, "eth_getBlockByNumber", blockParams("finalized"))
		if failed == nil && head.Hash != (Hash{}) {
			return head, nil
		}
		if failed == nil || failed.isNull {
			failed = s.Node.faultf(refused, "the node gave no block")
		}
		err := retries.wait(ctx, failed)
		if err != nil && failed.kind == refused && ctx.Err() == nil {
			return head, fmt.Errorf("%w; if it has no finalized blocks, give --confirmations N, such as 64", err)
		} else if err != nil {
			return head, err
		}
	}
}

// verify checks that the last block that was read is still on the node's chain.
func (s *Syncer) verify(ctx context.Context, c cursor, head header) error {
	if c.Hash == (Hash{}) {
		return nil
	}
	last := c.Next - 1
	if last > uint64(head.Number) {
		latest, err := insist[quantity](ctx, s.Node, "eth_blockNumber", "[]")
		if err != nil {
			return err
		}
		if last > uint64(latest) {
			const format = "the index is at block %d, and the node only at %d; " +
				"wait for the node, or if its chain was reorganized, %s"
			return &fault{kind: garbled, message: fmt.Sprintf(format, last, uint64(latest), restartAdvice)}
		}
	}
	now := head
	if last != uint64(head.Number) {
		var err error
		now, err = s.Node.header(ctx, last)
		if err != nil {
			return err
		}
	}
	if now.Hash != c.Hash {
		const format = "block %d had the hash %#x, and now has %#x: " +
			"the chain was reorganized, or this node is on another. " +
			"Nothing was changed; %s, and give more --confirmations"
		return fmt.Errorf(format, last, c.Hash, now.Hash, restartAdvice)
	}
	return nil
}

package chain

import (
	"context"
	"fmt"
)

// head returns the last block that may be read. The first time it asks several times and takes the highest
// answer. That shows whether a node that lags is behind the URL, and keeps it from ending the run early.
func (s *Syncer) head(ctx context.Context) (header, error) {
	head, err := s.askHead(ctx, s.caughtUp)
	if s.caughtUp != (header{}) {
		return head, err
	}
	const asks, likelyAdvance = 10, 2
	for asked := 1; err == nil && asked < asks; asked++ {
		var again header
		again, err = s.askHead(ctx, head)
		if err == nil && (again.Number < head.Number || again.Number > head.Number+likelyAdvance) {
			s.Node.lags.Store(true)
		}
		if again.Number > head.Number {
			head = again
		}
	}
	return head, err
}

// askHead makes one request, if the head is still one that is known.
func (s *Syncer) askHead(ctx context.Context, known header) (header, error) {
	if s.Confirmations == nil {
		return s.finalized(ctx)
	}
	latest, err := insist[quantity](ctx, s.Node, latestRequest)
	number := uint64(latest) - min(*s.Confirmations, uint64(latest))
	if err != nil || known != (header{}) && number == uint64(known.Number) {
		return known, err
	}
	return s.Node.header(ctx, number)
}

func (s *Syncer) finalized(ctx context.Context) (header, error) {
	retries := backoff{node: s.Node}
	for {
		head, failed := ask[header](ctx, s.Node, blockRequest("finalized"), s.Node.controlByNumber)
		if failed == nil && head.Hash != (Hash{}) {
			return head, nil
		}
		if failed == nil || failed.isNull {
			failed = s.Node.faultf(refused, "the node gave no block")
		}
		if failed := retries.wait(ctx, failed); failed.isRefusal() {
			return head, fmt.Errorf("%w; if it has no finalized blocks, give --confirmations N, such as 64", failed)
		} else if failed != nil {
			return head, failed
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
		latest, err := insist[quantity](ctx, s.Node, latestRequest)
		if err != nil {
			return err
		}
		if last > uint64(latest) {
			const format = "the index is at block %d, and the node only at %d; " +
				"wait for the node, or if its chain was reorganized, %s"
			return &fault{kind: garbled, message: fmt.Sprintf(format, last, uint64(latest), repairAdvice)}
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
			"Nothing was changed; %s. Give more --confirmations from now on"
		return fmt.Errorf(format, last, c.Hash, now.Hash, repairAdvice)
	}
	return nil
}

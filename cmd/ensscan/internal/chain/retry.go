package chain

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// How many failures in a row end a request, by their kind. With the delays, 4 take 3 seconds, 7 take 25 and 10 take 85.
var maxFailures = [...]int{refused: 4, tooLarge: 4, garbled: 7, doubtful: 7, unreachable: 10, throttled: 10, denied: 0}

const (
	maxDelay = 20 * time.Second
	// maxWait is the longest that one Retry-After is heeded, and that all of them are unless the node is Tireless.
	maxWait = time.Hour
)

// Wait is a pause before a request is made again.
type Wait struct {
	Why error
	// For is this pause, and Total all that there have been for the request, with its time-outs.
	For, Total time.Duration
}

// backoff counts the failures of one request.
type backoff struct {
	node     *Node
	failures int
	waited   time.Duration
}

// wait sleeps after a failure. If there have been too many, it returns the failure as final.
func (b *backoff) wait(ctx context.Context, failed *fault) *fault {
	if failed.isFinal || b.isSpent(failed) || ctx.Err() != nil {
		failed.isFinal = true
		return failed
	}
	delay := min(failed.retryAfter, maxWait)
	if delay <= 0 {
		const longestShift = 30
		delay = min(b.node.firstDelay<<min(b.failures, longestShift), maxDelay)
		b.failures++
	}
	b.waited += delay + failed.took
	b.node.waitingFor.Store(failed)
	if b.node.Waiting != nil {
		b.node.Waiting(Wait{failed, delay, b.waited})
	}
	timer := time.NewTimer(delay)
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return &fault{kind: denied, message: ctx.Err().Error(), isFinal: true}
	case <-timer.C:
		return nil
	}
}

func (b *backoff) isSpent(failed *fault) bool {
	switch {
	case b.node.Tireless && (failed.kind == throttled || failed.retryAfter > 0):
		return false
	case failed.retryAfter > 0:
		return b.waited >= maxWait
	}
	return b.failures >= maxFailures[failed.kind]
}

// insist is ask, tried again while that may help.
func insist[T any](ctx context.Context, n *Node, r request) (T, error) {
	retries := backoff{node: n}
	for {
		result, failed := ask[T](ctx, n, r, nil)
		if failed == nil {
			return result, nil
		}
		if failed := retries.wait(ctx, failed); failed != nil {
			return result, failed
		}
	}
}

// chainID is the first request, so a wrong URL is given up on soon.
func (n *Node) chainID(ctx context.Context) (uint64, error) {
	retries := backoff{node: n}
	for {
		id, failed := call[quantity](ctx, n, chainIDRequest)
		switch {
		case failed == nil:
			return uint64(id), nil
		case failed.isRPCError && failed.kind == refused:
			failed = n.asLimit(failed)
		case failed.kind != denied && failed.kind != throttled:
			failed.kind = refused
		}
		if failed := retries.wait(ctx, failed); failed != nil {
			return 0, failed
		}
	}
}

// IsPassing reports an error of the node that may go away by itself.
func IsPassing(err error) bool {
	failed, ok := errors.AsType[*fault](err)
	return ok && failed.kind != denied
}

func (n *Node) header(ctx context.Context, block uint64) (header, error) {
	h, err := insist[header](ctx, n, blockRequest(quantity(block).String()))
	if failed := n.checkHeader(h, block); err == nil && failed != nil {
		err = failed
	}
	if err != nil {
		return h, fmt.Errorf("block %d: %w", block, err)
	}
	return h, nil
}

func (n *Node) checkHeader(h header, block uint64) *fault {
	if uint64(h.Number) != block || h.Hash == (Hash{}) {
		return n.faultf(garbled, "the node answered with another block")
	}
	return nil
}

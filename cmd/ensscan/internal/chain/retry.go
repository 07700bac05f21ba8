package chain

import (
	"context"
	"fmt"
	"time"
)

// How many failures in a row end a request, by their kind. With the delays, that is about 3, 25 and 85 seconds.
var maxFailures = [...]int{refused: 4, garbled: 7, throttled: 10, denied: 0}

const (
	maxDelay      = 20 * time.Second
	maxRetryAfter = time.Hour
)

// backoff counts the failures of one request.
type backoff struct {
	node     *Node
	failures int
}

// wait sleeps after a failure, or returns it if there have been too many.
// One that says when to come back is not counted.
func (b *backoff) wait(ctx context.Context, failed *fault) error {
	if failed.retryAfter <= 0 && b.failures >= maxFailures[failed.kind] {
		return failed
	}
	if failed.retryAfter > 0 {
		return sleep(ctx, min(failed.retryAfter, maxRetryAfter))
	}
	b.failures++
	return sleep(ctx, min(b.node.firstDelay<<(b.failures-1), maxDelay))
}

func sleep(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-timer.C:
		return nil
	}
}

// insist is call, tried again while that may help.
func insist[T any](ctx context.Context, n *Node, method, params string) (T, error) {
	retries := backoff{node: n}
	for {
		result, failed := call[T](ctx, n, method, params)
		if failed == nil {
			return result, nil
		}
		if err := retries.wait(ctx, failed); err != nil {
			return result, err
		}
	}
}

// chainID is the first request, so a wrong URL is given up on soon.
func (n *Node) chainID(ctx context.Context) (uint64, error) {
	retries := backoff{node: n}
	for {
		id, failed := call[quantity](ctx, n, "eth_chainId", "[]")
		if failed == nil {
			return uint64(id), nil
		}
		if failed.kind != denied {
			failed.kind = refused
		}
		if err := retries.wait(ctx, failed); err != nil {
			return 0, err
		}
	}
}

func blockParams(tag string) string { return fmt.Sprintf("[%q,false]", tag) }

func (n *Node) header(ctx context.Context, block uint64) (header, error) {
	h, err := insist[header](ctx, n, "eth_getBlockByNumber", blockParams(quantity(block).String()))
	if err == nil && (uint64(h.Number) != block || h.Hash == Hash{}) {
		err = n.faultf(garbled, "the node answered with another block")
	}
	if err != nil {
		return h, fmt.Errorf("block %d: %w", block, err)
	}
	return h, nil
}

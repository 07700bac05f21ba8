package chain

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"
)

// timeWorkers is how many blocks are asked for their time at once.
const timeWorkers = 4

// filter is the argument of eth_getLogs.
type filter struct {
	From      quantity  `json:"fromBlock"`
	To        quantity  `json:"toBlock"`
	Addresses []Address `json:"address"`
	Topics    [1][]Hash `json:"topics"`
}

// batch is the events of some blocks, in order.
type batch struct {
	last   header
	events []event
	logs   int
}

// fetcher reads the logs of some contracts.
type fetcher struct {
	node      *Node
	contracts *Contracts
	addresses []Address
	span      *span
}

// next reads as many blocks from one to another as the node will give at once.
func (f *fetcher) next(ctx context.Context, from uint64, to header) (batch, error) {
	retries := backoff{node: f.node}
	for {
		asked := min(f.span.blocks, uint64(to.Number)-from+1)
		wanted := filter{quantity(from), quantity(from + asked - 1), f.addresses, [1][]Hash{signatures()}}
		b, failed := f.read(ctx, wanted)
		if failed == nil {
			f.span.grow(asked, b.logs)
			return b, f.complete(ctx, &b, wanted, to)
		}
		canShrink := asked > 1 && (failed.kind == refused || failed.kind == garbled && failed.retryAfter == 0)
		if canShrink {
			f.span.shrink(asked)
		}
		var err error
		switch {
		case canShrink && failed.kind == refused:
			err = ctx.Err()
		case canShrink: // it backs off as usual, and does not give up while there is less to ask for
			retries.failures = min(retries.failures, maxFailures[refused])
			err = retries.wait(ctx, failed)
		default:
			err = retries.wait(ctx, failed)
		}
		if err != nil && failed.kind <= garbled && ctx.Err() == nil {
			const advice = "this endpoint may not keep old logs; use one that does, and the sync goes on from here"
			return batch{}, fmt.Errorf("cannot read the logs of even the one block %d: %w; %s", from, err, advice)
		}
		if err != nil {
			return batch{}, err
		}
	}
}

func (f *fetcher) logs(ctx context.Context, wanted filter) ([]log, *fault) {
	params, _ := json.Marshal([]filter{wanted}) // its types cannot fail
	logs, failed := call[[]log](ctx, f.node, "eth_getLogs", string(params))
	// Some providers cut a reply at their limit without a word.
	if wanted.From != wanted.To && slices.Contains([]int{1000, 2000, 5000, 10_000, 20_000}, len(logs)) {
		return nil, f.node.faultf(refused, "the reply may have been cut at %d logs", len(logs))
	}
	return logs, failed
}

// crowdedLogs reads one block that has more logs than the node gives at once:
// by contract and event, or from its receipts.
func (f *fetcher) crowdedLogs(ctx context.Context, wanted filter) ([]log, *fault) {
	var all []log
	for _, address := range wanted.Addresses {
		for i, signature := range signatures() {
			part := layouts[i].emitter
			givesText := part == controller && f.contracts.plays(address, textController)
			if !f.contracts.plays(address, part) && !givesText {
				continue
			}
			logs, failed := f.logs(ctx, filter{wanted.From, wanted.To, []Address{address}, [1][]Hash{{signature}}})
			if failed != nil && failed.kind == refused {
				return f.receiptLogs(ctx, wanted, failed)
			} else if failed != nil {
				return nil, failed
			}
			all = append(all, logs...)
		}
	}
	return all, nil
}

// receiptLogs gives the first refusal if it fails too, since that says more.
func (f *fetcher) receiptLogs(ctx context.Context, wanted filter, refusal *fault) ([]log, *fault) {
	type receipt struct {
		Logs []log `json:"logs"`
	}
	receipts, failed := call[[]receipt](ctx, f.node, "eth_getBlockReceipts", fmt.Sprintf("[%q]", wanted.From))
	var all []log
	for _, r := range receipts {
		all = append(all, r.Logs...)
	}
	all = slices.DeleteFunc(all, func(l log) bool { return !slices.Contains(wanted.Addresses, l.Address) })
	// A block with no logs of ours was not refused for having too many.
	if failed != nil || len(all) == 0 {
		return nil, refusal
	}
	return all, nil
}

// read fetches and decodes logs, and refuses a reply that cannot be the whole truth.
func (f *fetcher) read(ctx context.Context, wanted filter) (batch, *fault) {
	logs, failed := f.logs(ctx, wanted)
	if failed != nil && failed.kind == refused && wanted.From == wanted.To {
		logs, failed = f.crowdedLogs(ctx, wanted)
	}
	if failed != nil {
		return batch{}, failed
	}
	for i := range logs {
		l := &logs[i]
		isWhole := l.Block != nil && l.Index != nil && l.Data != nil && len(l.Topics) > 0 && l.Address != Address{}
		if !isWhole || l.Removed || *l.Block < wanted.From || *l.Block > wanted.To {
			const message = "the node gave a log that is incomplete, removed or of another block"
			return batch{}, f.node.faultf(garbled, message)
		}
	}
	order := func(a, b log) int { return cmp.Or(cmp.Compare(*a.Block, *b.Block), cmp.Compare(*a.Index, *b.Index)) }
	slices.SortStableFunc(logs, order)
	logs = slices.CompactFunc(logs, func(a, b log) bool {
		return order(a, b) == 0 && slices.Equal(a.Topics, b.Topics) && bytes.Equal(a.Data, b.Data)
	})
	b := batch{logs: len(logs), events: make([]event, 0, len(logs))}
	for i := range logs {
		var err error
		b.events, err = f.contracts.decode(b.events, &logs[i])
		if err != nil {
			return batch{}, f.node.faultf(garbled, "block %d: %v", uint64(*logs[i].Block), err)
		}
	}
	return b, nil
}

const chainMoved = "the chain changed while it was being read; nothing of that part was stored, so run the sync again"

// complete adds the last block, which also shows that the node has got that far, and the times that the logs lack.
func (f *fetcher) complete(ctx context.Context, b *batch, wanted filter, head header) (err error) {
	b.last = head
	if wanted.To != head.Number {
		b.last, err = f.node.header(ctx, uint64(wanted.To))
	}
	if err != nil {
		return err
	}
	work, ctx := errgroup.WithContext(ctx)
	work.SetLimit(timeWorkers)
	for rest := b.events; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].block == rest[0].block {
			count++
		}
		block := rest[:count]
		rest = rest[count:]
		lacksTime := slices.ContainsFunc(block, func(e event) bool { return e.needsTime() && e.time == 0 })
		if lacksTime || block[0].block == uint64(b.last.Number) {
			work.Go(func() error { return f.date(ctx, block, b.last) })
		}
	}
	return work.Wait()
}

// date gives the events of one block its time.
func (f *fetcher) date(ctx context.Context, events []event, known header) (err error) {
	if uint64(known.Number) != events[0].block {
		known, err = f.node.header(ctx, events[0].block)
	}
	if err != nil {
		return err
	}
	for i := range events {
		e := &events[i]
		if e.blockHash != known.Hash && e.blockHash != (Hash{}) {
			return &fault{kind: garbled, message: chainMoved}
		}
		e.time = cmp.Or(e.time, int64(known.Time))
	}
	return nil
}

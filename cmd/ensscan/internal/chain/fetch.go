package chain

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
)

// filter is the argument of eth_getLogs.
type filter struct {
	From      quantity  `json:"fromBlock"`
	To        quantity  `json:"toBlock"`
	Addresses []Address `json:"address"`
	Topics    [1][]Hash `json:"topics"`
}

func (f filter) request() request {
	params, _ := json.Marshal([]filter{f}) // its types cannot fail
	return request{"eth_getLogs", string(params)}
}

// fetcher reads the logs of some contracts.
type fetcher struct {
	node      *Node
	contracts *Contracts
	addresses []Address
	span      *span
	head      uint64
}

func (s *Syncer) fetcher(emitters []Address, head header) *fetcher {
	return &fetcher{s.Node, s.Contracts, emitters, &s.span, uint64(head.Number)}
}

func (f *fetcher) filter(from, to uint64) filter {
	return filter{quantity(from), quantity(to), f.addresses, [1][]Hash{signatures()}}
}

// reply is what a node says that some blocks hold.
type reply struct {
	from, to uint64
	// logs are in order, and events are what they say.
	logs   []log
	events []event
	// last is set once there is good reason to believe that the node had every block.
	last header
}

// next reads as many blocks from one to another as the node will give at once.
func (f *fetcher) next(ctx context.Context, from, to uint64) (*batch, error) {
	r, err := f.fitting(ctx, from, to, func(r *reply) *fault {
		if r.to != to && r.cutToProven() {
			return nil
		}
		return f.confirm(ctx, r)
	})
	if err != nil {
		return nil, err
	}
	b := &batch{first: from, last: r.last, events: r.events, logs: len(r.logs)}
	return b, f.date(ctx, b)
}

// fitting asks for fewer and fewer blocks until the node gives a reply, and check, if there is one, accepts that.
func (f *fetcher) fitting(ctx context.Context, from, to uint64, check func(*reply) *fault) (*reply, error) {
	retries := backoff{node: f.node}
	for {
		asked := min(f.span.blocks, to-from+1)
		r := &reply{from: from, to: from + asked - 1}
		failed := f.read(ctx, r)
		logs := len(r.logs)
		if failed == nil && check != nil {
			failed = check(r)
		}
		if failed == nil {
			f.span.grow(asked, logs)
			return r, nil
		}
		if failed.isFinal {
			return nil, failed
		}
		canShrink := asked > 1 && failed.kind <= garbled
		if canShrink {
			f.span.shrink(asked)
			// It backs off as usual, and does not give up while there is less to ask for.
			retries.failures = min(retries.failures, maxFailures[refused])
		}
		if canShrink && failed.kind < garbled {
			continue
		}
		if failed := retries.wait(ctx, failed); failed != nil && failed.kind <= garbled {
			const advice = "this endpoint may not keep old logs; use one that does, and the sync goes on from here"
			return nil, fmt.Errorf("cannot read the logs of even the one block %d: %w; %s", from, failed, advice)
		} else if failed != nil {
			return nil, failed
		}
	}
}

// control asks for no logs of one recent block. Only a limit on requests would refuse that.
func (f *fetcher) control(ctx context.Context, attempt int) *fault {
	block := quantity(f.head - min(uint64(attempt%2), f.head)) // in turn, should the node choke on one
	_, failed := call[[]log](ctx, f.node, filter{block, block, f.addresses[:1], [1][]Hash{{{}}}}.request())
	return failed
}

func (f *fetcher) logs(ctx context.Context, wanted filter) ([]log, *fault) {
	logs, failed := ask[[]log](ctx, f.node, wanted.request(), f.control)
	return logs, cmp.Or(failed, f.checkCount(wanted, logs))
}

// checkCount refuses a round number of logs, as some providers cut a reply at their limit without a word.
func (f *fetcher) checkCount(wanted filter, logs []log) *fault {
	if wanted.From != wanted.To && slices.Contains([]int{1000, 2000, 5000, 10_000, 20_000}, len(logs)) {
		return f.node.faultf(tooLarge, "the reply may have been cut at %d logs", len(logs))
	}
	return nil
}

// crowdedLogs reads one block that has more logs than the node gives at once:
// by contract and event, or from its receipts.
func (f *fetcher) crowdedLogs(ctx context.Context, wanted filter) ([]log, *fault) {
	var all []log
	for _, address := range wanted.Addresses {
		for i, signature := range signatures() {
			if !f.contracts.emits(address, layouts[i].emitter) {
				continue
			}
			logs, failed := f.logs(ctx, filter{wanted.From, wanted.To, []Address{address}, [1][]Hash{{signature}}})
			if failed.isRefusal() {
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
	ofBlock := request{"eth_getBlockReceipts", fmt.Sprintf("[%q]", wanted.From)}
	receipts, failed := ask[[]receipt](ctx, f.node, ofBlock, f.control)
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

// read fills a reply.
func (f *fetcher) read(ctx context.Context, r *reply) *fault {
	wanted := f.filter(r.from, r.to)
	logs, failed := f.logs(ctx, wanted)
	if failed.isRefusal() && r.from == r.to {
		logs, failed = f.crowdedLogs(ctx, wanted)
	}
	if failed != nil {
		return failed
	}
	return f.take(r, logs)
}

// take decodes logs into a reply, and refuses what cannot be the whole truth.
func (f *fetcher) take(r *reply, logs []log) *fault {
	for i := range logs {
		l := &logs[i]
		isWhole := l.Block != nil && l.Index != nil && l.Data != nil && len(l.Topics) > 0 && l.Address != Address{}
		if !isWhole || l.Removed || l.block() < r.from || l.block() > r.to {
			return f.node.faultf(garbled, "the node gave a log that is incomplete, removed or of another block")
		}
	}
	order := func(a, b log) int { return cmp.Or(cmp.Compare(*a.Block, *b.Block), cmp.Compare(*a.Index, *b.Index)) }
	slices.SortStableFunc(logs, order)
	r.logs = slices.CompactFunc(logs, func(a, b log) bool {
		return order(a, b) == 0 && slices.Equal(a.Topics, b.Topics) && bytes.Equal(a.Data, b.Data)
	})
	r.events = make([]event, 0, len(r.logs))
	for i := range r.logs {
		var err error
		r.events, err = f.contracts.decode(r.events, &r.logs[i])
		if err != nil {
			return f.node.faultf(garbled, "block %d: %v", r.logs[i].block(), err)
		}
	}
	return nil
}

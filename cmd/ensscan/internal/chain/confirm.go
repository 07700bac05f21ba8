package chain

import (
	"cmp"
	"context"
	"slices"
)

// Behind one URL there may be several nodes, and one that lags answers with no logs for the blocks that it lacks.
// A log shows that whoever answered had the blocks before it. For the tail of a range, after its last log, the evidence
// has to come from somewhere else.

// nearHead is how many blocks before the head are likely to be those that a node lacks.
const nearHead = 10_000

// tailStart is the block of a reply's last log. That block's logs may have been cut short, so it belongs to the tail.
func (r *reply) tailStart() uint64 {
	if len(r.logs) == 0 {
		return r.from
	}
	return r.logs[len(r.logs)-1].block()
}

// dropFrom leaves out what a reply has of a block and those after it.
func (r *reply) dropFrom(block uint64) {
	r.logs = slices.DeleteFunc(r.logs, func(l log) bool { return l.block() >= block })
	r.events = slices.DeleteFunc(r.events, func(e event) bool { return e.block >= block })
}

// logsFrom counts the logs of a block and those after it.
func (r *reply) logsFrom(block uint64) int {
	byBlock := func(l log, block uint64) int { return cmp.Compare(l.block(), block) }
	at, _ := slices.BinarySearchFunc(r.logs, block, byBlock)
	return len(r.logs) - at
}

// cutToProven ends a reply at the last log before its tail, if that keeps most of it. The next range then has the tail,
// and a busy chain costs no further request.
func (r *reply) cutToProven() bool {
	tail := r.tailStart()
	kept := len(r.logs) - r.logsFrom(tail)
	if kept == 0 {
		return false
	}
	last := r.logs[kept-1]
	if last.block()-r.from < (r.to-r.from)/2 || last.BlockHash == (Hash{}) {
		return false
	}
	r.dropFrom(tail)
	r.to, r.last = last.block(), header{*last.Block, last.BlockHash, last.Time}
	return true
}

// confirm reads a reply's tail again, from a node that has the header of its last block, until no more logs turn up.
func (f *fetcher) confirm(ctx context.Context, r *reply) *fault {
	retries := backoff{node: f.node}
	for agreed := 0; agreed < f.witnesses(r.to); {
		tail := &reply{from: r.tailStart(), to: r.to, last: r.last}
		isProven := len(r.logs) > 0 && tail.from == r.to
		failed := f.witness(ctx, tail, !isProven)
		if failed != nil && failed.isNull {
			f.node.lags.Store(true)
			failed = f.node.faultf(garbled, "the node, or one of those behind its URL, lags or lacks block %d", r.to)
		} else if retries.failures >= maxFailures[refused] && failed != nil { // asking for less may help
			return failed
		}
		if failed != nil && failed.kind == garbled {
			if failed := retries.wait(ctx, failed); failed != nil {
				return failed
			}
			continue
		}
		if failed.isRefusal() { // the tail may have more logs than the whole range seemed to
			f.node.lags.Store(true)
		}
		if failed != nil {
			return failed
		}
		if r.last != (header{}) && r.last != tail.last {
			return &fault{kind: garbled, message: chainMoved}
		}
		r.last, retries.failures = tail.last, 0
		if isProven {
			return nil
		}
		agreed++
		if f.merge(r, tail) {
			agreed = 0
		}
	}
	return nil
}

// merge takes another reading of a reply's tail, and reports whether that has more logs.
func (f *fetcher) merge(r, tail *reply) bool {
	had := r.logsFrom(tail.from)
	if len(tail.logs) != had {
		f.node.lags.Store(true)
	}
	if len(tail.logs) <= had {
		return false
	}
	r.dropFrom(tail.from)
	r.logs, r.events = append(r.logs, tail.logs...), append(r.events, tail.events...)
	return true
}

// witnesses is how many readings of a tail have to agree. One in a batch is as good as proof, unless the provider
// splits batches. Without batches there is only the odds that not every reading came from a node that lags.
func (f *fetcher) witnesses(block uint64) int {
	count := 1
	if f.node.batching != batches {
		count++
	}
	if f.node.lags.Load() {
		count *= 5
	}
	if block+nearHead > f.head {
		count++
	}
	return count
}

// witness reads the header of a tail's last block, and after that its logs if they are wanted. If it can, it asks for
// both in one batch, so that one node answers.
func (f *fetcher) witness(ctx context.Context, tail *reply, wantsLogs bool) *fault {
	if wantsLogs && f.node.takesBatches(ctx) {
		return f.witnessInBatch(ctx, tail)
	}
	return f.witnessApart(ctx, tail, wantsLogs)
}

func (f *fetcher) witnessApart(ctx context.Context, tail *reply, wantsLogs bool) (failed *fault) {
	if tail.last == (header{}) {
		tail.last, failed = ask[header](ctx, f.node, blockRequest(quantity(tail.to).String()), nil)
		failed = cmp.Or(failed, f.node.checkHeader(tail.last, tail.to))
	}
	if failed != nil || !wantsLogs {
		return failed
	}
	return notNull(f.read(ctx, tail))
}

// notNull keeps a null in place of logs from being taken for a block that the node lacks.
func notNull(failed *fault) *fault {
	if failed != nil {
		failed.isNull = false
	}
	return failed
}

func (f *fetcher) witnessInBatch(ctx context.Context, tail *reply) *fault {
	wanted, ofBlock := f.filter(tail.from, tail.to), blockRequest(quantity(tail.to).String())
	var logs []log
	both := func() (failed *fault) {
		tail.last, logs, failed = callBoth[header, []log](ctx, f.node, ofBlock, wanted.request())
		return failed
	}
	failed := f.node.patiently(ctx, both, f.control)
	if failed.isRefusal() {
		tail.last = header{}
		failed = f.witnessApart(ctx, tail, true)
		if failed == nil { // it is the batch that the node objects to
			f.node.batching = noBatches
		}
		return failed
	}
	if failed := cmp.Or(failed, f.node.checkHeader(tail.last, tail.to), f.checkCount(wanted, logs)); failed != nil {
		return failed
	}
	return f.take(tail, logs)
}

package chain

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"
)

// request is a JSON-RPC call. Its params are a JSON array.
type request struct{ method, params string }

var (
	chainIDRequest = request{"eth_chainId", "[]"}
	latestRequest  = request{"eth_blockNumber", "[]"}
)

func blockRequest(tag string) request {
	return request{"eth_getBlockByNumber", fmt.Sprintf("[%q,false]", tag)}
}

func (r request) body(id int64) string {
	return fmt.Sprintf(`{"jsonrpc":"2.0","id":%d,"method":%q,"params":%s}`, id, r.method, r.params)
}

// call makes one request. A result of null is a fault.
func call[T any](ctx context.Context, n *Node, r request) (result T, _ *fault) {
	data, status, failed := n.post(ctx, r.body(n.requests.Add(1)))
	if failed != nil {
		return result, failed
	}
	return parseReply[T](n, r, data, status)
}

func parseReply[T any](n *Node, r request, data []byte, status int) (result T, _ *fault) {
	var reply struct {
		Result *T        `json:"result"`
		Error  *rpcError `json:"error"`
	}
	err := json.Unmarshal(data, &reply)
	switch {
	case err == nil && reply.Error != nil:
		return result, n.faultOf(r, reply.Error)
	case (status == http.StatusNotFound || status == http.StatusMethodNotAllowed) && n.lastAnswer.Load() == 0:
		return result, n.faultf(denied, "the node answered HTTP %d; check its URL", status)
	case status != http.StatusOK:
		return result, n.faultf(refused, "the node answered %s with HTTP %d", r.method, status)
	case err != nil:
		return result, n.faultf(garbled, "the node's reply to %s is cut short, or is not JSON-RPC", r.method)
	case reply.Result == nil:
		return result, &fault{kind: garbled, message: "the node's reply to " + r.method + " is null", isNull: true}
	}
	n.lastAnswer.Store(time.Now().Unix())
	n.waitingFor.Store(nil)
	if r.method == "eth_getLogs" {
		n.hasGivenLogs.Store(true)
	}
	return *reply.Result, nil
}

type rpcError struct {
	Code    json.RawMessage `json:"code"`
	Message string          `json:"message"`
	Data    json.RawMessage `json:"data"`
}

func (n *Node) faultOf(r request, e *rpcError) *fault {
	failed := n.faultf(refused, "the node refused %s: %s (%s) %s", r.method, e.Message, e.Code, e.Data)
	failed.isRPCError, failed.soundsLimited = true, soundsLimited(string(e.Code), e.Message+string(e.Data))
	hasDigit := func(word string) bool { return strings.ContainsAny(word, "0123456789") }
	failed.wording = fmt.Sprint(string(e.Code), slices.DeleteFunc(strings.Fields(e.Message), hasDigit))
	if code := string(e.Code); code == "429" || code == "402" {
		failed.kind = throttled
	}
	return failed
}

// callBoth makes two requests in one batch. Only the first one's null is marked as one.
func callBoth[A, B any](ctx context.Context, n *Node, first, second request) (a A, b B, _ *fault) {
	id := n.requests.Add(2)
	data, status, failed := n.post(ctx, "["+first.body(id-1)+","+second.body(id)+"]")
	if failed != nil {
		return a, b, failed
	}
	var replies []json.RawMessage
	if json.Unmarshal(data, &replies) != nil || len(replies) != 2 { // an error for the whole batch, or a broken reply
		_, failed = parseReply[json.RawMessage](n, second, data, status)
		if failed == nil || failed.isNull {
			failed = n.faultf(garbled, "the node's reply to a batch is not one")
		}
		return a, b, failed
	}
	var numbered struct{ ID int64 }
	if json.Unmarshal(replies[0], &numbered) == nil && numbered.ID == id { // they may come in any order
		replies[0], replies[1] = replies[1], replies[0]
	}
	a, failed = parseReply[A](n, first, replies[0], status)
	if failed != nil {
		return a, b, failed
	}
	b, failed = parseReply[B](n, second, replies[1], status)
	return a, b, notNull(failed)
}

// batching is whether a node takes several requests in one.
type batching uint8

const (
	untried batching = iota
	batches
	noBatches
)

// takesBatches tries one, the first time.
func (n *Node) takesBatches(ctx context.Context) bool {
	retries := backoff{node: n}
	const attempts = 3
	for attempt := 1; n.batching == untried; attempt++ {
		_, _, failed := callBoth[quantity, quantity](ctx, n, chainIDRequest, chainIDRequest)
		switch {
		case failed == nil:
			n.batching = batches
		case failed.kind == refused && isOwnFault(failed, n.controlByNumber(ctx, 0)):
			n.batching = noBatches
		default: // it may be failing for a moment, or have a limit that two calls at once always pass
			if attempt > attempts || retries.wait(ctx, failed) != nil {
				n.batching = noBatches
			}
		}
	}
	return n.batching == batches
}

func (n *Node) controlByNumber(ctx context.Context, _ int) *fault {
	_, failed := call[quantity](ctx, n, latestRequest)
	return failed
}

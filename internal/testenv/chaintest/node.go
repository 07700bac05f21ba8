package chaintest

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync/atomic"
)

// Some of mainnet's contracts.
const (
	Registrar      = "0x57f1887a8bf19b14fc0df6fd9b2acc9af147ea85"
	Controller     = "0x283af0b28c62c092c9727f1ee09c02ca627eb7f5"
	TextController = "0xf0ad5cad05e10572efceb849f6ff0c68f9700455"
	Wrapper        = "0xd4416b13d2b3a9abae7acd5d6c2bbdbe25686401"
	// FirstBlock is the registrar's.
	FirstBlock = 9_380_410
)

// Log is one log, and the JSON that a node gives for it.
type Log struct {
	Block          uint64
	Address, Topic string
	JSON           []byte
}

// Request is a JSON-RPC call.
type Request struct {
	ID     int
	Method string
	Params []json.RawMessage
}

// Filter is the argument of eth_getLogs.
type Filter struct {
	FromBlock, ToBlock string
	Address            []string
	Topics             [][]string
}

// Filter returns the argument of a call to eth_getLogs, and its range.
func (r *Request) Filter() (f Filter, from, to uint64) {
	_ = json.Unmarshal(r.Params[0], &f) // a bad one matches no log
	from, _ = strconv.ParseUint(f.FromBlock, 0, 64)
	to, _ = strconv.ParseUint(f.ToBlock, 0, 64)
	return f, from, to
}

// Node serves logs, which are in the order of their blocks.
type Node struct {
	// ChainID is 1 if it is zero.
	ChainID uint64
	Logs    []Log
	Head    uint64
	// MaxBlocks and MaxLogs, unless zero, are limits past which it refuses.
	MaxBlocks uint64
	MaxLogs   int
	// Pruned is the first block whose logs it has kept. For earlier ones it answers with none.
	Pruned uint64
	// Batches says whether it takes several calls in one request.
	Batches bool
	// LogCalls and BlockCalls count requests.
	LogCalls, BlockCalls atomic.Int64
}

// Time is the time of a block.
func Time(block uint64) uint64 { return 1_500_000_000 + 12*block }

// Emit adds a log.
func (n *Node) Emit(block uint64, address, signature string, topics []Word, data ...Value) {
	first := Keccak(signature).Hex()
	list := `"` + first + `"`
	for _, topic := range topics {
		list += `,"` + topic.Hex() + `"`
	}
	const format = `{"address":%q,"topics":[%s],"data":"0x%s","blockNumber":"%#x","transactionHash":%q,` +
		`"transactionIndex":"0x1","blockHash":%[5]q,"blockTimestamp":"%#[6]x","logIndex":"%#x","removed":false}`
	encoded := hex.EncodeToString(Encode(data...))
	text := fmt.Appendf(nil, format, address, list, encoded, block, Number(block).Hex(), Time(block), len(n.Logs))
	n.Logs = append(n.Logs, Log{block, address, first, text})
	n.Head = max(n.Head, block)
}

func (n *Node) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body) // one that is cut short is not JSON
	_, _ = w.Write(n.Reply(body, n.Head))
}

// Reply answers a request as the node would if it had only got as far as head.
func (n *Node) Reply(body []byte, head uint64) []byte {
	var batch []json.RawMessage
	if n.Batches && json.Unmarshal(body, &batch) == nil {
		var replies [][]byte
		for _, call := range slices.Backward(batch) {
			replies = append(replies, n.Reply(call, head))
		}
		return fmt.Appendf(nil, "[%s]", bytes.Join(replies, []byte(",")))
	}
	var call Request
	if json.Unmarshal(body, &call) != nil {
		return []byte(`{"jsonrpc":"2.0","id":null,"error":{"code":-32600,"message":"invalid request"}}`)
	}
	result, ok := n.answer(&call, head)
	if !ok {
		return fmt.Appendf(nil, `{"jsonrpc":"2.0","id":%d,"error":{"code":-32005,"message":"no"}}`, call.ID)
	}
	return fmt.Appendf(nil, `{"jsonrpc":"2.0","id":%d,"result":%s}`, call.ID, result)
}

func (n *Node) answer(call *Request, head uint64) ([]byte, bool) {
	switch call.Method {
	case "eth_chainId":
		return fmt.Appendf(nil, `"%#x"`, max(n.ChainID, 1)), true
	case "eth_blockNumber":
		return fmt.Appendf(nil, `"%#x"`, head), true
	case "eth_getBlockByNumber":
		n.BlockCalls.Add(1)
		block, err := strconv.ParseUint(strings.Trim(string(call.Params[0]), `"`), 0, 64)
		if err != nil {
			block = head
		}
		if block > head {
			return []byte("null"), true
		}
		const format = `{"number":"%#x","hash":%q,"timestamp":"%#x"}`
		return fmt.Appendf(nil, format, block, Number(block).Hex(), Time(block)), true
	case "eth_getLogs":
		n.LogCalls.Add(1)
		return n.logs(call, head)
	}
	return nil, false
}

func (n *Node) logs(call *Request, head uint64) ([]byte, bool) {
	filter, from, to := call.Filter()
	if n.MaxBlocks > 0 && to-from >= n.MaxBlocks {
		return nil, false
	}
	from, to = max(from, n.Pruned), min(to, head)
	out, count := []byte("[ "), 0
	for _, l := range n.Logs[sort.Search(len(n.Logs), func(i int) bool { return n.Logs[i].Block >= from }):] {
		if l.Block > to {
			break
		}
		if !slices.Contains(filter.Address, l.Address) || !slices.Contains(filter.Topics[0], l.Topic) {
			continue
		}
		count++
		if n.MaxLogs > 0 && count > n.MaxLogs {
			return nil, false
		}
		out = append(append(out, l.JSON...), ',')
	}
	out[len(out)-1] = ']'
	return out, true
}

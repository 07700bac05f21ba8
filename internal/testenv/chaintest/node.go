package chaintest

import (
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

// Node serves logs, which are in the order of their blocks, as chain 1.
type Node struct {
	Logs []Log
	Head uint64
	// MaxBlocks and MaxLogs, unless zero, are limits past which it refuses.
	MaxBlocks uint64
	MaxLogs   int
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

// Register adds the logs of a registration through the 2020 controller.
func (n *Node) Register(block uint64, label string, owner Word, expiry uint64) {
	hash, ends := Keccak(label), Number(expiry)
	n.Emit(block, Registrar, "Transfer(address,address,uint256)", []Word{{}, owner, hash})
	n.Emit(block, Registrar, "NameRegistered(uint256,address,uint256)", []Word{hash, owner}, ends)
	const withLabel = "NameRegistered(string,bytes32,address,uint256,uint256)"
	n.Emit(block, Controller, withLabel, []Word{hash, owner}, Text(label), Word{}, ends)
}

func (n *Node) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var call Request
	if body, err := io.ReadAll(r.Body); err != nil || json.Unmarshal(body, &call) != nil {
		http.Error(w, "not JSON-RPC", http.StatusBadRequest)
		return
	}
	result, ok := n.answer(&call)
	if !ok {
		fmt.Fprintf(w, `{"jsonrpc":"2.0","id":%d,"error":{"code":-32005,"message":"no"}}`, call.ID)
		return
	}
	fmt.Fprintf(w, `{"jsonrpc":"2.0","id":%d,"result":%s}`, call.ID, result)
}

func (n *Node) answer(call *Request) ([]byte, bool) {
	switch call.Method {
	case "eth_chainId":
		return []byte(`"0x1"`), true
	case "eth_blockNumber":
		return fmt.Appendf(nil, `"%#x"`, n.Head), true
	case "eth_getBlockByNumber":
		n.BlockCalls.Add(1)
		block, err := strconv.ParseUint(strings.Trim(string(call.Params[0]), `"`), 0, 64)
		if err != nil {
			block = n.Head
		}
		const format = `{"number":"%#x","hash":%q,"timestamp":"%#x"}`
		return fmt.Appendf(nil, format, block, Number(block).Hex(), Time(block)), true
	case "eth_getLogs":
		n.LogCalls.Add(1)
		return n.logs(call)
	}
	return nil, false
}

func (n *Node) logs(call *Request) ([]byte, bool) {
	filter, from, to := call.Filter()
	if n.MaxBlocks > 0 && to-from >= n.MaxBlocks {
		return nil, false
	}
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

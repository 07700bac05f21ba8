package chain

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
)

// The values of JSON-RPC, which are written in hex.
type (
	// Address is an account or a contract.
	Address [20]byte
	// Hash is 32 bytes: a topic, a word of a log's data, or the hash of a block.
	Hash     [32]byte
	quantity uint64
	blob     []byte
)

func decodeFixed(dst, text []byte) error {
	digits, ok := bytes.CutPrefix(text, []byte("0x"))
	if ok && len(digits) == 2*len(dst) {
		if _, err := hex.Decode(dst, digits); err == nil {
			return nil
		}
	}
	return fmt.Errorf("%+.70q is not 0x and %d hex digits", text, 2*len(dst))
}

// String returns the address in lower case.
func (a Address) String() string { return "0x" + hex.EncodeToString(a[:]) }

// MarshalText returns the address in lower case.
func (a Address) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads an address in any case.
func (a *Address) UnmarshalText(text []byte) error { return decodeFixed(a[:], text) }

// MarshalText returns the hash in hex.
func (h Hash) MarshalText() ([]byte, error) { return hex.AppendEncode([]byte("0x"), h[:]), nil }

// UnmarshalText reads a hash.
func (h *Hash) UnmarshalText(text []byte) error { return decodeFixed(h[:], text) }

func (q quantity) String() string { return "0x" + strconv.FormatUint(uint64(q), 16) }

func (q quantity) MarshalText() ([]byte, error) { return []byte(q.String()), nil }

func (q *quantity) UnmarshalText(text []byte) error {
	digits, ok := bytes.CutPrefix(text, []byte("0x"))
	n, err := strconv.ParseUint(string(digits), 16, 62)
	if !ok || err != nil {
		return fmt.Errorf("%+.70q is not a number in hex", text)
	}
	*q = quantity(n)
	return nil
}

func (b *blob) UnmarshalText(text []byte) (err error) {
	digits, ok := bytes.CutPrefix(text, []byte("0x"))
	if !ok {
		return errors.New("a log's data does not start with 0x")
	}
	*b, err = hex.AppendDecode(make([]byte, 0, len(digits)/2), digits)
	return err
}

// log is one element of a reply to eth_getLogs. The pointers are nil where the reply lacks a field.
type log struct {
	Address   Address   `json:"address"`
	Topics    []Hash    `json:"topics"`
	Data      blob      `json:"data"`
	Block     *quantity `json:"blockNumber"`
	Index     *quantity `json:"logIndex"`
	BlockHash Hash      `json:"blockHash"`
	// Time is zero if the node does not give it.
	Time    quantity `json:"blockTimestamp"`
	Removed bool     `json:"removed"`
}

func (l *log) block() uint64 { return uint64(*l.Block) }

// header is what is needed of a block.
type header struct {
	Number quantity `json:"number"`
	Hash   Hash     `json:"hash"`
	Time   quantity `json:"timestamp"`
}

// Package chaintest makes ENS logs, and serves them as a node does.
package chaintest

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/normalize"
)

// Word is 32 bytes of the contract ABI.
type Word [32]byte

// Hex returns the word as JSON-RPC writes it.
func (w Word) Hex() string { return "0x" + hex.EncodeToString(w[:]) }

// Address returns the word's last 20 bytes, as JSON-RPC writes them.
func (w Word) Address() string { return "0x" + hex.EncodeToString(w[12:]) }

// Number returns a number or a small address as a word.
func Number(n uint64) (w Word) {
	binary.BigEndian.PutUint64(w[24:], n)
	return w
}

// Parse returns an address or a hash as a word.
func Parse(text string) (w Word) {
	data, _ := hex.DecodeString(strings.TrimPrefix(text, "0x"))
	copy(w[len(w)-len(data):], data)
	return w
}

// Keccak returns the hash of a label or a signature.
func Keccak(text string) Word { return Word(normalize.Labelhash(text)) }

// Wire returns a name of raw labels in DNS wire form, and its namehash.
func Wire(labels ...string) (wire string, node Word) {
	wire = "\x00"
	for _, label := range slices.Backward(labels) {
		wire = string([]byte{byte(len(label))}) + label + wire
		hash := Keccak(label)
		node = Keccak(string(node[:]) + string(hash[:]))
	}
	return wire, node
}

// Value is an argument: a Word, a Text or a List.
type Value interface {
	encoded() []byte
}

type (
	// Text is a string, or bytes.
	Text string
	// List is an array of words.
	List []Word
)

func (w Word) encoded() []byte { return w[:] }

func (t Text) encoded() []byte {
	padding := make([]byte, -len(t)&31)
	return slices.Concat(Encode(Number(uint64(len(t)))), []byte(t), padding)
}

func (l List) encoded() []byte {
	tail := Encode(Number(uint64(len(l))))
	for _, w := range l {
		tail = append(tail, w[:]...)
	}
	return tail
}

// Encode lays out the arguments of a call, or the data of a log.
func Encode(values ...Value) []byte {
	var heads, tails []byte
	for _, value := range values {
		head, isWord := value.(Word)
		if !isWord {
			head = Number(uint64(len(Word{})*len(values) + len(tails)))
			tails = append(tails, value.encoded()...)
		}
		heads = append(heads, head[:]...)
	}
	return append(heads, tails...)
}

package normalize

import (
	"encoding/hex"
	"slices"
	"strings"

	"golang.org/x/crypto/sha3"
)

// Hash is a Keccak-256 digest.
type Hash [32]byte

// String returns "0x" and 64 hex digits.
func (h Hash) String() string { return "0x" + hex.EncodeToString(h[:]) }

// Labelhash hashes the bytes of label exactly as given. Normalize it first.
func Labelhash(label string) Hash { return keccak([]byte(label)) }

// Namehash is the ENSIP-1 hash of name exactly as given. Normalize it first.
func Namehash(name string) Hash {
	var node Hash
	if name == "" {
		return node
	}
	for _, label := range slices.Backward(strings.Split(name, ".")) {
		hash := Labelhash(label)
		node = keccak(slices.Concat(node[:], hash[:]))
	}
	return node
}

func keccak(data []byte) Hash {
	h := sha3.NewLegacyKeccak256()
	h.Write(data)
	return Hash(h.Sum(nil))
}

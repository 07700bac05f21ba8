package store

import (
	"encoding/hex"
	"errors"
	"strings"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/normalize"
)

// Labelhash returns the hash of a raw label, or the hash that it is written as.
func Labelhash(label string) normalize.Hash {
	if !name.IsLabelHash(label) {
		return normalize.Labelhash(label)
	}
	var hash normalize.Hash
	_, _ = hex.Decode(hash[:], []byte(label[1:len(label)-1])) // they are hex digits
	return hash
}

// Subnode returns the namehash of a label under a parent.
func Subnode(parent, labelhash normalize.Hash) normalize.Hash {
	return normalize.Labelhash(string(parent[:]) + string(labelhash[:]))
}

// Namehash returns the namehash of raw labels, some of which may be written as their hash.
func Namehash(id string) normalize.Hash {
	var node normalize.Hash
	for {
		dot := strings.LastIndexByte(id, '.')
		node = Subnode(node, Labelhash(id[dot+1:]))
		if dot < 0 {
			return node
		}
		id = id[:dot]
	}
}

// IsHashOf reports a name that is the one with an ID, but with some labels written as their hashes.
func IsHashOf(hashed *name.Name, id string) bool {
	return hashed.Status() == name.Unknown && Namehash(hashed.ID()) == Namehash(id)
}

// parentNode is a parent and its namehash. Most names have the same parent as the one before.
type parentNode struct {
	id   string
	node normalize.Hash
}

// identify returns the digest of one of a name's IDs, and the hash of its first label.
func (x *Index) identify(n *name.Name, id string) (Digest, normalize.Hash) {
	label, parent, hasParent := strings.Cut(id, ".")
	if errors.Is(n.Err(), name.ErrDotInLabel) {
		label, parent, hasParent = n.Text, n.Parent, n.Parent != ""
	}
	var node normalize.Hash
	if hasParent {
		last := x.state.lastParent.Load()
		if last == nil || last.id != parent {
			last = &parentNode{parent, Namehash(parent)}
			x.state.lastParent.Store(last)
		}
		node = last.node
	}
	labelhash := Labelhash(label)
	return DigestOf(Subnode(node, labelhash)), labelhash
}

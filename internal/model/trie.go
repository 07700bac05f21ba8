package model

import (
	"encoding/binary"
	"sort"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// trie is a double array of nodes, by the bytes of the pieces. The first is the root. A node's child for a byte is at
// the node's base plus that byte, if the node there has the byte as its label. No two nodes have one base.
type trie string

// node is eight bytes, little-endian:
//
//	bits  0-23  its base, or zero if it has no children
//	bits 24-31  its label; zero marks a free place, so no piece holds a NUL
//	bits 32-39  the ordinary surprise of the piece that ends here, in eighths of a bit, or zero for none
//	bits 40-55  those to the left and to the right of a brand, likewise
type node uint64

const nodeSize = 8

func (n node) base() int   { return int(n & 0xFFFFFF) }
func (n node) label() byte { return byte(n >> 24) }

func (n node) endsPiece() bool { return n>>32 != 0 }

func (n node) ordinary() Bits        { return unpackBits(byte(n >> 32)) }
func (n node) beside(side Side) Bits { return unpackBits(byte(n >> (40 + 8*side))) }

func unpackBits(packed byte) Bits {
	if packed == 0 {
		return Impossible
	}
	return 2 * Bits(packed)
}

func packBits(bits Bits) node {
	if bits >= Impossible {
		return 0
	}
	return node(min(max((bits+1)/2, 1), 255))
}

func (t trie) at(index int) node { return node(text.Word(string(t[index*nodeSize:]))) }

func (t trie) root() node { return t.at(0) }

// child returns a node's child for a byte with its index, or an index of zero.
func (t trie) child(parent node, label byte) (node, int) {
	at := parent.base() + int(label)
	if parent.base() == 0 || at >= len(t)/nodeSize {
		return 0, 0
	}
	child := t.at(at)
	if child.label() != label || label == 0 {
		return 0, 0
	}
	return child, at
}

// trieBuilder places nodes at the first base that has space for all of their children.
type trieBuilder struct {
	nodes     []node
	usedBases []bool
	// firstFree is a place before which few are free.
	firstFree int
}

// buildTrie takes distinct pieces, sorted by their text.
func buildTrie(pieces []Piece) trie {
	b := trieBuilder{nodes: make([]node, 1), firstFree: 1}
	// Level by level, so that the first nodes, which every look-up passes, lie together in the cache.
	level := []subtree{{0, pieces}}
	for depth := 0; len(level) > 0; depth++ {
		var next []subtree
		for _, tree := range level {
			next = b.add(next, tree.at, tree.pieces, depth)
		}
		level = next
	}
	packed := make([]byte, 0, len(b.nodes)*nodeSize)
	for _, n := range b.nodes {
		packed = binary.LittleEndian.AppendUint64(packed, uint64(n))
	}
	return trie(packed)
}

// subtree is the index of a node, and the pieces at it and under it.
type subtree struct {
	at     int
	pieces []Piece
}

// add fills in the node of some pieces that share their first bytes, and appends its children.
func (b *trieBuilder) add(children []subtree, at int, pieces []Piece, depth int) []subtree {
	if len(pieces) > 0 && len(pieces[0].Text) == depth {
		own := &pieces[0]
		b.nodes[at] |= packBits(own.Ordinary)<<32 | packBits(own.Beside[Left])<<40 | packBits(own.Beside[Right])<<48
		pieces = pieces[1:]
	}
	var labels []byte
	var groups [][]Piece
	for len(pieces) > 0 {
		label := pieces[0].Text[depth]
		size := sort.Search(len(pieces), func(i int) bool { return pieces[i].Text[depth] > label })
		labels, groups = append(labels, label), append(groups, pieces[:size])
		pieces = pieces[size:]
	}
	if len(labels) == 0 {
		return children
	}
	base := b.place(labels)
	b.nodes[at] |= node(base)
	for i, label := range labels {
		children = append(children, subtree{base + int(label), groups[i]})
	}
	return children
}

// place finds a base for some sorted labels, and puts a node at each.
func (b *trieBuilder) place(labels []byte) int {
	// Looking further back for a gap would make the time quadratic, and would save little space.
	const lookBack = 2048
	b.firstFree = max(b.firstFree, len(b.nodes)-lookBack)
	for !b.isFree(b.firstFree) {
		b.firstFree++
	}
	base := max(b.firstFree-int(labels[0]), 1)
	for !b.fits(base, labels) {
		base++
	}
	for len(b.nodes) <= base+int(labels[len(labels)-1]) {
		b.nodes = append(b.nodes, 0)
	}
	for len(b.usedBases) <= base {
		b.usedBases = append(b.usedBases, false)
	}
	b.usedBases[base] = true
	for _, label := range labels {
		b.nodes[base+int(label)] = node(label) << 24
	}
	return base
}

func (b *trieBuilder) isFree(at int) bool { return at >= len(b.nodes) || b.nodes[at].label() == 0 }

func (b *trieBuilder) fits(base int, labels []byte) bool {
	for _, label := range labels {
		if !b.isFree(base + int(label)) {
			return false
		}
	}
	return base >= len(b.usedBases) || !b.usedBases[base]
}

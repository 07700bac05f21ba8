// Package trie maps code points to small values in two flat arrays.
package trie

// BlockBits is the width of a block. It equals the payload of a UTF-8
// continuation byte, so a character's last byte picks the value in its block.
const BlockBits = 6

// Blocks is the number of blocks in the code space.
const Blocks = 0x110000 >> BlockBits

// Value is what a Table can hold.
type Value interface{ ~uint8 | ~uint16 | ~uint32 }

// Table is static data written by data/gen. Equal blocks are stored once, and
// block 0 is all zeros.
type Table[T Value] struct {
	Index  [Blocks]uint16
	Values []T
}

// Get returns the value of r, or zero if r is outside the code space.
func (t *Table[T]) Get(r rune) T {
	block := uint32(r) >> BlockBits
	if block >= Blocks {
		return 0
	}
	return t.Values[uint32(t.Index[block])<<BlockBits|uint32(r)&(1<<BlockBits-1)]
}

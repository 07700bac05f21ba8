package brand

import (
	"math"
)

// nearness tells whether a pattern is within a few edits of part of a text, a machine word of places at a time
// (Wu and Manber, "Fast text searching allowing errors", with swaps added and the text along the bits).
type nearness struct {
	text []symbol
	set  uint32 // of its symbols
	// places has bit i+1 set where a symbol is text[i]. It is filled on first use.
	places [256]uint64
	filled []symbol
	ready  bool
	// settled are some of the forms that were looked for, each with its place.
	settled [16]uint64
}

// maxNear is the longest text that fits the bits. In a longer one, every pattern is left to the alignment.
const maxNear = 63

func (n *nearness) reset(text []symbol) {
	n.text = text
	n.set = symbolSet(text)
	n.ready = false
	clear(n.settled[:])
}

func (n *nearness) fill() {
	for _, s := range n.filled {
		n.places[s] = 0
	}
	for i, s := range n.text {
		n.places[s] |= 2 << i
	}
	n.filled = append(n.filled[:0], n.text...)
	n.ready = true
}

// isSettled reports a posting's form that has just been tried from the same place, as one stretch has many keys.
func (n *nearness) isSettled(p *posting, start int) bool {
	id := uint64(p.at+1)<<32 | uint64(uint32(start))
	slot := &n.settled[p.at%uint32(len(n.settled))]
	settled := *slot == id
	*slot = id
	return settled
}

// holds reports whether the pattern is anywhere in the text, with up to some edits.
func (n *nearness) holds(pattern []symbol, edits int) bool {
	return len(n.text) > maxNear || n.ends(pattern, edits, math.MaxUint64) != 0
}

// isWord reports whether the pattern is the text from start to end, with up to some edits.
func (n *nearness) isWord(pattern []symbol, edits, start, end int) bool {
	return len(n.text) > maxNear || n.ends(pattern, edits, 1<<start)>>end&1 != 0
}

// ends returns the places where the pattern can end, with up to three edits, if it starts at one of the given places.
func (n *nearness) ends(pattern []symbol, edits int, starts uint64) uint64 {
	if !n.ready {
		n.fill()
	}
	// The places reached by the pattern so far with no edit, one, two and three; and by all but its last symbol.
	r0 := starts
	r1 := r0 | r0<<1
	r2 := r1 | r1<<1
	r3 := r2 | r2<<1
	var earlier0, earlier1, earlier2, lastPlaces uint64
	for _, s := range pattern {
		places := n.places[s]
		swaps := places << 1 & lastPlaces
		// Each is a match, an omission, a replacement or an insertion, or a swap.
		next0 := r0 << 1 & places
		next1 := r1<<1&places | r0 | (r0|next0)<<1 | earlier0<<2&swaps
		next2 := r2<<1&places | r1 | (r1|next1)<<1 | earlier1<<2&swaps
		r3 = r3<<1&places | r2 | (r2|next2)<<1 | earlier2<<2&swaps
		earlier0, earlier1, earlier2, lastPlaces = r0, r1, r2, places
		r0, r1, r2 = next0, next1, next2
	}
	return [...]uint64{r0, r1, r2, r3}[edits]
}

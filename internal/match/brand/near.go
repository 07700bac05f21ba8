package brand

// maxTypos is the most edits that any span has.
const maxTypos = 3

// nearness tells where a pattern is within a few edits of a text, a machine word of places at a time
// (Wu and Manber, "Fast text searching allowing errors", with swaps added and the text along the bits).
type nearness struct {
	text []symbol
	// window is the part of the text, from an index on, that is on the bits.
	from   int
	window []symbol
	// places has bit i+1 set where a symbol is window[i].
	places [256]uint64
	// loaded is false until the first window of a text is needed.
	loaded bool
}

// maxWindow is the most symbols that fit the bits.
const maxWindow = 63

func (n *nearness) reset(text []symbol) { n.text, n.loaded = text, false }

// cover moves the window, if need be, so that it holds the text from start to end.
func (n *nearness) cover(start, end int) {
	if n.loaded && start >= n.from && min(end, len(n.text)) <= n.from+len(n.window) {
		return
	}
	for _, s := range n.window {
		n.places[s] = 0
	}
	n.from, n.loaded = min(start, max(len(n.text)-maxWindow, 0)), true
	n.window = append(n.window[:0], n.text[n.from:min(n.from+maxWindow, len(n.text))]...)
	for i, s := range n.window {
		n.places[s] |= 2 << i
	}
}

// ends returns, for each number of edits, where a pattern can end with no more than that if it starts at any index
// from first to last. Bit i stands for the index first+i. It looks no further than some number of edits.
func (n *nearness) ends(pattern []symbol, first, last int, edits int8) [maxTypos + 1]uint64 {
	n.cover(first, last+len(pattern)+maxTypos)
	shift := first - n.from
	// The places reached by the pattern so far with no edit, one, two and three; and by all but its last symbol.
	r0 := (uint64(2)<<(last-first) - 1) << shift
	r1 := r0 | r0<<1
	inText := uint64(2)<<len(n.window) - 1
	if edits <= 1 {
		r0, r1 = n.withOneEdit(pattern, r0, r1)
		return [maxTypos + 1]uint64{r0 & inText >> shift, r1 & inText >> shift}
	}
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
		if r3 == 0 || edits == 2 && r2 == 0 {
			return [maxTypos + 1]uint64{}
		}
	}
	return [...]uint64{r0 & inText >> shift, r1 & inText >> shift, r2 & inText >> shift, r3 & inText >> shift}
}

// withOneEdit is the loop of ends for the commonest case.
func (n *nearness) withOneEdit(pattern []symbol, r0, r1 uint64) (uint64, uint64) {
	var earlier0, lastPlaces uint64
	for i := 0; i < len(pattern) && r1 != 0; i++ {
		places := n.places[pattern[i]]
		next0 := r0 << 1 & places
		r1 = r1<<1&places | r0 | (r0|next0)<<1 | earlier0<<2&(places<<1&lastPlaces)
		earlier0, lastPlaces, r0 = r0, places, next0
	}
	return r0, r1
}

package brand

import (
	"slices"

	"github.com/ensscan/ensscan/internal/look"
)

// The filter passes a pattern only with as many edits as the evidence could pay for. These estimates of the
// judgement spare the alignment nine candidates in ten.

// bestCase is the most evidence that a name could give any brand in it.
type bestCase struct {
	// lureBits and disguiseBits are for its best lure, and for any digit or foreign letter.
	lureBits, disguiseBits float32
	// suffixBits is the most that its suffix could give a whole label.
	suffixBits float32
	// tldAt is the first symbol of its last label, where no brand starts, or its length if it has one label.
	tldAt int
}

// bestCaseOf also marks the edges of the name's lures.
func bestCaseOf(text *form, letters []look.Letter, l *lures) bestCase {
	o := bestCase{tldAt: len(text.symbols)}
	for i := len(text.symbols) - 1; i > 0 && letters[len(letters)-1].Shape != '.'; i-- {
		if text.edges[i]&labelEdge != 0 {
			o.tldAt = i
			break
		}
	}
	o.lureBits = lureBits[l.markEdges(text, o.tldAt)]
	if !isCommonSuffix(string(text.symbols[o.tldAt:])) {
		o.suffixBits = bitsOwnSuffix
	}
	if mayBeDisguised(letters) {
		o.disguiseBits = bitsDisguise
	}
	return o
}

// mayBeDisguised reports a letter that was written as another, or digits that are no number:
// those between letters, as in "w4llet", and 0 and 1 beside one, as in "her0". "51test" and "web3" have none.
func mayBeDisguised(letters []look.Letter) bool {
	isLetter := func(i int) bool { return i >= 0 && i < len(letters) && letters[i].Shape >= 'a' }
	for i := 0; i < len(letters); i++ {
		start, binary := i, true
		for ; i < len(letters) && letters[i].Written == letters[i].Shape && isDigit(letters[i].Shape); i++ {
			binary = binary && letters[i].Shape <= '1'
		}
		before, after := isLetter(start-1), isLetter(i)
		if i > start && (before && after || binary && (before || after)) {
			return true
		}
		if i < len(letters) && letters[i].Written != letters[i].Shape {
			return true
		}
	}
	return false
}

// around returns the most evidence for what surrounds a stretch between two edges.
func (o *bestCase) around(before, after edge) float32 {
	bits := o.disguiseBits
	starts, ends := before&mayStart != 0, after&mayEnd != 0
	switch {
	case before&after&labelEdge != 0:
		return bits + 2*bitsEdge + bitsWholeLabel + o.suffixBits + o.lureBits
	case before&after&clean != 0:
		return bits + 2*bitsEdge + bitsAlone + o.lureBits
	case starts && ends:
		return bits + 2*bitsEdge + o.lureBits
	case starts || ends:
		return bits + bitsEdge + o.lureBits/2
	}
	return bits + o.lureBits/2
}

// mayBeExact reports whether a pattern that has the very symbols from start to end could be a hit.
func (s *Scanner) mayBeExact(p *pattern, text *form, start, end int) bool {
	o, after := s.bestCase, text.edges[end]
	if text == &s.plain && end < o.tldAt {
		// Its own suffix, or a lure with more after it, has no edges marked.
		if s.isFollowedBy(end, p.suffix) > 0 || s.set.lures.startsStrong(text.symbols[end:o.tldAt]) {
			o.lureBits = bitsStrongLure
			after |= beforeLure
		}
	}
	bits := p.bits
	if text != &s.plain || p.gap == 0 && !s.isSpelled(p, start, end) {
		bits = p.mostBits(text.edges[start]&mayStart != 0 && after&mayEnd != 0) - costs[Lookalike]
		bits = max(bits, p.bits)
	}
	return bits+o.around(text.edges[start], after)-p.handicap >= bitsNeeded
}

// isSpelled reports whether the plain form has a pattern's own shapes from start to end.
func (s *Scanner) isSpelled(p *pattern, start, end int) bool {
	return slices.EqualFunc(
		p.letters,
		s.plain.at[start:end],
		func(own look.Letter, at int32) bool { return own.Shape == s.letters[at].Shape },
	)
}

// The least that an edit costs if it is not a repeat, which the contracted form has already taken out,
// and how much more it costs if it changes which symbols a word has.
const (
	leastEditCost = 4
	newSymbolCost = 1.5
)

// editsPaidFor returns how many edits some bits beyond what is needed can pay for, or a negative number for none at all.
func editsPaidFor(spare float32, p *posting) int {
	if spare < 0 {
		return -1
	}
	return min(int(spare/leastEditCost), int(p.typos))
}

package model

import (
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/pool"
)

// Side is one side of a brand.
type Side uint8

// The sides.
const (
	Left Side = iota
	Right
)

// maxPiece is the most bytes of a piece that is looked for.
const maxPiece = 32

// labelEnd is the surprise that an ordinary label ends after a piece. One has about three.
const labelEnd = 2 * Bit

// arc is a piece at its place in a text.
type arc struct {
	// ends has the offsets of its left and its right end.
	ends     [2]int32
	ordinary Bits
	beside   [2]Bits
	// next links the arcs that lead from one place to each side. It is one more than an index.
	next [2]int32
}

// place is an offset in a text.
type place struct {
	// arcs has the first arc that leads from here to each side. It is one more than an index.
	arcs [2]int32
	// rest is the ordinary surprise of all the text on each side. That on the left is known only to a Reading.
	rest [2]Bits
}

// lattice holds every way to cut a text into pieces. The text is labels with dots between them.
type lattice struct {
	text   []byte
	arcs   []arc
	places []place
}

func (l *lattice) read(m *Model, s []byte) {
	l.text, l.arcs = s, l.arcs[:0]
	l.places = slices.Grow(l.places[:0], len(s)+1)[:len(s)+1]
	clear(l.places)
	for start := 0; start < len(s); {
		start += l.addArcsFrom(m, start)
	}
	for at := len(s); at >= 0; at-- {
		l.sumRest(at, Right)
	}
}

// addArcsFrom adds the pieces that start at a character, and returns that character's size.
func (l *lattice) addArcsFrom(m *Model, start int) int {
	first := len(l.arcs)
	r, size := rune(l.text[start]), 1
	if r >= utf8.RuneSelf {
		r, size = utf8.DecodeRune(l.text[start:])
	}
	l.addArc(start, start+size).ordinary = l.surpriseOfUnknown(r, start, size)
	if r == '.' {
		return size
	}
	for i, t := range m.tries {
		at := t.root()
		for end := start + 1; end <= min(len(l.text), start+maxPiece); end++ {
			var index int
			if at, index = t.child(at, l.text[end-1]); index == 0 {
				break
			}
			if at.endsPiece() {
				l.arcTo(first, start, end, i > 0).lower(at)
			}
		}
	}
	return size
}

// arcTo returns the arc between two offsets, which it adds unless it is among those from an index on.
// Only the first can be there already, unless an earlier trie has been searched.
func (l *lattice) arcTo(first, start, end int, afterOthers bool) *arc {
	for i := first; i == first || afterOthers && i < len(l.arcs); i++ {
		if int(l.arcs[i].ends[Right]) == end {
			return &l.arcs[i]
		}
	}
	return l.addArc(start, end)
}

func (l *lattice) addArc(start, end int) *arc {
	l.arcs = append(l.arcs, arc{})
	a, index := &l.arcs[len(l.arcs)-1], int32(len(l.arcs))
	a.ends = [2]int32{int32(start), int32(end)}
	a.ordinary, a.beside = Impossible, [2]Bits{Impossible, Impossible}
	a.next[Right], l.places[start].arcs[Right] = l.places[start].arcs[Right], index
	a.next[Left], l.places[end].arcs[Left] = l.places[end].arcs[Left], index
	return a
}

func (a *arc) lower(to node) {
	a.ordinary = min(a.ordinary, to.ordinary())
	a.beside[Left] = min(a.beside[Left], to.beside(Left))
	a.beside[Right] = min(a.beside[Right], to.beside(Right))
}

// The surprise of a character that is in no piece. Few of the names that we learn from are in another script than
// Latin, so a letter of one is given what it has in a running text, unless it stands beside a Latin letter.
const (
	strayCharacter  = 18 * Bit
	alphabetLetter  = 4*Bit + Bit/4
	kana            = 6 * Bit
	ideograph       = 11 * Bit
	firstNonLatin   = 0x370
	firstLatinAgain = 0x1D00
	firstKana       = 0x3040
	firstIdeograph  = 0x3400
)

func (l *lattice) surpriseOfUnknown(r rune, start, size int) Bits {
	switch {
	case r == '.':
		return labelEnd
	case r < firstNonLatin, r >= firstLatinAgain && r < firstKana, !IsWordCharacter(r):
		return strayCharacter
	case r >= firstIdeograph:
		return ideograph
	case r >= firstKana:
		return kana
	case l.isASCIILetter(start-1) || l.isASCIILetter(start+size):
		return strayCharacter
	}
	return alphabetLetter
}

func (l *lattice) isASCIILetter(at int) bool {
	return at >= 0 && at < len(l.text) && l.text[at] >= 'a' && l.text[at] <= 'z'
}

// IsWordCharacter reports what words are made of: a letter, a mark or a digit. All else is a separator or a sign.
func IsWordCharacter(r rune) bool {
	if r < utf8.RuneSelf {
		return r|0x20 >= 'a' && r|0x20 <= 'z' || r >= '0' && r <= '9'
	}
	p := ucd.Of(r)
	isPartOfEmoji := p.Category() == ucd.EnclosingMark || p.IsEmoji()
	spells := p.IsLetter() || p.IsMark() || p.Category() == ucd.Digit
	return spells && !p.Invisible() && !isPartOfEmoji && !text.Stray(r)
}

// sumRest adds up the ways to cut all the text on one side of a place, from the places further out.
func (l *lattice) sumRest(at int, side Side) {
	sum := Impossible
	if side == Left && at == 0 || side == Right && at == len(l.text) {
		sum = labelEnd
	}
	for i := l.places[at].arcs[side]; i != 0; {
		a := &l.arcs[i-1]
		sum = Either(sum, a.ordinary+l.places[a.ends[side]].rest[side])
		i = a.next[side]
	}
	l.places[at].rest[side] = sum
}

func (l *lattice) total() Bits { return l.places[0].rest[Right] }

// Surprise returns that of a text as a part of an ordinary label.
func (m *Model) Surprise(s string) Bits {
	l := lattices.Get()
	defer lattices.Put(l)
	l.read(m, []byte(s))
	return l.total() - labelEnd
}

// Split returns the offset at which each piece ends, in the likeliest way to cut a text.
func (m *Model) Split(s string) []int {
	l := lattices.Get()
	defer lattices.Put(l)
	l.read(m, []byte(s))
	var ends []int
	for at := int32(0); int(at) < len(s); {
		best, least := at, 2*Impossible
		for i := l.places[at].arcs[Right]; i != 0; i = l.arcs[i-1].next[Right] {
			a := &l.arcs[i-1]
			if bits := a.ordinary + l.places[a.ends[Right]].rest[Right]; bits < least {
				best, least = a.ends[Right], bits
			}
		}
		ends, at = append(ends, int(best)), best
	}
	return ends
}

var lattices pool.Of[lattice]

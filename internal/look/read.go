package look

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/pool"
)

const (
	zwj  = 0x200D
	vs16 = 0xFE0F

	// maxReadings bounds the readings of one text. Past it, the last characters
	// with a choice all take their first reading, and once all their second.
	maxReadings = 16
	// longText is the length, in characters, above which only those two readings are made.
	longText = 1024

	secondReadings = -1
)

// Reading is one choice among the readings of a text's characters, and the key that it gives.
type Reading struct {
	Key    uint64
	choice int
}

// node is one link in the chain from a source character to a shape.
type node struct {
	r      rune
	parent int32 // -1 at the source
	weight float32
	kind   kind
	// piece is true for every character of a step's target but the first.
	piece bool
	note  uint16
}

// atom is a shape: the end of a chain.
type atom struct {
	r          rune
	node       int32
	start, end int32
}

// reader follows the steps of a text under one choice of readings.
type reader struct {
	table *Table
	key   []byte

	// choice is spent digit by digit, as each character with several steps is first met.
	choice   int
	picks    []pick
	readings int // the product of their numbers of steps, capped

	tracing    bool
	nodes      []node
	atoms      []atom
	start, end int32
}

type pick struct {
	r     rune
	index int
}

var readers pool.Of[reader]

// AppendReadings appends each distinct reading of glyphs, which are in display order.
func (t *Table) AppendReadings(dst []Reading, glyphs []Glyph) []Reading {
	w := readers.Get()
	defer readers.Put(w)
	limit, first := maxReadings, len(dst)
	if len(glyphs) > longText {
		limit = 1
	}
	add := func(choice int) {
		reading := Reading{w.read(t, glyphs, choice, false), choice}
		for _, old := range dst[first:] {
			if old.Key == reading.Key {
				return
			}
		}
		dst = append(dst, reading)
	}
	readings := 1 // it grows as the characters with a choice are met
	for choice := range limit {
		if add(choice); max(readings, w.readings) == choice+1 {
			return dst
		}
		readings = max(readings, w.readings)
	}
	add(secondReadings)
	return dst
}

// FirstKey returns the key of the first reading of glyphs.
func (t *Table) FirstKey(glyphs []Glyph) uint64 {
	w := readers.Get()
	defer readers.Put(w)
	return w.read(t, glyphs, 0, false)
}

// PlainKey is the fast path of FirstKey for a table with no custom pairs. It succeeds if s holds only small
// ASCII letters, digits and name punctuation, which have one reading.
func PlainKey[T string | []byte](s T) (uint64, bool) {
	key := make([]byte, 0, 128)
	for i := range len(s) {
		if !isShape(s[i]) {
			return 0, false
		}
		key = appendASCIIKey(key, s[i])
	}
	return xxhash.Sum64(key), true
}

// isShape reports the ASCII characters of names, none of which has a step.
func isShape(c byte) bool { return asciiKeys[c][0] != 0 }

// asciiKeys merges i, l and 1, o and 0, and spells m, w and d as the pairs that they resemble.
var asciiKeys = [256][2]byte{
	'$': {'$'}, '-': {'-'}, '.': {'.'}, '_': {'_'},
	'0': {'o'}, '1': {'l'}, '2': {'2'}, '3': {'3'}, '4': {'4'}, '5': {'5'}, '6': {'6'}, '7': {'7'}, '8': {'8'}, '9': {'9'},
	'a': {'a'}, 'b': {'b'}, 'c': {'c'}, 'd': {'c', 'l'}, 'e': {'e'}, 'f': {'f'}, 'g': {'g'}, 'h': {'h'}, 'i': {'l'},
	'j': {'j'}, 'k': {'k'}, 'l': {'l'}, 'm': {'n', 'n'}, 'n': {'n'}, 'o': {'o'}, 'p': {'p'}, 'q': {'q'}, 'r': {'r'},
	's': {'s'}, 't': {'t'}, 'u': {'u'}, 'v': {'v'}, 'w': {'v', 'v'}, 'x': {'x'}, 'y': {'y'}, 'z': {'z'},
}

// appendASCIIKey appends the key of a character for which isShape is true.
func appendASCIIKey(key []byte, c byte) []byte {
	k := asciiKeys[c]
	// An r before an n counts as one, so that rn, nn and m meet and bar and ban do not.
	for i := len(key) - 1; i >= 0 && key[i] == 'r' && k[0] == 'n'; i-- {
		key[i] = 'n'
	}
	return append(key, k[0], k[1])[:len(key)+1+int(min(k[1], 1))]
}

func (w *reader) read(t *Table, glyphs []Glyph, choice int, tracing bool) uint64 {
	w.table, w.choice, w.tracing, w.readings = t, choice, tracing, 1
	w.key, w.picks, w.nodes, w.atoms = w.key[:0], w.picks[:0], w.nodes[:0], w.atoms[:0]
	if tracing {
		w.nodes, w.atoms = slices.Grow(w.nodes, len(glyphs)), slices.Grow(w.atoms, len(glyphs))
	}
	inFlag := false
	for i := 0; i < len(glyphs); i++ {
		g := glyphs[i]
		w.start, w.end = g.Start, g.End
		if g.R < 0x80 && g.R == g.Source && t.edges == nil && isShape(byte(g.R)) {
			if w.key, inFlag = appendASCIIKey(w.key, byte(g.R)), false; tracing {
				w.atoms = append(w.atoms, atom{g.R, w.link(node{r: g.R, parent: -1, weight: 1}), g.Start, g.End})
			}
			continue
		}
		at := w.link(node{r: g.Source, parent: -1, weight: 1})
		if g.Source != g.R {
			at = w.link(mappingNode(g, at, i > 0 && glyphs[i-1].Start == g.Start))
		}
		if !inFlag && t.startsSequence(g.R) {
			if e, length := t.sequenceAt(glyphs[i:]); length > 0 {
				i += length - 1
				w.start, w.end = min(w.start, glyphs[i].Start), max(w.end, glyphs[i].End)
				if tracing {
					w.nodes[at].r = -1 - glyphs[i].R // like no character, and unlike other sequences
				}
				w.follow(e, at)
				continue
			}
		}
		inFlag = !inFlag && isRegional(g.R)
		w.expand(g.R, at)
	}
	return xxhash.Sum64(w.key)
}

func mappingNode(g Glyph, parent int32, piece bool) node {
	n := node{r: g.R, parent: parent, weight: weightMapping, kind: kindMapping, piece: piece}
	switch category := ucd.Of(g.Source).Category(); {
	case g.Source >= 0x2000: // styled and wide forms
	case category == ucd.Capital:
		n.weight, n.kind = weightCase, kindCase
	case category == ucd.Digit:
		n.weight = weightDigit
	}
	return n
}

func (w *reader) link(n node) int32 {
	if !w.tracing {
		return 0
	}
	w.nodes = append(w.nodes, n)
	return int32(len(w.nodes) - 1)
}

func (w *reader) follow(e edge, parent int32) {
	for i, r := range e.to {
		w.expand(r, w.link(node{r, parent, e.weight, e.kind, i > 0, e.note}))
	}
}

// expand follows r, whose node is at, to its shapes.
func (w *reader) expand(r rune, at int32) {
	if count := w.table.count(r); count > 0 {
		if e := w.table.edge(r, w.pick(r, count)); e.to != "" {
			w.follow(e, at)
			return
		}
	}
	if r >= 0xC0 && nf.Decomposes(r) {
		for i, part := range nf.AppendNFD(make([]rune, 0, 4), r) {
			w.expand(part, w.link(node{part, at, 1, kindDecomposition, i > 0, 0}))
		}
		return
	}
	switch {
	case isSilent(r):
	case r < 0x80 && isShape(byte(r)):
		w.key = appendASCIIKey(w.key, byte(r))
	default:
		w.key = text.Append(w.key, r)
	}
	if w.tracing {
		w.atoms = append(w.atoms, atom{r, at, w.start, w.end})
	}
}

// pick chooses among the steps of r, the same way each time r occurs.
func (w *reader) pick(r rune, count int) int {
	if count == 1 {
		return 0
	}
	if w.choice == secondReadings {
		return 1
	}
	for _, p := range w.picks {
		if p.r == r {
			return p.index
		}
	}
	if w.readings > maxReadings {
		return 0
	}
	index := w.choice % count
	w.choice, w.readings, w.picks = w.choice/count, w.readings*count, append(w.picks, pick{r, index})
	return index
}

// isSilent reports a shape that keys leave out. Alignment decides whether it may differ.
func isSilent(r rune) bool {
	if r < 0x80 {
		return r <= ' ' || r == 0x7F
	}
	p := ucd.Of(r)
	return p.IsMark() || p.Invisible() || ucd.Blank(r) || p.IsEmoji() && (isSkinTone(r) || isVariantSign(r))
}

func isRegional(r rune) bool { return r >= 0x1F1E6 && r <= 0x1F1FF }
func isSkinTone(r rune) bool { return r >= 0x1F3FB && r <= 0x1F3FF }
func isTag(r rune) bool      { return r >= 0xE0020 && r <= 0xE007F }

// isVariantSign reports the gender signs and hair styles that a joiner adds to a person.
func isVariantSign(r rune) bool { return r == 0x2640 || r == 0x2642 || r >= 0x1F9B0 && r <= 0x1F9B3 }

// Package look reads text the way a hurried person does.
//
// Each character has steps to what it can pass for: Cyrillic п to π, and π to n.
// Following them to the end gives the text's shapes. A key is a hash of the
// shapes with accents dropped and the ASCII look-alikes merged, and [Align]
// weighs two texts that share one by the steps in which they differ.
package look

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// Version has to rise whenever this code would give a name other keys, so that stored indexes rebuild.
const Version = 1

// kind says where a step comes from.
type kind uint8

const (
	kindSource kind = iota // no step: the character as written
	kindDecomposition
	kindCase
	kindMapping
	kindPrototype
	kindModified
	kindSmallCapital
	kindShape
	kindEmoji
	kindCustom
)

// step is a generated edge from a character or sequence to what it can pass for.
type step struct {
	offset  uint32 // of the target in texts
	length  uint8
	percent uint8 // the weight
	kind    kind
	note    uint16
}

type sequence struct {
	from string
	step step
}

// entry packs a character's steps:
//
//	bit  0      it starts a sequence
//	bits 1-3    the number of steps
//	bits 4-19   the index of the first in steps
//	bits 20-31  the number of its prototype in Unicode 18, or zero
type entry uint32

func (e entry) steps() []step { return steps[e>>4&0xFFFF:][:e>>1&7] }

// publishedTwins reports two single characters that Unicode 18 calls confusable.
func publishedTwins(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	x, sizeX := text.Decode(a)
	y, sizeY := text.Decode(b)
	class := entries.Get(x) >> 20
	return sizeX == len(a) && sizeY == len(b) && class != 0 && class == entries.Get(y)>>20
}

// edge is a step, generated or custom. One to "" leaves the character as it is.
type edge struct {
	to     string
	weight float32
	note   uint16
	kind   kind
}

func (s step) edge() edge {
	return edge{texts[s.offset:][:s.length], float32(s.percent) / 100, s.note, s.kind}
}

// Table is the built-in steps with a user's own. The zero value has only the built-in ones.
type Table struct {
	// edges replaces the steps of the characters in it.
	edges     map[rune][]edge
	sequences map[rune][]customSequence
	// notes are numbered on from the built-in ones.
	notes []string
}

func (t *Table) note(index uint16) string {
	if int(index) < len(notes) {
		return notes[index]
	}
	return t.notes[int(index)-len(notes)]
}

type customSequence struct {
	from []rune
	edge edge
}

// The bounds on custom pairs: their number, and the characters on each side.
const (
	maxPairs      = 50_000
	maxPairLength = 8
)

// Add makes the two sides of a pair look alike.
func (t *Table) Add(pair pairlist.Pair) error {
	from, to := text.Runes(nf.NFC(pair.From)), text.Runes(nf.NFC(pair.To))
	for _, side := range [][]rune{from, to} {
		if len(side) == 0 || len(side) > maxPairLength || slices.ContainsFunc(side, unusable) {
			return fmt.Errorf("%+q: each side must be 1 to %d visible characters, without a dot", string(side), maxPairLength)
		}
	}
	if t.edges == nil {
		t.edges, t.sequences = map[rune][]edge{}, map[rune][]customSequence{}
	}
	// The step starts from the side that will disturb fewer other readings.
	if len(from) == 1 && len(to) > 1 && t.reaches(string(to), from[0]) ||
		len(to) == 1 && !t.reaches(string(from), to[0]) && (len(from) > 1 || t.reaches(string(to), from[0]) || from[0] < 0x80 && to[0] >= 0x80) {
		from, to = to, from
	}
	if len(t.notes) == maxPairs {
		return fmt.Errorf("there are more than %d pairs", maxPairs)
	}
	e := edge{string(to), float32(pair.Weight), uint16(len(notes) + len(t.notes)), kindCustom}
	t.notes = append(t.notes, pair.Reason)
	switch {
	case slices.Equal(from, to):
		return fmt.Errorf("%+q is paired with itself", string(from))
	case len(from) > 1:
		t.sequences[from[0]] = append(t.sequences[from[0]], customSequence{from, e})
		return nil
	}
	r := from[0]
	var old []edge
	for i := range t.count(r) {
		old = append(old, t.edge(r, i))
	}
	if len(old) == 0 {
		old = []edge{{weight: 1}}
	}
	t.edges[r] = append([]edge{e}, old...)
	return nil
}

func unusable(r rune) bool {
	return r == '.' || text.Stray(r) || ucd.Of(r).Invisible() && r != zwj && r != vs16
}

// Custom reports whether any pair was added.
func (t *Table) Custom() bool { return t.edges != nil }

func (t *Table) reaches(from string, target rune) bool {
	for _, r := range append([]rune(from), []rune(nf.NFD(from))...) {
		if r == target {
			return true
		}
		for i := range t.count(r) {
			if t.reaches(t.edge(r, i).to, target) {
				return true
			}
		}
	}
	return false
}

// count returns the number of steps from r.
func (t *Table) count(r rune) int {
	if t.edges != nil {
		if own := t.edges[r]; own != nil {
			return len(own)
		}
	}
	return int(entries.Get(r) >> 1 & 7)
}

func (t *Table) edge(r rune, i int) edge {
	if t.edges != nil {
		if own := t.edges[r]; own != nil {
			return own[i]
		}
	}
	return entries.Get(r).steps()[i].edge()
}

func (t *Table) startsSequence(r rune) bool { return t.edges != nil || entries.Get(r)&1 != 0 }

// sequenceAt returns the step of the longest sequence that glyphs start with, and its length or zero.
func (t *Table) sequenceAt(glyphs []Glyph) (e edge, length int) {
	starts := func(from []rune) bool {
		return len(from) > length && len(from) <= len(glyphs) &&
			slices.EqualFunc(from, glyphs[:len(from)], func(r rune, g Glyph) bool { return r == g.R })
	}
	first := glyphs[0].R
	if t.sequences != nil {
		for _, s := range t.sequences[first] {
			if starts(s.from) {
				e, length = s.edge, len(s.from)
			}
		}
	}
	if entries.Get(first)&1 == 0 || len(glyphs) < 2 || glyphs[1].R < 0x80 {
		return e, length
	}
	prefix := string([]rune{first, glyphs[1].R})
	i := sort.Search(len(sequences), func(i int) bool { return sequences[i].from >= prefix })
	for ; i < len(sequences) && strings.HasPrefix(sequences[i].from, prefix); i++ {
		if from := []rune(sequences[i].from); starts(from) {
			e, length = sequences[i].step.edge(), len(from)
		}
	}
	return e, length
}

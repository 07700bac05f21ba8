package look

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// origin says where a step comes from.
type origin uint8

const (
	asWritten origin = iota // no step: the character itself
	fromDecomposition
	fromCase
	fromMapping
	fromPrototype
	fromModified // a letter with a hook, bar or the like, by its name
	fromSmallCapital
	fromShape
	fromEmoji
	fromCustom
	// These two serve keys. A difference that needs either is obvious, unless its two sides are twins.
	fromTwin // to the character's own twin
	fromLink // to what shares a key with one of its twins
)

// step leads to what a character or sequence can pass for. One to "" leaves the character as it is.
type step struct {
	to     string
	weight float32
	note   uint16
	origin origin
}

// packedStep is a step as the generator writes it, with no pointer to relocate at start-up.
type packedStep struct {
	offset  uint32 // of the target in texts
	length  uint8
	percent uint8 // the weight
	origin  origin
	note    uint16
}

func (p packedStep) unpack() step {
	return step{to: texts[p.offset:][:p.length], weight: float32(p.percent) / 100, note: p.note, origin: p.origin}
}

// sequence is a generated step from several characters.
type sequence struct {
	from string
	step packedStep
}

// entry packs what the generator knows of a character:
//
//	bit  0      it starts a sequence
//	bits 1-3    the number of its steps
//	bits 4-19   the index of the first in steps
//	bits 20-31  the number of its prototype in the next version of Unicode, or zero
type entry uint32

func (e entry) startsSequence() bool { return e&1 != 0 }
func (e entry) stepCount() int       { return int(e >> 1 & 7) }
func (e entry) firstStep() int       { return int(e >> 4 & 0xFFFF) }
func (e entry) nextPrototype() int   { return int(e >> 20) }

// confusableInNextUnicode reports two single characters that have one prototype in the next version of Unicode.
func confusableInNextUnicode(a, b string) bool {
	prototype := func(s string) int {
		if s == "" {
			return 0
		}
		r, size := text.Decode(s)
		if size < len(s) {
			return 0
		}
		return entries.Get(r).nextPrototype()
	}
	return prototype(a) != 0 && prototype(a) == prototype(b)
}

// Table is the built-in steps with a user's own. The zero value has only the built-in ones.
type Table struct {
	// steps replaces the built-in steps of the characters in it.
	steps     map[rune][]step
	sequences map[rune][]customSequence
	// notes are numbered on from the built-in ones.
	notes []string
}

// Custom reports whether any pair was added.
func (t *Table) Custom() bool { return t.steps != nil }

func (t *Table) note(index uint16) string {
	if int(index) < len(notes) {
		return notes[index]
	}
	return t.notes[int(index)-len(notes)]
}

func (t *Table) stepCount(r rune) int {
	if t.Custom() && t.steps[r] != nil {
		return len(t.steps[r])
	}
	return entries.Get(r).stepCount()
}

// step returns one of the steps from r. The likeliest is first.
func (t *Table) step(r rune, index int) step {
	if t.Custom() && t.steps[r] != nil {
		return t.steps[r][index]
	}
	return steps[entries.Get(r).firstStep()+index].unpack()
}

func (t *Table) mayStartSequence(r rune) bool { return t.Custom() || entries.Get(r).startsSequence() }

// sequenceAt returns the step from the longest sequence that glyphs start with, and its length or zero.
func (t *Table) sequenceAt(glyphs []Glyph) (longest step, length int) {
	consider := func(from []rune, s step) {
		if len(from) > length && hasPrefix(glyphs, from) {
			longest, length = s, len(from)
		}
	}
	first := glyphs[0].R
	for _, s := range t.sequences[first] {
		consider(s.from, s.step)
	}
	// No built-in sequence goes on with ASCII.
	if !entries.Get(first).startsSequence() || len(glyphs) < 2 || glyphs[1].R < utf8.RuneSelf {
		return longest, length
	}
	prefix := string([]rune{first, glyphs[1].R})
	i := sort.Search(len(sequences), func(i int) bool { return sequences[i].from >= prefix })
	for ; i < len(sequences) && strings.HasPrefix(sequences[i].from, prefix); i++ {
		consider([]rune(sequences[i].from), sequences[i].step.unpack())
	}
	return longest, length
}

func hasPrefix(glyphs []Glyph, prefix []rune) bool {
	return len(prefix) <= len(glyphs) &&
		slices.EqualFunc(prefix, glyphs[:len(prefix)], func(r rune, g Glyph) bool { return r == g.R })
}

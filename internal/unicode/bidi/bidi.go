// Package bidi implements the Unicode Bidirectional Algorithm (UAX #9) up to
// rule L4, in linear time. x/text's package gives no levels.
package bidi

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// Class is a Bidi_Class value.
type Class uint8

// The classes, by their short names and in the generator's order.
const (
	L Class = iota
	R
	AL
	EN
	ES
	ET
	AN
	CS
	NSM
	BN
	B
	S
	WS
	ON
	LRE
	LRO
	RLE
	RLO
	PDF
	LRI
	RLI
	FSI
	PDI
)

// Direction is a paragraph's direction.
type Direction uint8

// The directions. Auto takes that of the first strong character.
const (
	LeftToRight Direction = iota
	RightToLeft
	Auto
)

// ClassOf returns the class of r.
func ClassOf(r rune) Class { return classes.Get(r) }

// In reports whether c is in a set made by or-ing 1<<class.
func (c Class) In(set uint32) bool { return set>>c&1 != 0 }

const (
	// RightToLeftClasses are those that make a name a bidi name (RFC 5893).
	RightToLeftClasses = 1<<R | 1<<AL | 1<<AN

	initiators = 1<<LRI | 1<<RLI | 1<<FSI
	isolates   = initiators | 1<<PDI
	removed    = 1<<LRE | 1<<LRO | 1<<RLE | 1<<RLO | 1<<PDF | 1<<BN // by X9
	neutrals   = 1<<B | 1<<S | 1<<WS | 1<<ON | isolates
)

// Reordering reports whether r can make a left-to-right paragraph differ from its text in display order.
func Reordering(r rune) bool {
	return r >= 0x590 && ClassOf(r).In(RightToLeftClasses|isolates|removed&^(1<<BN))
}

type partner struct {
	r, other rune
	opens    bool
}

func findPartner(table []partner, r rune) (partner, bool) {
	if r < 0x80 { // they are among the first few
		table = table[:8]
	}
	i, ok := slices.BinarySearchFunc(table, r, func(p partner, r rune) int { return cmp.Compare(p.r, r) })
	if !ok {
		return partner{}, false
	}
	return table[i], true
}

// Glyph is a character in display order.
type Glyph struct {
	// R is the character, mirrored if it is at an odd level.
	R rune
	// Index is its position in the logical text.
	Index int32
}

// AppendDisplay appends runes from left to right, with marks after their base (L3) and mirroring done (L4).
func AppendDisplay(dst []Glyph, runes []rune, dir Direction) []Glyph {
	reversed, ok := simpleOrder(runes)
	if !ok || dir != LeftToRight {
		return appendResolved(dst, runes, dir)
	}
	for i := range runes {
		if i < reversed {
			i = reversed - 1 - i
		}
		dst = append(dst, Glyph{runes[i], int32(i)})
	}
	return dst
}

// simpleOrder is the fast path for a word of right-to-left letters, or a number
// in Arabic digits, with at most a Latin parent. It returns how many characters are reversed.
func simpleOrder(runes []rune) (reversed int, ok bool) {
	var seen uint32
	n := 0
	for ; n < len(runes) && runes[n] != '.'; n++ {
		seen |= 1 << ClassOf(runes[n])
		if ucd.Of(runes[n]).IsMark() {
			return 0, false
		}
	}
	if n < len(runes) && slices.ContainsFunc(runes[n+1:], func(r rune) bool { return r < 'a' || r > 'z' }) {
		return 0, false
	}
	if seen&^(1<<R|1<<AL) == 0 {
		return n, true
	}
	return 0, seen&^(1<<AN|1<<EN) == 0
}

func appendResolved(dst []Glyph, runes []rune, dir Direction) []Glyph {
	p := paragraphs.Get()
	defer paragraphs.Put(p)
	dst = slices.Grow(dst, len(runes))[:len(dst)+len(runes)]
	p.all = slices.Grow(p.all[:0], len(runes))[:len(runes)]
	glyphs, levels := dst[len(dst)-len(runes):], p.all
	for start := 0; start < len(runes); {
		end := start + 1
		for end < len(runes) && ClassOf(runes[end-1]) != B { // P1
			end++
		}
		p.resolve(runes[start:end], levels[start:end], dir)
		for i := start; i < end; i++ {
			glyphs[i] = Glyph{runes[i], int32(i)}
		}
		reorder(glyphs[start:end], levels[start:end])
		start = end
	}
	for i := 0; i < len(glyphs); i++ {
		level, first := levels[glyphs[i].Index], i
		if level&1 == 0 {
			continue
		}
		for trailsBase(glyphs[i].R) && i+1 < len(glyphs) {
			next := glyphs[i+1].Index
			if next != glyphs[i].Index-1 || levels[next] != level {
				break
			}
			i++
		}
		if ClassOf(glyphs[i].R) == ON {
			if p, ok := findPartner(mirrors[:], glyphs[i].R); ok {
				glyphs[i].R = p.other
			}
		}
		slices.Reverse(glyphs[first : i+1])
	}
	return dst
}

// Display returns s as a left-to-right paragraph shows it.
func Display(s string) string {
	out := make([]byte, 0, len(s))
	for _, g := range AppendDisplay(nil, text.Runes(s), LeftToRight) {
		out = text.Append(out, g.R)
	}
	return string(out)
}

// trailsBase reports a character that belongs after the one before it: a mark,
// or a joiner between a base and its marks.
func trailsBase(r rune) bool { return ucd.Of(r).IsMark() || ClassOf(r) == BN }

// reorder applies L2. Levels stop at 126, which bounds the passes.
func reorder(glyphs []Glyph, levels []uint8) {
	lowestOdd := slices.Min(levels) | 1
	for level := slices.Max(levels); level >= lowestOdd; level-- {
		for i := 0; i < len(levels); i++ {
			first := i
			for i < len(levels) && levels[i] >= level {
				i++
			}
			slices.Reverse(glyphs[first:i])
		}
	}
}

package look

import (
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look/keyrule"
	"github.com/ensscan/ensscan/internal/unicode/bidi"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/util/pool"
)

// Glyph is a character as it is displayed, and the source text that it stands for.
type Glyph struct {
	R rune
	// Source is the character that a profile mapped to R, or R itself.
	Source     rune
	Start, End int32
}

// isASCIIShape reports a glyph that was typed as a small ASCII letter, a digit or name punctuation.
func (g Glyph) isASCIIShape() bool { return g.R == g.Source && keyrule.IsASCIIShape(g.R) }

// AppendGlyphs appends the characters of s, which is at the given offset in its source.
func AppendGlyphs(dst []Glyph, s string, offset int) []Glyph {
	if cap(dst)-len(dst) < len(s) { // a buffer that is used again needs no count
		dst = slices.Grow(dst, utf8.RuneCountInString(s))
	}
	for i, r := range text.All(s) {
		start := int32(offset + i)
		dst = append(dst, Glyph{R: r, Source: r, Start: start, End: start + int32(text.Size(r))})
	}
	return dst
}

// ordering holds the buffers of Reorder.
type ordering struct {
	runes   []rune
	order   []bidi.Glyph
	logical []Glyph
}

var orderings pool.Of[ordering]

// Reorder puts glyphs in display order.
func Reorder(glyphs []Glyph) {
	if !slices.ContainsFunc(glyphs, func(g Glyph) bool { return bidi.Reordering(g.R) }) {
		return
	}
	o := orderings.Get()
	defer orderings.Put(o)
	o.logical = append(o.logical[:0], glyphs...)
	o.runes = slices.Grow(o.runes[:0], len(glyphs))
	for _, g := range glyphs {
		o.runes = append(o.runes, g.R)
	}
	o.order = bidi.AppendDisplay(o.order[:0], o.runes, bidi.LeftToRight)
	for i, shown := range o.order {
		g := o.logical[shown.Index]
		// A mirrored bracket is what the reader sees, and is no mapping.
		if g.Source == g.R {
			g.Source = shown.R
		}
		g.R = shown.R
		glyphs[i] = g
	}
}

package brand

import (
	"iter"
	"slices"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/normalize"
)

// Text is one reading of a name. It keeps its buffers.
type Text struct {
	letters []look.Letter
	// suffix is the name's public suffix, and suffixAt its offset, or the length of the name.
	suffix   string
	suffixAt int32
	// written is what the model reads: the mapped name before its suffix.
	written []byte
	// offsets has the place in written of each offset in the name. It is empty if they are the same.
	offsets []int32
}

// SetASCII makes t the one reading of a name of ASCII shapes.
func (t *Text) SetASCII(id []byte, suffix string) {
	t.letters = appendASCII(t.letters[:0], id)
	t.suffix, t.suffixAt = suffix, int32(len(id)-len(suffix))
	t.written, t.offsets = append(t.written[:0], id[:t.endOfLabels()]...), t.offsets[:0]
}

// endOfLabels returns the offset of the dot before the suffix of an ASCII name, or its length.
func (t *Text) endOfLabels() int32 {
	if t.suffix == "" {
		return t.suffixAt
	}
	return t.suffixAt - 1
}

// appendASCII appends the letters of small ASCII text, which stand for themselves.
func appendASCII(dst []look.Letter, s []byte) []look.Letter {
	first := len(dst)
	dst = slices.Grow(dst, len(s))[:first+len(s)]
	for i, c := range s {
		dst[first+i] = look.Letter{Shape: rune(c), Written: rune(c), Weight: 1, Start: int32(i), End: int32(i + 1)}
	}
	return dst
}

// Readings makes t each reading of a name in turn. The letters are in the order of typing, as a brand's are.
func (t *Text) Readings(n *name.Name) iter.Seq[*Text] {
	return func(yield func(*Text) bool) {
		table, suffix := n.Parser().Table(), n.Suffix()
		if !table.Custom() && look.IsASCIIShapes(n.Folded()) {
			t.SetASCII([]byte(n.Folded()), suffix.Text)
			yield(t)
			return
		}
		t.suffix, t.suffixAt = suffix.Text, int32(suffix.Start)
		forms := [][]look.Glyph{mappedGlyphs(n)}
		t.setWritten(forms[0], n.Labels()[suffix.Label-1].End)
		// A capital may pass for another letter than its small one does, as the Cyrillic В does for B.
		if (!n.IsNormal() || n.Typed() != n.Folded()) && !text.IsASCII(n.Folded()) {
			forms = append(forms, look.AppendGlyphs(nil, n.Typed(), 0))
		}
		for _, glyphs := range forms {
			for _, reading := range table.AppendReadings(nil, glyphs) {
				t.letters = table.AppendLetters(t.letters[:0], glyphs, reading)
				if !yield(t) {
					return
				}
			}
		}
	}
}

// mappedGlyphs returns a name's characters as the profile maps them. That is no disguise, so each is its own source.
func mappedGlyphs(n *name.Name) []look.Glyph {
	shown := n.Folded()
	if n.IsNormal() {
		return look.AppendGlyphs(nil, shown, 0)
	}
	var glyphs []look.Glyph
	for token := range n.Profile().Tokens(shown) {
		if token.Kind != normalize.TokenMapped && token.Kind != normalize.TokenStop {
			glyphs = look.AppendGlyphs(glyphs, shown[token.Start:token.End], token.Start)
			continue
		}
		for _, r := range token.Output {
			glyphs = append(glyphs, look.Glyph{R: r, Source: r, Start: int32(token.Start), End: int32(token.End)})
		}
	}
	return glyphs
}

// setWritten writes out the visible glyphs that start before an offset.
func (t *Text) setWritten(glyphs []look.Glyph, end int) {
	t.written, t.offsets = t.written[:0], t.offsets[:0]
	for _, g := range glyphs {
		if int(g.Start) >= end {
			break
		}
		for len(t.offsets) <= int(g.Start) {
			t.offsets = append(t.offsets, int32(len(t.written)))
		}
		if !ucd.Of(g.R).Invisible() {
			t.written = text.Append(t.written, g.R)
		}
	}
	t.offsets = append(t.offsets, int32(len(t.written)))
}

// writtenAt returns the place in written of an offset in the name. One in the suffix is at its end.
func (t *Text) writtenAt(offset int32) int {
	if len(t.offsets) == 0 {
		return min(int(offset), len(t.written))
	}
	return int(t.offsets[min(int(offset), len(t.offsets)-1)])
}

// writtenOf returns where a span starts and ends in the written text.
func (t *Text) writtenOf(found *span) (start, end int) {
	return t.writtenAt(t.letters[found.first].Start), t.writtenAt(t.letters[found.end-1].End)
}

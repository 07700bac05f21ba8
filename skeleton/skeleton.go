// Package skeleton computes comparison keys for look-alike text.
//
// [Of] is the skeleton of UTS #39: two strings are confusable if theirs are
// equal. [LookKeys] are looser, and also join what only a reader would mistake.
//
// Neither is a name. Never display one, validate it or take its skeleton again,
// and expect both to change with the Unicode version. Bytes that are not UTF-8
// pass through unchanged.
package skeleton

import (
	"slices"

	"github.com/ensscan/ensscan/internal/unicode/bidi"
	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/prototype"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/util/pool"
)

// Direction is the direction of the paragraph in which text is displayed.
type Direction uint8

// The directions of UTS #39.
const (
	LeftToRight = Direction(bidi.LeftToRight)
	RightToLeft = Direction(bidi.RightToLeft)
	FirstStrong = Direction(bidi.Auto)
)

// Of returns the skeleton of s, which is its left-to-right bidi skeleton.
func Of(s string) string {
	out := Append(make([]byte, 0, 512), s)
	if string(out) == s {
		return s
	}
	return string(out)
}

// Append appends the skeleton of s to dst, and may use dst's spare capacity as
// scratch space. It does not allocate once dst has grown large enough.
func Append(dst []byte, s string) []byte {
	out, outcome := prototype.Append(dst, s, false)
	if outcome == prototype.Done {
		return out
	}
	return appendPlain(out[:len(dst)], s, outcome == prototype.NeedsOrder, LeftToRight)
}

// Bidi returns the skeleton of s as it is displayed in a paragraph of the given direction.
func Bidi(s string, dir Direction) string { return string(appendPlain(nil, s, true, dir)) }

// Internal returns the internal skeleton of s, which ignores display order.
func Internal(s string) string { return string(appendPlain(nil, s, false, LeftToRight)) }

// scratch holds the buffers of appendPlain.
type scratch struct {
	runes, spare []rune
	glyphs       []bidi.Glyph
}

var scratches pool.Of[scratch]

// appendPlain follows the steps of UTS #39 section 4 one by one.
func appendPlain(dst []byte, s string, reorder bool, dir Direction) []byte {
	w := scratches.Get()
	defer scratches.Put(w)
	w.runes = text.AppendRunes(slices.Grow(w.runes[:0], len(s)), s)
	if reorder {
		w.glyphs = bidi.AppendDisplay(w.glyphs[:0], w.runes, bidi.Direction(dir))
		for i, g := range w.glyphs {
			w.runes[i] = g.R
		}
	}
	w.spare = nf.AppendNFD(w.spare[:0], w.runes...)
	w.runes = slices.Grow(w.runes[:0], len(w.spare))
	for _, r := range w.spare {
		if p, differs := prototype.Of(r); differs { // a default ignorable's is empty
			w.runes = text.AppendRunes(w.runes, p)
		} else {
			w.runes = append(w.runes, r)
		}
	}
	w.spare = nf.AppendNFD(w.spare[:0], w.runes...)
	for _, r := range w.spare {
		dst = text.Append(dst, r)
	}
	return dst
}

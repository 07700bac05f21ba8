package match

import (
	"bytes"
	"iter"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
)

// readings yields the letters of each reading of a name, in a buffer that it fills again.
// They are in the order in which the name is typed, as a brand's are.
func readings(n *name.Name, buffer *[]look.Letter) iter.Seq[[]look.Letter] {
	return func(yield func([]look.Letter) bool) {
		table := n.Parser().Table()
		if !table.Custom() && look.IsASCIIShapes(n.Folded()) {
			*buffer = brand.AppendASCII((*buffer)[:0], n.Folded())
			yield(*buffer)
			return
		}
		forms := [][]look.Glyph{mappedGlyphs(n)}
		// A capital may pass for another letter than its small one does, as the Cyrillic В does for B.
		if (!n.IsNormal() || n.Typed() != n.Folded()) && !text.IsASCII(n.Folded()) {
			forms = append(forms, look.AppendGlyphs(nil, n.Typed(), 0))
		}
		for _, glyphs := range forms {
			for _, reading := range table.AppendReadings(nil, glyphs) {
				*buffer = table.AppendLetters((*buffer)[:0], glyphs, reading)
				if !yield(*buffer) {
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

// lettersOf returns the letters of a brand: those of its label's first reading.
func lettersOf(label *name.Name) []look.Letter {
	var letters []look.Letter
	for range readings(label, &letters) {
		break
	}
	return letters
}

// Sieve returns a test of a protected name's text, which is false only if that has nothing to do with a name.
func Sieve(n *name.Name) func(text []byte) bool {
	// Keys also come from display order and from skeletons, which are no reading of right-to-left text or of capitals.
	// And which brands are tried decides whether a long name is too complex.
	isOwnReading := n.IsNormal() && n.Typed() == n.Folded() && !safe.RightToLeft(n.Shown())
	if !isOwnReading || n.Parser().Table().Custom() || len(n.Shown()) > maxDNSName {
		return func([]byte) bool { return true }
	}
	sieve := new(brand.Sieve)
	var buffer []look.Letter
	for _, form := range []*name.Name{n, n.Decoded()} {
		if form != nil {
			for letters := range readings(form, &buffer) {
				sieve.Add(letters)
			}
		}
	}
	return func(text []byte) bool {
		if !look.IsASCIIShapes(string(text)) || bytes.Contains(text, []byte("--")) {
			return true
		}
		// Any label before the suffix may be the brand.
		if suffix := tld.ASCIISuffix(text); len(suffix) > 0 {
			text = text[:len(text)-len(suffix)-1]
		}
		for label := range bytes.SplitSeq(text, []byte{'.'}) {
			if sieve.Passes(label) {
				return true
			}
		}
		return false
	}
}

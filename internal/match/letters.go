package match

import (
	"bytes"
	"iter"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
)

// readings yields the letters of each reading of a name, in room that it reuses.
// They are in the order in which the name is typed, as a brand's are.
func (s *Stage) readings(name *confusables.Name, room *[]look.Letter) iter.Seq[[]look.Letter] {
	return func(yield func([]look.Letter) bool) {
		shown := name.Shown()
		if !s.steps.Custom() && look.IsASCIIShapes(shown) {
			*room = brand.AppendASCII((*room)[:0], shown)
			yield(*room)
			return
		}
		forms := [][]look.Glyph{mappedGlyphs(name)}
		// A capital may pass for another letter than its small one does, as I does for l.
		if name.Status() != confusables.Normalized && !text.IsASCII(shown) {
			forms = append(forms, look.AppendGlyphs(nil, shown, 0))
		}
		for _, glyphs := range forms {
			for _, reading := range s.steps.AppendReadings(nil, glyphs) {
				*room = s.steps.AppendLetters((*room)[:0], glyphs, reading)
				if !yield(*room) {
					return
				}
			}
		}
	}
}

// mappedGlyphs returns a name's characters as the profile maps them. That is no disguise, so each is its own source.
func mappedGlyphs(name *confusables.Name) []look.Glyph {
	shown := name.Shown()
	if name.Status() == confusables.Normalized {
		return look.AppendGlyphs(nil, shown, 0)
	}
	var glyphs []look.Glyph
	for token := range name.Profile().Tokens(shown) {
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
func (s *Stage) lettersOf(label *confusables.Name) []look.Letter {
	var letters []look.Letter
	for range s.readings(label, &letters) {
		break
	}
	return letters
}

// Sieve returns a test of a protected name's text, which is false only if that has nothing to do with a name.
func (s *Stage) Sieve(name *confusables.Name) func(text []byte) bool {
	sieve := new(brand.Sieve)
	var room []look.Letter
	for _, form := range []*confusables.Name{name, name.Decoded()} {
		if form != nil {
			for letters := range s.readings(form, &room) {
				sieve.Add(letters)
			}
		}
	}
	// Keys also come from display order and from skeletons, which are no reading of right-to-left text or of capitals.
	sifts := !s.steps.Custom() && name.Status() == confusables.Normalized && !safe.RightToLeft(name.Shown())
	return func(text []byte) bool {
		if !sifts || !look.IsASCIIShapes(string(text)) || bytes.Contains(text, []byte("--")) {
			return true
		}
		// A whole name's brand is its last label before the suffix, and a bare one's its first.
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

package match

import (
	"iter"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/verdict"
)

// This file has the one rule on brands that needs no model: a registered label that is a brand once its separators,
// signs and emoji are taken out always matches. So "lantern-" does, however ordinary the word.

// bareScore is the score of such a match. It is that of a brand with very much evidence.
const bareScore = 0.9

// signs yields the start and the end of each run of separators, signs and emoji.
func signs(s string) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		start := -1
		for i, r := range text.All(s) {
			isSign := !model.IsWordCharacter(r) || isKeycap(s[i:])
			switch {
			case isSign && start < 0:
				start = i
			case !isSign && start >= 0:
				if !yield(start, i) {
					return
				}
				start = -1
			}
		}
		if start >= 0 {
			yield(start, len(s))
		}
	}
}

// isKeycap reports text that starts with an emoji that is made of a digit.
func isKeycap(s string) bool {
	return len(s) > 1 && strings.HasPrefix(strings.TrimPrefix(s[1:], "\uFE0F"), "\u20E3")
}

func withoutSigns(s string) string {
	var bare []byte
	from := 0
	for start, end := range signs(s) {
		bare, from = append(bare, s[from:start]...), end
	}
	if from == 0 {
		return s
	}
	return string(append(bare, s[from:]...))
}

// trimSigns returns the part of a label between the signs at its ends. One of emoji alone loses only ASCII signs.
func trimSigns(s string) (from, to int) {
	from, to = 0, len(s)
	for start, end := range signs(s) {
		switch {
		case start == 0 && end == len(s):
			rest := strings.TrimLeft(s, asciiSigns)
			return len(s) - len(rest), len(s) - len(rest) + len(strings.TrimRight(rest, asciiSigns))
		case start == 0:
			from = end
		case end == len(s):
			to = start
		}
	}
	return from, to
}

// asciiSigns are those that a valid name can hold.
const asciiSigns = "-_$"

// appendASCIIWithoutSigns is withoutSigns for the label of a plain name.
func appendASCIIWithoutSigns(dst, label []byte) []byte {
	for _, c := range label {
		if c >= 'a' && c <= 'z' || c >= '0' && c <= '9' {
			dst = append(dst, c)
		}
	}
	return dst
}

// addSpelling makes a brand one that a label matches if it has a text without its signs.
func (p *Protected) addSpelling(brand int, bare string) {
	if bare != "" && !slices.Contains(p.bySpelling[bare], int32(brand)) {
		p.bySpelling[bare] = append(p.bySpelling[bare], int32(brand))
	}
	if key, ok := look.ASCIIKey(bare); ok {
		p.labelKeys[key] = true
	}
}

// findBare finds the brands that a registered label is without its signs.
func (s *search) findBare(label *name.Name, at name.Place) {
	for _, index := range s.bySpelling[withoutSigns(label.Mapped())] {
		b := &s.brands[index]
		if label.Mapped() == b.Label.Mapped() { // it has been found as a look-alike
			continue
		}
		hit := Hit{Brand: b, Kind: verdict.KindElsewhere, Place: at}
		hit.Comparison = confusables.Comparison{Level: confusables.Similar, Score: bareScore}
		hit.Comparison.A, hit.Comparison.B = b.Label.Shown(), label.Shown()
		hit.Comparison.Spans = spansOfSigns(b.Label.Shown(), label.Shown())
		hit.reason = "has " + safe.Quote(b.Label.Shown()) + " as a label"
		if len(hit.Comparison.Spans) > 0 {
			hit.reason = reasonOfSigns(&hit.Comparison)
		}
		isInside := func(span confusables.Span) bool { return span.B.Start > 0 && span.B.End < len(label.Shown()) }
		if slices.ContainsFunc(hit.Comparison.Spans, isInside) {
			hit.Kind = verdict.KindContains
		}
		s.workLeft -= labelWork(label)
		s.hits = append(s.hits, hit)
	}
}

// findBetweenSigns finds the brands that a registered label looks like but for signs at its ends, as "z0rvanex-" does.
func (s *search) findBetweenSigns(label *name.Name, at name.Place) {
	shown := label.Shown()
	from, to := trimSigns(shown)
	if from == to || to-from == len(shown) {
		return
	}
	inner := label.Parser().Parse(name.Spelling{Text: shown[from:to], OneLabel: true})
	isWord := withoutSigns(inner.Mapped()) != ""
	for _, index := range s.brandsLike(inner) {
		b := &s.brands[index]
		isFoundBare := isWord && inner.Mapped() == b.Label.Mapped()
		if isFoundBare || !s.addLabel(Hit{Brand: b, Place: at}, inner) {
			continue
		}
		hit := &s.hits[len(s.hits)-1]
		hit.reason = reasonOf(hit, brand.AsItIs, quoteBeside(shown[:from], shown[to:]))
	}
}

// isOwnSign reports signs that stand where a brand has them, or a hyphen that stands for those: "coca-cola" adds
// nothing to "Coca Cola".
func isOwnSign(brand string, at int, added string) bool {
	for start, end := range signs(brand) {
		if start <= at && at <= end {
			return added != "" && strings.Trim(added, brand[start:end]+"-") == ""
		}
	}
	return false
}

// spansOfSigns returns each run of signs that a label adds, at the brand's place with as many letters before it.
func spansOfSigns(brand, label string) []confusables.Span {
	var spans []confusables.Span
	var places []int // in the brand, before each of its letters
	for i, r := range text.All(brand) {
		if model.IsWordCharacter(r) {
			places = append(places, i)
		}
	}
	places = append(places, len(brand))
	letters, from := 0, 0
	for start, end := range signs(label) {
		letters, from = letters+len([]rune(label[from:start])), end
		at := places[min(letters, len(places)-1)]
		if isOwnSign(brand, at, label[start:end]) {
			continue
		}
		added := confusables.Piece{Start: start, End: end, Text: label[start:end]}
		nothing := confusables.Piece{Start: at, End: at}
		spans = append(spans, confusables.Span{A: nothing, B: added, Cause: verdict.CauseTypo})
	}
	return spans
}

// reasonOfSigns is as in: "lantern" with "-" added.
func reasonOfSigns(c *confusables.Comparison) string {
	var added []string
	for _, span := range c.Spans {
		if quoted := quoteAdded(span.B.Text); len(added) < maxListed && !slices.Contains(added, quoted) {
			added = append(added, quoted)
		}
	}
	return safe.Quote(c.A) + " with " + strings.Join(added, " and ") + " added"
}

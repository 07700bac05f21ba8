package brand

import (
	"bytes"
	"math/bits"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/model"
)

// This file says which stretches of a name are weighed for a pattern. Both are taken in two forms, plain and
// contracted, and a stretch is a span if either of its forms is near enough to either of the pattern's:
//
//	symbols   edits
//	2         none, and it starts or ends a word
//	3         none
//	4 or 5    one, if it is whole words
//	6 or 7    one
//	8 to 12   two
//	13 up     three
//
// With two or three edits, it starts a word and has at most one among its first six symbols, or else it ends a word
// and has at most one among its last six.
// A variation of a brand, such as one with a word left out, has none. Each edit still has to be paid for with evidence.
const (
	minWordEdit = 4
	minOneEdit  = 6
	minTwoEdits = 8
	minAllEdits = 13
	// endLength is the number of first and last symbols in the table.
	endLength = 6
)

// target is one form of a pattern.
type target struct {
	symbols []symbol
	summary
	edits int8
	// gap is the pattern's. Only the symbols before it are looked for at first.
	gap int8
}

// summary is a pattern's index, with as much of it as the first bound on a span needs.
type summary struct {
	pattern int32
	// prior is the evidence that it has with no gain and no edit.
	prior model.Bits
	// suffixStarts is the set of the first letters of its brand's suffixes.
	suffixStarts uint32
}

// formPair holds the two forms of some letters.
type formPair struct {
	plain, contracted form
	targets           [2]target
}

// fill returns the plain form, and the contracted one if that differs.
func (f *formPair) fill(letters []look.Letter) (plain, contracted *form) {
	f.plain.fill(letters)
	if f.contracted.contract(&f.plain, letters) {
		return &f.plain, &f.contracted
	}
	return &f.plain, nil
}

// targetsOf returns the targets of a pattern, whose symbols are the pair's own until its next use.
func (f *formPair) targetsOf(p *pattern) []target {
	plain, contracted := f.fill(p.letters)
	targets := f.targets[:0]
	targets = append(targets, target{symbols: plain.symbols, edits: p.edits(plain), gap: int8(p.gap)})
	// What is left of "aaaa" would be in every name.
	if contracted != nil && p.gap == 0 && len(contracted.symbols) >= max(minWordEdit-1, len(p.letters)/2) {
		targets = append(targets, target{symbols: contracted.symbols, edits: p.edits(contracted)})
	}
	return targets
}

func (p *pattern) edits(f *form) int8 {
	switch length := len(f.symbols); {
	case length < minWordEdit, p.variation != AsItIs:
		return 0
	case length < minTwoEdits:
		return 1
	case length < minAllEdits:
		return 2
	}
	return maxTypos
}

// span is a stretch of a name's letters that may stand for a pattern.
type span struct {
	summary
	first, end int32
	// The letters from gapFirst up to gapEnd are an added word.
	gapFirst, gapEnd int32
	// isEdited is false if it has the very symbols of the pattern.
	isEdited bool
}

// addSpans adds the spans of a target that start at one symbol of a form, and have up to some edits.
func (s *Scanner) addSpans(t *target, f *form, start int, most int8) {
	if t.gap > 0 {
		s.addGappedSpans(t, f, start)
		return
	}
	if most == 0 {
		if bytes.HasPrefix(f.symbols[start:], t.symbols) {
			s.addSpan(t, f, start, start+len(t.symbols), 0)
		}
		return
	}
	ends := s.near.ends(t.symbols, start, start, most)
	for rest := ends[most] &^ 1; rest != 0; rest &= rest - 1 {
		length := bits.TrailingZeros64(rest)
		edits := 0
		for ends[edits]>>length&1 == 0 {
			edits++
		}
		s.addSpan(t, f, start, start+length, edits)
	}
}

func (s *Scanner) addSpan(t *target, f *form, start, end, edits int) {
	if s.isNearEnough(t, f, start, end, edits) {
		found := span{summary: t.summary, first: f.places[start].first, end: f.places[end-1].end, isEdited: edits > 0}
		s.spans = append(s.spans, found)
	}
}

func (s *Scanner) isNearEnough(t *target, f *form, start, end, edits int) bool {
	startsWord, endsWord := f.places[start].parted, f.places[end].parted
	switch length := len(t.symbols); {
	case end > s.suffixAt: // the suffix can complete a brand, as in "zorvan.ex", but only as it is
		return edits == 0 && end == len(f.symbols) && startsWord
	case length == minLetters:
		return startsWord || endsWord
	case length < minOneEdit:
		return edits == 0 || startsWord && endsWord
	case edits < 2 || startsWord && s.near.ends(t.symbols[:endLength], start, start, 1)[1] != 0:
		return true
	case !endsWord:
		return false
	}
	from := max(end-endLength-1, start)
	return s.near.ends(t.symbols[len(t.symbols)-endLength:], from, end-endLength+1, 1)[1]>>(end-from)&1 != 0
}

// addGappedSpans adds the spans that have the target's two words as they are, with another between them.
func (s *Scanner) addGappedSpans(t *target, f *form, start int) {
	const minAdded, maxAdded = 2, 10
	before, after := t.symbols[:t.gap], t.symbols[t.gap:]
	labels := f.symbols[:s.suffixAt]
	if !bytes.HasPrefix(labels[start:], before) {
		return
	}
	gap := start + len(before)
	for at := gap + minAdded; at <= min(gap+maxAdded, len(labels)); at++ {
		if bytes.HasPrefix(labels[at:], after) {
			found := span{summary: t.summary, first: f.places[start].first, end: f.places[at+len(after)-1].end}
			found.gapFirst, found.gapEnd = f.places[gap-1].end, f.places[at].first
			s.spans = append(s.spans, found)
		}
	}
}

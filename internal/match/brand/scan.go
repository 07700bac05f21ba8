package brand

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/ensscan/ensscan/internal/model"
)

// Hit is a brand inside a name.
type Hit struct {
	Brand     int
	Variation Variation
	// Start and End are the source bytes that stand for the brand.
	Start, End int
	// WholeLabel is true if those are one label with no separator in it.
	WholeLabel bool
	Edits      []Edit
	// Evidence is how much likelier the name is as an imitation of the brand than as an ordinary name.
	Evidence model.Bits
	// Signs are what the evidence was worked out from.
	Signs Signs

	// label is the offset of the label that it starts in.
	label int32
}

// Danger is the evidence without what counts against a disguise. That is rare among imitations, but shows intent.
func (h *Hit) Danger() model.Bits {
	return h.Evidence - h.Signs[HasDisguise]*learned.Corrections[HasDisguise]/model.Bit
}

// Unbounded is an amount of work that no name reaches.
const Unbounded = math.MaxInt32

// spanWork is what a span counts for, where trying a brand at one place counts for one.
const spanWork = 16

// Scanner searches one name at a time. It keeps its buffers, and is not safe for concurrent use.
type Scanner struct {
	set  *Set
	text *Text
	// exhaustive turns every shortcut off, for the test that holds the two ways equal.
	exhaustive  bool
	work, limit int

	forms formPair
	// suffixAt is the index of the suffix's first symbol in the form that is being searched.
	suffixAt int
	// symbols is the set of those that a span of the key in hand could have.
	symbols uint32
	near    nearness
	tried   [32]uint64
	spans   []span

	// closed is the name's suffix or TLD if that counts against a hit. It does from the offset registeredAt on.
	closed       string
	registeredAt int

	reading model.Reading
	bounded []boundedSpan
	aligner aligner
}

// boundedSpan is a span with what the model says of its place, and the most evidence that it can have.
type boundedSpan struct {
	span
	brand      int32
	gain, most model.Bits
}

// Scan appends the hits that have at least some evidence. A brand has at most two in each label: its best as the whole
// label, and its best otherwise. Scan also returns the work that it did, and gives up once that is past a limit.
func (s *Scanner) Scan(dst []Hit, set *Set, text *Text, least model.Bits, limit int) ([]Hit, int) {
	s.set, s.text, s.work, s.limit = set, text, 0, limit
	s.spans = s.spans[:0]
	plain, contracted := s.forms.fill(text.letters)
	s.findSpans(plain)
	if contracted != nil {
		s.findSpans(contracted)
	}
	s.work += spanWork * len(s.spans)
	if len(s.spans) == 0 || s.work > limit {
		return dst, s.work
	}
	s.reading.Read(set.model, &set.weights.Habits, text.written)
	s.findClosed()
	s.boundSpans(least)
	given, first := len(dst), len(dst)
	for i := range s.bounded {
		b := &s.bounded[i]
		if i > 0 && b.brand != s.bounded[i-1].brand {
			first = len(dst)
		}
		dst = s.keepBest(dst, first, b, least)
	}
	return dst[:given+len(withoutEchoes(dst[given:]))], s.work
}

// withoutEchoes drops each hit that takes a typo to find a brand inside a label which is a better hit as a whole,
// as "orvanex" is in "zorvanex".
func withoutEchoes(hits []Hit) []Hit {
	if len(hits) < 2 {
		return hits
	}
	type label struct {
		brand int
		start int32
	}
	whole := map[label]model.Bits{}
	for _, h := range hits {
		if h.WholeLabel {
			whole[label{h.Brand, h.label}] = h.Evidence
		}
	}
	return slices.DeleteFunc(hits, func(h Hit) bool {
		asWhole, ok := whole[label{h.Brand, h.label}]
		hasTypo := h.Signs[HasTypoAsWord]+h.Signs[HasTypoInside] > 0
		return ok && asWhole >= h.Evidence && (hasTypo || h.Variation != AsItIs && !h.WholeLabel)
	})
}

func (s *Scanner) findSpans(text *form) {
	s.near.reset(text.symbols)
	s.suffixAt = s.symbolsBeforeSuffix(text)
	if !s.exhaustive {
		s.search(text)
		return
	}
	for i := range s.set.targets {
		for start := range s.suffixAt {
			s.addSpans(&s.set.targets[i], text, start, s.set.targets[i].edits)
		}
	}
}

func (s *Scanner) symbolsBeforeSuffix(f *form) int {
	return sort.Search(len(f.symbols), func(i int) bool {
		return s.text.letters[f.places[i].first].Start >= s.text.suffixAt
	})
}

// boundSpans lists each span that could have enough evidence, once. They are by brand, the most promising first.
func (s *Scanner) boundSpans(least model.Bits) {
	s.bounded = s.bounded[:0]
	for _, found := range s.spans {
		if !s.exhaustive && s.isHopeless(&found, least) {
			continue
		}
		b := boundedSpan{span: found, brand: s.set.patterns[found.pattern].brand, gain: s.gain(&found)}
		b.most = s.set.bounds.most(b.gain+b.prior, found.isEdited)
		if b.most >= least || s.exhaustive {
			s.bounded = append(s.bounded, b)
		}
	}
	slices.SortFunc(s.bounded, func(a, b boundedSpan) int {
		if a.brand != b.brand || a.most != b.most {
			return cmp.Or(cmp.Compare(a.brand, b.brand), cmp.Compare(b.most, a.most))
		}
		byPlace := cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.end, b.end))
		return cmp.Or(cmp.Compare(a.pattern, b.pattern), byPlace)
	})
	s.bounded = slices.Compact(s.bounded)
}

// isHopeless is a first bound, which most spans fail. It reads nothing of the brand, as that is seldom in the cache.
func (s *Scanner) isHopeless(found *span, least model.Bits) bool {
	t := s.text
	start, end := t.writtenOf(found)
	maySpellSuffix := symbolSet(t.written[end:min(end+2, len(t.written))])&found.suffixStarts != 0
	return !maySpellSuffix && s.set.bounds.most(s.reading.Gain(start, end)+found.prior, found.isEdited) < least
}

// keepBest weighs a span, and adds it to its brand's hits, which start at an index, unless one like it is better.
func (s *Scanner) keepBest(hits []Hit, first int, b *boundedSpan, least model.Bits) []Hit {
	label, isWhole := s.labelOf(&b.span)
	at := slices.IndexFunc(hits[first:], func(h Hit) bool { return h.label == label && h.WholeLabel == isWhole })
	if at >= 0 {
		least = hits[first+at].Evidence + 1
	}
	if b.most < least && !s.exhaustive {
		return hits
	}
	hit, ok := s.weigh(b, isWhole, least)
	hit.label = label
	switch {
	case !ok:
	case at >= 0:
		hits[first+at] = hit
	default:
		hits = append(hits, hit)
	}
	return hits
}

// labelOf returns the offset of the label that a span starts in, and whether the span is all of it and only letters.
// A long label counts as several, which keeps the work linear.
func (s *Scanner) labelOf(found *span) (offset int32, isWhole bool) {
	const stretch = 256
	letters := s.text.letters
	first := found.first
	for first%stretch != 0 && letters[first-1].Shape != '.' {
		first--
	}
	startsLabel := found.first == 0 || letters[found.first-1].Shape == '.'
	endsLabel := int(found.end) == len(letters) || letters[found.end].Shape == '.'
	isWhole = startsLabel && endsLabel
	for i := found.first; i < found.end && isWhole; i++ {
		isWhole = symbolOf(letters[i].Shape) != 0
	}
	return letters[first].Start, isWhole
}

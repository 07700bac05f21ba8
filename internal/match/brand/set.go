package brand

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/words"
)

// Brand is a text to look for.
type Brand struct {
	// Letters are its letters. Separators among them mark its words.
	Letters []look.Letter
	// Suffix is the public suffix of the brand's own name, or empty.
	Suffix string
}

// The lengths of a brand that is looked for inside names, in letters. Others match only as whole labels.
const (
	minLetters = 2
	maxLetters = 48
)

// Variation is how a pattern departs from its brand before any edit.
type Variation uint8

// The variations.
const (
	AsItIs       Variation = iota
	WordDropped            // "brightwallet" for "mybrightwallet"
	WordsSwapped           // "harborbright" for "brightharbor"
	WordAdded              // "bright-new-harbor" for "brightharbor"
)

// pattern is a brand's letters, or a variation of them.
type pattern struct {
	brand     int32
	variation Variation
	letters   []look.Letter
	suffix    string
	// joins has a bit for each letter that starts a word, where a separator is no edit.
	joins uint64
	// gap is the number of letters before an added word, or zero.
	gap int
	// bits is the surprise of its text, misspeltBits the most for a misspelling, and handicap the cost of its variation.
	bits, misspeltBits, handicap float32
}

// maxTypos is how many edits, other than disguises, a pattern may have: 1 from four letters on, 2 from seven, and 3 from
// ten, or 1 for a variation. Each still has to be paid for with evidence.
func (p *pattern) maxTypos() int {
	switch {
	case len(p.letters) < minEnds:
		return 0
	case p.variation != AsItIs:
		return 1
	}
	return min((len(p.letters)-1)/3, 3)
}

// Set is brands, compiled. It is safe for concurrent use.
type Set struct {
	patterns []pattern
	filter   filter
	lures    *lures
}

// Compile makes the set of some brands, whose letters it takes over. A hit names its brand by its index here.
func Compile(brands []Brand, extraLures []string) *Set {
	s := &Set{patterns: make([]pattern, 0, len(brands)+len(brands)/2), lures: newLures(extraLures)}
	for i, b := range brands {
		s.add(int32(i), b)
	}
	for i := range s.patterns {
		s.patterns[i].weigh(s.lures)
	}
	s.filter.build(s.patterns)
	return s
}

func (s *Set) add(index int32, b Brand) {
	letters := b.Letters[:0]
	ends := make([]int, 0, 8) // of its words
	for _, letter := range b.Letters {
		if symbolOf(letter.Shape) != 0 {
			letters = append(letters, letter)
		} else if len(letters) > 0 && !slices.Contains(ends, len(letters)) {
			ends = append(ends, len(letters))
		}
	}
	if len(letters) < minLetters || len(letters) > maxLetters {
		return
	}
	if len(ends) == 0 && len(letters) >= minVaried {
		ends = words.Split(ends, appendText(make([]byte, 0, maxLetters), letters))
	} else if !slices.Contains(ends, len(letters)) {
		ends = append(ends, len(letters))
	}
	var joins uint64
	for _, end := range ends {
		joins |= 1 << end
	}
	s.patterns = append(s.patterns, pattern{brand: index, letters: letters, suffix: b.Suffix, joins: joins})
	for variation, varied := range variations(letters, ends) {
		s.patterns = append(s.patterns, pattern{brand: index, variation: variation, letters: varied, suffix: b.Suffix})
	}
	if hasTwoWords(ends) {
		gapped := pattern{brand: index, variation: WordAdded, letters: letters, suffix: b.Suffix, joins: joins}
		gapped.gap = ends[0]
		s.patterns = append(s.patterns, gapped)
	}
}

// hasTwoWords reports a brand whose two words are each long enough to be known apart.
func hasTwoWords(ends []int) bool {
	const minWord = 4
	return len(ends) == 2 && min(ends[0], ends[1]-ends[0]) >= minWord
}

// minVaried is the fewest letters of a brand that has variations. Those of a shorter one are other people's names.
const minVaried = 8

// minKept is the share of a brand's letters that has to be left when a word is dropped:
// "brightharbor" still names Bright Harbor Bank, and "brightbank" does not.
const minKept = 0.63

// variations yields a brand of several words with one dropped, and one of two words with them swapped.
func variations(letters []look.Letter, ends []int) iter.Seq2[Variation, []look.Letter] {
	return func(yield func(Variation, []look.Letter) bool) {
		if hasTwoWords(ends) {
			yield(WordsSwapped, slices.Concat(letters[ends[0]:], letters[:ends[0]]))
		}
		if len(ends) < 2 {
			return
		}
		start := 0
		for _, end := range ends {
			kept := len(letters) - (end - start)
			if kept >= minVaried-1 && float64(kept) >= minKept*float64(len(letters)) &&
				!yield(WordDropped, slices.Concat(letters[:start], letters[end:])) {
				return
			}
			start = end
		}
	}
}

// appendText appends letters as package words reads them. A Han or Hangul character says as much as two letters.
func appendText(dst []byte, letters []look.Letter) []byte {
	const firstIdeographic = 0x2E80
	for i := range letters {
		switch shape := letters[i].Shape; {
		case shape < utf8.RuneSelf:
			dst = append(dst, byte(shape))
		case shape < firstIdeographic:
			dst = append(dst, '?')
		default:
			dst = append(dst, '?', '?')
		}
	}
	return dst
}

// Hit is a brand inside a name.
type Hit struct {
	Brand     int
	Variation Variation
	// Start and End are the source bytes that stand for the brand.
	Start, End int
	// WholeLabel is true if those are one label with no separator that the brand lacks.
	WholeLabel bool
	Edits      []Edit
	// Lure is the source bytes of the word beside it, or empty.
	Lure look.Range
	// Evidence is how far past the least that makes a hit the evidence goes, in bits.
	Evidence float64
}

// Scope is the part of a name to search, in source bytes.
type Scope struct {
	// A brand has to start before End. Suffix is the name's public suffix, which starts at SuffixAt.
	End, SuffixAt int
	Suffix        string
}

// Scanner searches one name at a time. It keeps its buffers, and is not safe for concurrent use.
type Scanner struct {
	set               *Set
	letters           []look.Letter
	plain, contracted form
	bestCase          bestCase
	near              nearness
	candidates        []candidate
	limit             int
	aligner           aligner
	text              []byte
}

// Unbounded is a number of candidates that no name reaches.
const Unbounded = math.MaxInt32

// Load runs the filter on a name's letters, and reports whether any brand comes near.
func (s *Scanner) Load(set *Set, letters []look.Letter) bool {
	return s.LoadUpTo(set, letters, Unbounded) > 0
}

// LoadUpTo is Load, but returns the number of candidates, and stops soon after that passes a limit.
func (s *Scanner) LoadUpTo(set *Set, letters []look.Letter, limit int) int {
	s.set, s.letters, s.limit = set, letters, limit
	s.candidates = s.candidates[:0]
	s.plain.fill(letters)
	s.bestCase = bestCaseOf(&s.plain, letters, set.lures)
	s.search(&s.plain)
	if s.contracted.contract(&s.plain, letters) {
		s.search(&s.contracted)
	}
	return len(s.candidates)
}

// Hits yields the hits in the name that was loaded. A brand can have several, which may overlap.
func (s *Scanner) Hits(scope Scope) iter.Seq[Hit] {
	return func(yield func(Hit) bool) {
		slices.SortFunc(s.candidates, func(a, b candidate) int {
			if a.pattern != b.pattern {
				return int(a.pattern - b.pattern)
			}
			return cmp.Or(int(a.start-b.start), int(a.end-b.end))
		})
		candidates := slices.Compact(s.candidates)
		for i, c := range candidates {
			// A loose candidate sorts before the exact one inside it, which it would only find again.
			if c.loose && s.holdsSpelled(c, candidates[i+1:min(i+4, len(candidates))]) {
				continue
			}
			if hit, ok := s.examine(c, scope); ok && !yield(hit) {
				return
			}
		}
	}
}

func (s *Scanner) holdsSpelled(outer candidate, next []candidate) bool {
	return slices.ContainsFunc(next, func(c candidate) bool {
		return c.pattern == outer.pattern && c.end <= outer.end && !c.loose &&
			s.isSpelled(&s.set.patterns[c.pattern], int(c.start), int(c.end))
	})
}

// HasHit reports whether Hits would yield any.
func (s *Scanner) HasHit(scope Scope) bool {
	for range s.Hits(scope) {
		return true
	}
	return false
}

func (s *Scanner) examine(c candidate, scope Scope) (Hit, bool) {
	if int(s.letters[s.plain.at[c.start]].Start) >= scope.End {
		return Hit{}, false
	}
	p := &s.set.patterns[c.pattern]
	if a, ok := s.aligner.alignExact(p, s.letters, &s.plain, c); ok {
		return s.judge(p, &a, scope)
	}
	before, after := s.plain.edges[c.start], s.plain.edges[c.end]
	if c.loose {
		before, after = clean|labelEdge, clean|labelEdge
	}
	most := p.misspeltBits
	if !c.loose && s.bestCase.disguiseBits == 0 {
		s.text = s.appendSymbols(s.text[:0], int(c.start), int(c.end))
		most = min(most, textBits(s.text))
	}
	limit := most - p.handicap + s.bestCase.around(before, after) - bitsNeeded
	if s.isFollowedBy(int(c.end), p.suffix) > 0 && int(c.end) < s.bestCase.tldAt { // which is not in the best case
		limit += bitsEdge + bitsStrongLure
	}
	if !c.loose && before&after&labelEdge != 0 && p.takesAnyTypo() {
		limit = max(limit, costs[Replaced]+costFirstLetter)
	}
	if limit < costs[Lookalike] && s.bestCase.disguiseBits == 0 {
		return Hit{}, false
	}
	a, ok := s.aligner.align(p, s.letters, &s.plain, c, limit)
	if !ok {
		return Hit{}, false
	}
	return s.judge(p, &a, scope)
}

package brand

import (
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/words"
)

// All constants here are in bits. They were tuned on half of the brands of the reported phishing names;
// docs/protection.md gives both halves.

// bitsNeeded is the least evidence for a hit. Text of 24 bits has about one chance in a million to be in a name,
// which has a dozen places for it.
const bitsNeeded = 24

// What each edit costs: about log₂ of the number of spellings that such an edit gives a brand.
var costs = [...]float32{
	Disguised: 0,
	Digit:     1.5,
	Lookalike: 2.5,
	Between:   0.7, // each letter of a word that is put in
	Doubled:   3,
	Thickened: 4.5,
	Undoubled: 3,
	Swapped:   4,
	Omitted:   5,
	Slipped:   6,
	Inserted:  6.5,
	Replaced:  8.5,
}

const (
	costFirstLetter float32 = 3 // more for a typo there, where readers look and honest names differ
	costSplit       float32 = 3 // a separator inside a word
	costVisible     float32 = 6 // times how visible a disguise is, from 0 to 1
	costVariation   float32 = 6 // a word dropped or moved
)

// What surrounds a brand adds to the evidence.
const (
	bitsEdge       = 3 // each clean edge
	bitsWholeLabel = 3 // more if nothing else is in the label
	bitsAlone      = 4 // or if it is a word of its own, and the rest of the label is no ordinary words
	bitsWeakLure   = 5
	bitsStrongLure = 9
	bitsOwnSuffix  = 6 // the name is under the brand's suffix, and that is not one of the few that most names have
	bitsDisguise   = 8 // honest names seldom have a digit or a foreign letter inside a word
	// A misspelling can be more surprising than its brand: by bitsOddSpelling, or if it stands
	// alone and makes a word into none, as "harrbor" does, by up to bitsBrokenWord.
	bitsBrokenWord  = 10
	bitsOddSpelling = 3
	// bitsAnyJoin is how much likelier any letters are found together than apart, without a word across them.
	bitsAnyJoin = 3
	// bitsLureBrand is the most for a brand that is itself a lure, such as "mail", which is in names of every kind.
	bitsLureBrand = 6
)

var lureBits = [...]float32{weakLure: bitsWeakLure, strongLure: bitsStrongLure}

// The letter model is of English words, and coined names are neither as likely as it finds "mentance", nor as
// unlikely as it finds "kqzx". So their surprise is kept within these bounds, for each letter.
const (
	leastBitsEachLetter = 3.4
	mostBitsEachLetter  = 3.8
)

// coinedBits is the surprise of text that is no ordinary words.
func coinedBits(text []byte) float32 {
	length := float32(len(text))
	return min(max(words.LetterBits(text), leastBitsEachLetter*length), mostBitsEachLetter*length)
}

// textBits is the surprise of a brand, or of what stands for one.
func textBits(text []byte) float32 { return min(words.Bits(text), coinedBits(text)) }

// weigh sets the surprise of a pattern, and the most that a misspelling of it can have.
func (p *pattern) weigh(l *lures) {
	text := appendText(make([]byte, 0, 2*maxLetters), p.letters)
	p.bits = textBits(text)
	p.misspeltBits = min(coinedBits(text)+bitsOddSpelling, p.bits+bitsBrokenWord)
	for i, c := range text {
		text[i] = asciiSymbols[c]
	}
	if l.is(text) {
		p.bits, p.misspeltBits = bitsLureBrand, bitsLureBrand
	}
	if p.variation != AsItIs {
		p.handicap = costVariation
	}
}

// takesAnyTypo reports a brand so long that a label one edit from it, under its own suffix, is a hit
// whatever the edit, unless that label is ordinary words.
func (p *pattern) takesAnyTypo() bool { return len(p.letters) >= windowLength && p.variation == AsItIs }

// mostBits returns the most surprise that a misspelling of the pattern counts for.
func (p *pattern) mostBits(standsAlone bool) float32 {
	if standsAlone {
		return p.misspeltBits
	}
	return min(p.misspeltBits, p.bits+bitsOddSpelling)
}

// isFollowedBy returns where a suffix such as "co.uk" ends, if the symbols from an index on spell it as a word.
func (s *Scanner) isFollowedBy(at int, suffix string) int {
	text := &s.plain
	end := at
	for i := range len(suffix) {
		if suffix[i] == '.' {
			continue
		}
		if suffix[i] >= utf8.RuneSelf || end == len(text.symbols) || text.symbols[end] != asciiSymbols[suffix[i]] {
			return 0
		}
		end++
	}
	if end == at || text.edges[end]&mayEnd == 0 {
		return 0
	}
	return end
}

// reach returns the nearest edges of a kind at or outside some symbols, no further than a brand's length away.
func (f *form) reach(start, end int, kind edge) (int, int) {
	for limit := start - maxLetters; start > limit && f.edges[start]&kind == 0; {
		start--
	}
	for limit := end + maxLetters; end < limit && f.edges[end]&kind == 0; {
		end++
	}
	return start, end
}

// source returns the source bytes of some symbols, or the empty range before them.
func (s *Scanner) source(start, end int) look.Range {
	if start == end && start > 0 {
		at := s.letters[s.plain.at[start-1]].End
		return look.Range{Start: at, End: at}
	}
	from := s.letters[s.plain.at[start]].Start
	if start == end {
		return look.Range{Start: from, End: from}
	}
	return look.Range{Start: from, End: s.letters[s.plain.at[end-1]].End}
}

// judge weighs an alignment, and makes a hit of it if the evidence is enough.
func (s *Scanner) judge(p *pattern, a *alignment, scope Scope) (Hit, bool) {
	text := &s.plain
	place := s.source(a.start, a.end)
	var typos, digits, splits int
	var disguised, respelled bool
	for _, st := range a.steps {
		if st.change.IsTypo() {
			typos++
		}
		if st.change == Digit {
			digits++
		}
		respelled = respelled || st.change >= Lookalike && st.change != Between
		disguised = disguised || s.isDisguise(st, a)
	}
	for _, e := range text.edges[a.start+1 : a.end] {
		if e&separated != 0 {
			splits++
		}
	}
	// The suffix can complete a brand, as in "zorvan.ex", but only as it is.
	intoSuffix := int(place.End) > scope.SuffixAt
	if typos > p.maxTypos() || int(place.Start) >= scope.End ||
		intoSuffix && (respelled || a.end < len(text.symbols)) {
		return Hit{}, false
	}

	around, found := s.surroundings(p, a, scope)
	evidence := around - a.cost
	if disguised && s.bestCase.disguiseBits > 0 && 2*digits <= len(p.letters) {
		evidence += bitsDisguise
	}
	evidence -= p.handicap
	most := p.bits
	if respelled {
		most = p.mostBits(text.edges[a.start]&mayStart != 0 && text.edges[a.end]&mayEnd != 0)
	}
	wholeLabel := splits == 0 && text.edges[a.start]&text.edges[a.end]&labelEdge != 0
	besideOwn := p.suffix == "" || p.suffix == scope.Suffix
	nearMiss := wholeLabel && typos == 1 && besideOwn && p.takesAnyTypo()
	if evidence+most < bitsNeeded && !nearMiss {
		return Hit{}, false
	}
	evidence += min(most, s.surpriseInPlace(p, a))
	if nearMiss && !s.isOrdinary(a.start, a.end) {
		evidence = max(evidence, bitsNeeded)
	}
	if evidence < bitsNeeded {
		return Hit{}, false
	}

	hit := Hit{
		Brand:      int(p.brand),
		Variation:  p.variation,
		Start:      int(place.Start),
		End:        int(place.End),
		WholeLabel: wholeLabel,
		Edits:      s.edits(p, a),
		Evidence:   float64(evidence - bitsNeeded),
	}
	if found.strength != noLure {
		hit.Lure = s.source(found.start, found.end)
	}
	return hit, true
}

// isDisguise reports a step that no honest spelling explains. A digit at an end may be a number, as in "web3",
// and a letter of another script may be part of a word of that script.
func (s *Scanner) isDisguise(st step, a *alignment) bool {
	switch st.change {
	case Digit:
		inside := st.symbol > a.start && st.symbol+1 < a.end
		shape := s.letters[s.plain.at[st.symbol]].Shape
		return inside || shape == '0' || shape == '1'
	case Disguised:
		letter := &s.letters[s.plain.at[st.symbol]]
		return letter.Written != letter.Shape && s.hasASCIILetter(a)
	}
	return false
}

func (s *Scanner) hasASCIILetter(a *alignment) bool {
	return slices.ContainsFunc(s.plain.at[a.start:a.end], func(at int32) bool {
		return s.letters[at].Written >= 'a' && s.letters[at].Written <= 'z'
	})
}

// surroundings returns the evidence of what is around an alignment, and the lure among it.
func (s *Scanner) surroundings(p *pattern, a *alignment, scope Scope) (bits float32, found lure) {
	text := &s.plain
	suffixAt := len(text.symbols)
	for suffixAt > a.end && int(s.letters[text.at[suffixAt-1]].Start) >= scope.SuffixAt {
		suffixAt--
	}
	labelStart, labelEnd := text.reach(a.start, a.end, labelEdge)

	// A lure counts in the brand's label and after it. Before it, "login." is anyone's subdomain.
	found = s.set.lures.strongest(text, a.end, min(suffixAt, a.end+maxLetters))
	if found.strength == weakLure && found.start >= labelEnd {
		found = lure{}
	}
	if before := s.set.lures.strongest(text, labelStart, a.start); before.strength > found.strength {
		found = before
	}
	endsWord := text.edges[a.end]&mayEnd != 0 || found.strength != noLure && found.start == a.end
	if end := s.isFollowedBy(a.end, p.suffix); end > 0 && end <= suffixAt {
		found = lure{strongLure, a.end, end}
		endsWord = true
	}
	startsWord := text.edges[a.start]&mayStart != 0 || found.strength != noLure && found.end == a.start

	if startsWord {
		bits += bitsEdge
	}
	if endsWord {
		bits += bitsEdge
	}
	if startsWord && endsWord {
		bits += lureBits[found.strength]
	} else {
		bits += lureBits[found.strength] / 2 // "pearlharbor-login" is about another name
	}
	switch {
	case a.start == labelStart && a.end == labelEnd:
		bits += bitsWholeLabel
		if a.end == suffixAt {
			bits += s.suffixBits(p, scope, suffixAt)
		}
	case text.edges[a.start]&text.edges[a.end]&clean != 0 && !s.isOrdinary(labelStart, a.start) && !s.isOrdinary(a.end, labelEnd):
		bits += bitsAlone
	}
	return bits, found
}

func isCommonSuffix(s string) bool { return s == "com" || s == "net" || s == "org" || s == "eth" }

// suffixBits returns the evidence of the suffix that a whole label is under.
func (s *Scanner) suffixBits(p *pattern, scope Scope, suffixAt int) float32 {
	switch {
	case isCommonSuffix(scope.Suffix):
		return 0
	case scope.Suffix == p.suffix:
		return bitsOwnSuffix
	case len(scope.Suffix) > 4 && s.set.lures.is(s.plain.symbols[suffixAt:]): // such as "support"
		return bitsWeakLure
	}
	return 0
}

func (s *Scanner) appendSymbols(dst []byte, start, end int) []byte {
	for _, at := range s.plain.at[start:end] {
		dst = appendText(dst, s.letters[at:at+1])
	}
	return dst
}

// isOrdinary reports symbols that are ordinary words, and not a lure.
func (s *Scanner) isOrdinary(start, end int) bool {
	const minWord = 3
	if end-start < minWord || s.set.lures.is(s.plain.symbols[start:end]) {
		return false
	}
	s.text = s.appendSymbols(s.text[:0], start, end)
	return len(words.Split(make([]int, 0, 8), s.text)) > 0
}

// surpriseInPlace returns the bits that the aligned text adds to the word that it is in. They are few if it
// reads as other words: "harbor" adds little to "ing" in "harboring", and "arbor" is no misspelling of it.
func (s *Scanner) surpriseInPlace(p *pattern, a *alignment) float32 {
	const context = 12 // letters on each side, as long as nearly any word
	start, end := s.plain.reach(a.start, a.end, clean)
	s.text = s.appendSymbols(s.text[:0], max(start, a.start-context), a.start)
	before := len(s.text)
	for _, st := range a.steps {
		if st.change == Digit { // it has its own evidence
			s.text = appendText(s.text, p.letters[st.letter:][:1])
		} else if st.change != Between {
			s.text = s.appendSymbols(s.text, st.symbol, st.symbol+st.symbols)
		}
	}
	after := len(s.text)
	s.text = s.appendSymbols(s.text, a.end, min(end, a.end+context))
	own := s.text[before:after]
	if len(own) == len(s.text) {
		return textBits(own)
	}
	apart := words.Bits(s.text[:before]) + words.Bits(own) + words.Bits(s.text[after:])
	return textBits(own) - max(apart-words.Bits(s.text)-bitsAnyJoin, 0)
}

// edits lists the steps that change anything, and the separators that split a word.
func (s *Scanner) edits(p *pattern, a *alignment) []Edit {
	var list []Edit
	for _, st := range a.steps {
		var own look.Range
		if st.letters == 0 {
			own.Start, own.End = p.letters[st.letter-1].End, p.letters[st.letter-1].End
		} else {
			own.Start = p.letters[st.letter].Start
			own.End = max(p.letters[st.letter+st.letters-1].End, p.letters[st.letter].End)
		}
		if st.symbols > 0 && st.symbol > a.start && s.plain.edges[st.symbol]&separated != 0 {
			between := look.Range{
				Start: s.source(st.symbol, st.symbol).Start,
				End:   s.source(st.symbol, st.symbol+1).Start,
			}
			if between.Start < between.End {
				list = append(list, Edit{Split, look.Range{Start: own.Start, End: own.Start}, between})
			}
		}
		if last := len(list) - 1; st.change == Between && last >= 0 && list[last].Change == Between {
			list[last].Name.End = s.source(st.symbol, st.symbol+1).End
		} else if st.change != unchanged {
			list = append(list, Edit{st.change, own, s.source(st.symbol, st.symbol+st.symbols)})
		}
	}
	return list
}

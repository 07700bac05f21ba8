package brand

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// The lengths of a brand that is looked for inside names, in letters. Others match only as whole labels.
const (
	minLetters = 2
	maxLetters = 48
)

// Variation is how a pattern departs from its brand before any edit. The examples are of Bright Harbor Bank.
type Variation uint8

// The variations.
const (
	AsItIs        Variation = iota
	EndDropped              // "brightharbor"
	StartDropped            // "brightwallet", of mybrightwallet
	MiddleDropped           // "bankamerica", of Bank of America
	Fragment                // "bright" or "harborbank", which leave out more than a minor word
	WordsSwapped            // "harborbright", of a brand of two words
	WordAdded               // "bright-new-harbor", likewise
	NoVowels                // "brghthrbrbnk"
	// Variations is their number.
	Variations
)

// pattern is a brand's letters, or a variation of them.
type pattern struct {
	brand     int32
	variation Variation
	letters   []look.Letter
	// joins has a bit for each letter that starts a word.
	joins uint64
	// gap is the number of letters before an added word, or zero.
	gap int
}

// word is the letters between two separators of a brand.
type word = []look.Letter

// spokenSigns has the words that a sign in a brand is read as.
var spokenSigns = map[rune][]string{'&': {"and"}, '+': {"and", "plus"}, '@': {"at"}}

// wordsOf returns a brand's words, and then the same with its signs read out in each way, if it has any.
func wordsOf(letters []look.Letter) [][]word {
	const mostWays = 2
	var all [][]word
	for way := -1; way < mostWays; way++ {
		words, spoke := splitWords(letters, way)
		if way < 0 || spoke {
			all = append(all, words)
		}
	}
	return all
}

// splitWords parts letters at separators. A sign that has a way to be read with the given index becomes a word.
func splitWords(letters []look.Letter, way int) (words []word, spoke bool) {
	start := 0
	for i := 0; i <= len(letters); i++ {
		if i < len(letters) && symbolOf(letters[i].Shape) != 0 {
			continue
		}
		if start < i {
			words = append(words, letters[start:i])
		}
		start = i + 1
		if i == len(letters) || way < 0 || way >= len(spokenSigns[letters[i].Shape]) {
			continue
		}
		spoken := appendStandingFor(nil, spokenSigns[letters[i].Shape][way], letters[i])
		words, spoke = append(words, spoken), true
	}
	return words, spoke
}

// patternMaker makes the patterns of brands.
type patternMaker struct {
	model    *model.Model
	patterns []pattern
	brand    int32
	text     Text
}

// addLabel adds the patterns of a brand, by the first reading of its label.
func (m *patternMaker) addLabel(label *name.Name) {
	for t := range m.text.Readings(label) {
		m.addLetters(t.letters)
		if spelledOut := withUmlautsSpelledOut(t.letters, label.Folded()); len(spelledOut) > len(t.letters) {
			m.add(AsItIs, wordsOf(spelledOut)[0])
		}
		break
	}
}

// spelledOut has what is written for a letter where only ASCII will do, other than its bare shape.
var spelledOut = map[string]string{"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "ß": "ss"}

func withUmlautsSpelledOut(letters []look.Letter, source string) []look.Letter {
	if text.IsASCII(source) {
		return letters
	}
	var all []look.Letter
	for i, l := range letters {
		spelling, ok := spelledOut[strings.ToLower(source[l.Start:l.End])]
		switch {
		case !ok:
			all = append(all, l)
		case i == 0 || letters[i-1].Start != l.Start:
			all = appendStandingFor(all, spelling, l)
		}
	}
	return all
}

// appendStandingFor appends the letters of an ASCII text, each with the source bytes of another.
func appendStandingFor(dst []look.Letter, s string, source look.Letter) []look.Letter {
	for _, c := range s {
		dst = append(dst, look.Letter{Shape: c, Written: c, Weight: 1, Start: source.Start, End: source.End})
	}
	return dst
}

func (m *patternMaker) addLetters(letters []look.Letter) {
	ways := wordsOf(letters)
	words := ways[0]
	isOneWord := len(words) == 1
	if isOneWord {
		words = m.splitCompound(words[0])
	}
	isAdded := m.add(AsItIs, words)
	for _, spoken := range ways[1:] {
		m.add(AsItIs, spoken)
	}
	if !isAdded {
		return
	}
	m.addShortened(words, !isOneWord)
	const minSwapped = 4 // a shorter word is not known apart from the other
	if len(words) == 2 && min(len(words[0]), len(words[1])) >= minSwapped {
		m.add(WordsSwapped, []word{words[1], words[0]})
		m.add(WordAdded, words)
		m.patterns[len(m.patterns)-1].gap = len(words[0])
	}
	m.addWithoutVowels(slices.Concat(words...))
}

// add reports whether the words are of a length to look for.
func (m *patternMaker) add(variation Variation, words []word) bool {
	p := pattern{brand: m.brand, variation: variation}
	if length := countLetters(words); length < minLetters || length > maxLetters {
		return false
	}
	p.letters = slices.Concat(words...)
	at := 0
	for _, w := range words {
		p.joins |= 1 << at
		at += len(w)
	}
	m.patterns = append(m.patterns, p)
	return true
}

func countLetters(words []word) (count int) {
	for _, w := range words {
		count += len(w)
	}
	return count
}

// shapesOf returns letters as text.
func shapesOf(letters []look.Letter) string {
	shapes := make([]byte, 0, len(letters))
	for i := range letters {
		shapes = utf8.AppendRune(shapes, letters[i].Shape)
	}
	return string(shapes)
}

// splitCompound returns the words of a long brand that is written as one, if the model knows it as a few words.
func (m *patternMaker) splitCompound(whole word) []word {
	const minCompound, minWord, minFirstWord, mostWords = 8, 3, 2, 4
	shapes := shapesOf(whole)
	if len(whole) < minCompound || len(whole) > maxLetters || len(shapes) != len(whole) {
		return []word{whole}
	}
	var words []word
	start := 0
	for _, end := range m.model.Split(shapes) {
		if end-start < minFirstWord || start > 0 && end-start < minWord || len(words) == mostWords {
			return []word{whole}
		}
		words, start = append(words, whole[start:end]), end
	}
	return words
}

// addShortened adds the brand with some words left out. Only words that were written apart may be left alone.
func (m *patternMaker) addShortened(words []word, writtenApart bool) {
	// With minKept of its letters "brightharbor" still names Bright Harbor Bank, and "brightbank" does not.
	const minKept, minShortened, minFragment = 0.63, 7, 5
	total := countLetters(words)
	add := func(variation Variation, kept []word) {
		switch length := countLetters(kept); {
		case length >= minShortened && float64(length) >= minKept*float64(total):
			m.add(variation, kept)
		case length >= minFragment && writtenApart && variation != MiddleDropped:
			m.add(Fragment, kept)
		}
	}
	for i := 1; i < len(words); i++ {
		add(EndDropped, words[:i])
		add(StartDropped, words[i:])
		if i+1 < len(words) {
			add(MiddleDropped, slices.Concat(words[:i], words[i+1:]))
		}
	}
}

func (m *patternMaker) addWithoutVowels(letters word) {
	const minConsonants, minDropped = 5, 2
	isVowel := func(l look.Letter) bool { return strings.ContainsRune("aeiou", l.Shape) }
	consonants := slices.DeleteFunc(slices.Clone(letters[1:]), isVowel)
	if kept := 1 + len(consonants); kept >= minConsonants && len(letters)-kept >= minDropped {
		m.add(NoVowels, []word{slices.Concat(letters[:1], consonants)})
	}
}

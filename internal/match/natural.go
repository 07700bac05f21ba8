package match

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/words"
	"github.com/ensscan/ensscan/scripts"
)

// naturalness is the evidence in a name's own text that it is an original.
type naturalness struct {
	oddities     Oddities
	plausibility float64
	// counted and weighed say which of the two have been worked out.
	counted, weighed bool
	// imitators is set if they were counted in another set.
	imitators *int
}

// Oddities count what an original seldom has, the most telling first.
type Oddities [3]int

const (
	hidden = iota
	mixedLabels
	nonASCII
)

// Compare is negative if o is the less odd. With slices.Compare, both arrays would move to the heap.
func (o Oddities) Compare(other Oddities) int {
	for i := range o {
		if o[i] != other[i] {
			return o[i] - other[i]
		}
	}
	return 0
}

// Oddities returns the name's oddities.
func (k *Known) Oddities() Oddities {
	o, n := &k.natural.oddities, k.Ranked()
	if k.natural.counted {
		return *o
	}
	k.natural.counted = true
	if n.Decoded() != nil {
		o[hidden]++
	}
	if look.IsASCIIShapes(n.Folded()) {
		return *o
	}
	for _, label := range n.Labels() {
		o.count(n.Folded()[label.Start:label.End])
	}
	return *o
}

func (o *Oddities) count(label string) {
	const joiner = 0x200D
	if !text.IsASCII(label) && scripts.Resolved(label).IsEmpty() {
		o[mixedLabels]++
	}
	for _, r := range text.All(label) {
		switch {
		case ucd.Of(r).Invisible() && r != joiner || ucd.Blank(r):
			o[hidden]++
		case r >= utf8.RuneSelf:
			o[nonASCII]++
		}
	}
}

// The evidence that a name is an original, in bits: each doubles the odds.
const (
	// imitatedBits is for the first name that imitates it, and again for each doubling of their number.
	imitatedBits = 12
	wordBits     = 14
	// wordsBits is for several words. Most misspellings can be cut into some, so it is less.
	wordsBits = 5
	// oddBits is against each mark of a look-alike spelling, and capitalBits against each capital.
	oddBits     = 8
	capitalBits = 8
)

// A name is clearly well known from this many imitators, or this place in a list.
const (
	wellKnownImitators = 4
	wellKnownRank      = 100_000
)

// imitators counts the registered names that are this one in disguise: "Shop", "sh0p" and "shóp" for "shop".
// They all share its key, so every look-up that finds it counts the same.
func (k *Known) imitators() int {
	if k.natural.imitators != nil {
		return *k.natural.imitators
	}
	plain := k.Ranked().Folded()
	if !look.IsASCIIShapes(plain) {
		return 0
	}
	if k.set.imitators == nil {
		k.set.countImitators()
	}
	return k.set.imitators[plain]
}

func (s *KnownSet) countImitators() {
	s.imitators = map[string]int{}
	for _, k := range s.all {
		if k.Listing != nil || k.Lapsed() {
			continue
		}
		plain := undisguised(k.Name.Folded())
		key, isASCII := look.ASCIIKey(plain)
		// Right-to-left text can read as a plain name and yet have its key in another order.
		if isASCII && plain != k.Name.Folded() && slices.Contains(k.searchKeys(), key) {
			s.imitators[plain]++
		}
	}
}

// undisguised reads a name as plain letters, with a 0 or 1 beside a letter as o or l.
func undisguised(name string) string {
	const maxName = 256
	if len(name) > maxName {
		return name
	}
	if !look.IsASCIIShapes(name) {
		var steps look.Table
		shapes := make([]rune, 0, 32)
		for _, letter := range steps.AppendLetters(nil, look.AppendGlyphs(nil, name, 0), look.Reading{}) {
			if letter.Shape != ' ' {
				shapes = append(shapes, letter.Shape)
			}
		}
		name = string(shapes)
	}
	// Of "o0o" and "l00" nobody can say whether letters or digits are meant.
	first, _, _ := strings.Cut(name, ".")
	if !strings.ContainsAny(name, "01") || strings.Trim(first, "0123456789oilx") == "" {
		return name
	}
	plain := []byte(name)
	for i, c := range plain {
		if (c == '0' || c == '1') && oddAt(string(plain), i) && !strings.HasPrefix(name[i:], "0x") {
			plain[i] = "ol"[c-'0']
		}
	}
	return string(plain)
}

// Plausibility weighs, in bits, how many names imitate this one, whether its labels are words, and how its letters
// follow each other.
func (k *Known) Plausibility() float64 {
	if k.natural.weighed {
		return k.natural.plausibility
	}
	n := k.Ranked()
	bits := imitatedBits * math.Log2(1+float64(k.imitators()))
	for _, at := range n.Labels() {
		label := strings.TrimPrefix(n.Folded()[at.Start:at.End], "0x")
		for part := range strings.SplitSeq(label, "-") {
			bits += wordliness(part)
		}
	}
	k.natural.plausibility, k.natural.weighed = bits, true
	return bits
}

func wordliness(part string) (bits float64) {
	for i := range len(part) {
		if part[i] >= 'A' && part[i] <= 'Z' {
			bits -= capitalBits
		} else if oddAt(part, i) {
			bits -= oddBits
		}
	}
	part = strings.Map(lowerASCII, part)
	switch {
	case words.Is(part) || strings.Trim(part, "0123456789") == "":
		// Of two words or numbers, the letters do not make either the original.
		return bits + wordBits - typicalLetterBits*float64(len(part)+1)
	case len(words.Split(make([]int, 0, 8), part)) > 0:
		bits += wordsBits
	}
	return bits - float64(words.WordBits(part))
}

// typicalLetterBits is the letter model's mean over ordinary words.
const typicalLetterBits = 3.3

func lowerASCII(r rune) rune {
	if r >= 'A' && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}

// oddAt reports the marks of a look-alike spelling in ASCII: a digit beside a
// letter, a doubled i or v, or an l with no vowel beside it.
func oddAt(label string, i int) bool {
	at := func(i int) byte {
		if i < 0 || i >= len(label) {
			return 0
		}
		return label[i]
	}
	letter := func(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
	before, after := at(i-1), at(i+1)
	switch c := label[i]; c {
	case '0', '1':
		return letter(before) || letter(after)
	case 'i', 'v':
		return before == c
	case 'l':
		return letter(after) && !strings.ContainsAny(string([]byte{before, after}), "aeiouyl")
	}
	return false
}

// IsWellKnown reports a name that is high in its list, or that many imitate.
func (k *Known) IsWellKnown() bool {
	return k.Entry.Rank > 0 && k.Entry.Rank <= wellKnownRank || k.imitators() >= wellKnownImitators
}

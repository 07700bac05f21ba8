package match

import (
	"iter"
	"math"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/words"
)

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
	// decidingBits is the least lead that names an original.
	decidingBits = 6
)

// A name is clearly well known from this many imitators, or this place in a list.
const (
	wellKnownImitators = 4
	wellKnownRank      = 100_000
)

// Census counts, among the names that share some keys, how many are each plain name in disguise.
// "Shop", "sh0p" and "shóp" imitate "shop", and say nothing for "shap". It is not safe for concurrent use.
type Census struct {
	// Names yields those that are registered and not protected. It is used once, and only if a count is needed.
	Names  iter.Seq[*confusables.Name]
	counts map[string]int
}

func (c *Census) imitators(name *confusables.Name) int {
	if c == nil || !look.IsASCIIShapes(name.Shown()) {
		return 0
	}
	if c.counts == nil {
		c.counts = map[string]int{}
		for other := range c.Names {
			if plain := undisguised(other.Shown()); plain != other.Shown() {
				c.counts[plain]++
			}
		}
	}
	return c.counts[name.Shown()]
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
	if first, _, _ := strings.Cut(
		name,
		".",
	); !strings.ContainsAny(name, "01") ||
		strings.Trim(first, "0123456789oilx") == "" {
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

// plausibility weighs how many names imitate a name, whether its labels are words, and how its letters follow each other.
func plausibility(known Known) float64 {
	bits := imitatedBits * math.Log2(1+float64(known.Census.imitators(known.Name)))
	for _, label := range known.Name.Labels() {
		label = strings.TrimPrefix(label, "0x")
		for part := range strings.SplitSeq(label, "-") {
			bits += wordliness(part)
		}
	}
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
	case words.Is(part) || strings.Trim(part, "0123456789") == "": // of two words or numbers, the letters do not make either the original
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

func isWellKnown(known Known) bool {
	rank := known.Entry.Rank
	return rank > 0 && rank <= wellKnownRank || known.Census.imitators(known.Name) >= wellKnownImitators
}

// isWordAt reports whether a difference lies in an ordinary word: a label, or a part of one between hyphens.
func isWordAt(name string, at confusables.Piece) bool {
	const minWord = 3
	start := strings.LastIndexAny(name[:at.Start], ".-") + 1
	end := len(name)
	if length := strings.IndexAny(name[at.End:], ".-"); length >= 0 {
		end = at.End + length
	}
	return end-start >= minWord && words.Is(name[start:end])
}

// Settle marks a match between two registered names of which neither is shown to be the original.
// That accuses neither: each is allowed, or if one would be blocked, both are reviewed.
func (m *Match) Settle(own, known *Rank) {
	if !own.ties(known) {
		return
	}
	m.Undecided = true
	if m.Verdict == Block {
		m.Verdict = Review
	} else {
		m.Verdict = Allow
	}
}

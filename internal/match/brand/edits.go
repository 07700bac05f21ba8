package brand

import (
	"iter"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
)

// Change is a kind of edit.
type Change uint8

// The changes. Those from Doubled on are typos.
const (
	unchanged Change = iota
	Between          // a word between two of the brand's
	Disguised        // a character outside ASCII, for the letter that it passes for
	Parted           // a separator between two of the brand's words
	Split            // a separator inside a word
	Dotted           // a dot anywhere
	Digit            // 0 for o, 4 for a, $ for s
	Lookalike        // l for i, rn for m
	Doubled
	Repeated // a third or later of one letter
	Undoubled
	Plural // an s that is added to a word, or taken off it
	Swapped
	Thickened // a stroke more, where it hardly shows: an added l, i or r, or m for n and back
	Omitted
	Slipped // a keyboard neighbour, another vowel, or a letter of like shape or sound
	Inserted
	Replaced
	// Changes is their number.
	Changes
)

// IsTypo reports an edit that changes the spelling, and not only how it is drawn.
func (c Change) IsTypo() bool { return c >= Doubled }

// IsAddition reports a word or a separator that is put between a brand's letters.
func (c Change) IsAddition() bool { return c == Between || c == Parted || c == Split || c == Dotted }

// IsDisguise reports a letter that is drawn otherwise.
func (c Change) IsDisguise() bool { return c == Disguised || c == Digit || c == Lookalike }

// Edit is one difference between a brand and a name.
type Edit struct {
	Change Change
	// Brand and Name are source bytes.
	Brand, Name look.Range
}

// digitsFor lists the digits that stand for each letter.
var digitsFor = [...]string{
	'a': "4", 'b': "68", 'e': "3", 'g': "69", 'i': "1", 'l': "1", 'o': "0", 'q': "9", 's': "5$", 't': "7", 'z': "2",
}

// slips lists the letters that each is mistyped or misread as: its neighbours on a QWERTY keyboard, then the others.
var slips = [...]string{
	'a': "qwsz" + "eiou", 'b': "vghn" + "dp", 'c': "xdfv" + "ekos", 'd': "serfcx" + "b", 'e': "wsdr" + "aciou",
	'f': "drtgvc", 'g': "ftyhbv" + "j", 'h': "gyujnb", 'i': "ujko" + "aey", 'j': "huikmn" + "gl", 'k': "jiolm" + "c",
	'l': "kop" + "jt", 'm': "njk", 'n': "bhjm" + "ru", 'o': "iklp" + "aceu", 'p': "ol" + "bq", 'q': "wa" + "kp",
	'r': "edft" + "n", 's': "awedxz" + "c", 't': "rfgy" + "l", 'u': "yhji" + "aenov", 'v': "cfgb" + "uwy",
	'w': "qase" + "uv", 'x': "zsdc" + "k", 'y': "tghu" + "iv", 'z': "asx",
}

func lists(table []string, letter, other rune) bool {
	return int(letter) < len(table) && other < utf8.RuneSelf && strings.IndexByte(table[letter], byte(other)) >= 0
}

// replacement returns what it is to write one shape for another.
func replacement(brand, name rune) Change {
	if brand|name < utf8.RuneSelf {
		return asciiReplacements()[brand][name]
	}
	return Replaced
}

// asciiReplacements is a table, since the alignment asks for every pair of letters.
var asciiReplacements = sync.OnceValue(func() *[utf8.RuneSelf][utf8.RuneSelf]Change {
	var table [utf8.RuneSelf][utf8.RuneSelf]Change
	for brand := range rune(utf8.RuneSelf) {
		for name := range rune(utf8.RuneSelf) {
			table[brand][name] = asciiReplacement(brand, name)
		}
	}
	return &table
})

func asciiReplacement(brand, name rune) Change {
	switch {
	case brand == name:
		return unchanged
	case lists(digitsFor[:], brand, name):
		return Digit
	case symbolOf(brand) == symbolOf(name) && (brand == '$' || strings.ContainsRune("ilogq", name)):
		return Lookalike
	case brand == 'n' && name == 'm', brand == 'm' && name == 'n':
		return Thickened
	case lists(slips[:], brand, name):
		return Slipped
	}
	return Replaced
}

// endsWord reports the place after a word's last letter.
func (p *pattern) endsWord(at int) bool { return at == len(p.letters) || at > 0 && p.joins>>at&1 != 0 }

// omission returns what it is to leave out a letter.
func (p *pattern) omission(at int) Change {
	switch shape := p.letters[at].Shape; {
	case at > 0 && p.letters[at-1].Shape == shape:
		return Undoubled
	case shape == 's' && p.endsWord(at+1):
		return Plural
	}
	return Omitted
}

// insertion returns what it is to add a shape before a letter. isThird says that two more of it come just before.
func (p *pattern) insertion(at int, shape rune, isThird bool) Change {
	isInside := at > 0 && at < len(p.letters)
	switch {
	case shape == '.':
		return Dotted
	case symbolOf(shape) == 0 && p.endsWord(at):
		return Parted
	case symbolOf(shape) == 0:
		return Split
	case at > 0 && p.letters[at-1].Shape == shape && isThird:
		return Repeated
	case at > 0 && p.letters[at-1].Shape == shape:
		return Doubled
	case shape == 's' && p.endsWord(at):
		return Plural
	case isInside && (shape == 'l' || shape == 'i' || shape == 'r'):
		return Thickened
	}
	return Inserted
}

// alphabet is what a typo is made with.
const alphabet = "abcdefghijklmnopqrstuvwxyz0123456789"

// chances counts the single edits of each kind that could be made to a pattern.
func (p *pattern) chances() (counts [Changes]int) {
	for i := range p.letters {
		shape := p.letters[i].Shape
		counts[p.omission(i)]++
		counts[Disguised]++
		counts[Lookalike] += len(sequencesFor(shape))
		for _, other := range alphabet {
			counts[replacement(shape, other)]++
			counts[p.insertion(i+1, other, false)]++
		}
		if i > 0 {
			counts[Swapped]++
			counts[Dotted]++
			counts[p.insertion(i, '-', false)]++
		}
	}
	return counts
}

// sequences lists the runs of letters that pass for one.
var sequences = [...][]string{'a': {"ci"}, 'd': {"cl", "c1"}, 'g': {"cj"}, 'm': {"rn", "nn", "rri"}, 'w': {"vv"}}

func sequencesFor(shape rune) []string {
	if int(shape) >= len(sequences) {
		return nil
	}
	return sequences[shape]
}

// Typos yields each text that one likely edit makes of a label. Some may be repeated.
func Typos(label string) iter.Seq[string] {
	return func(yield func(string) bool) {
		runes := []rune(label)
		more := true
		for i, r := range runes {
			put := func(text string, replaced int) {
				more = more && yield(string(runes[:i])+text+string(runes[i+replaced:]))
			}
			put("", 1)
			put(string(r), 0)
			if i+1 < len(runes) {
				put(string(runes[i+1])+string(r), 2)
				put(string(r)+"-", 1)
			}
			for _, other := range alphabet {
				if change := replacement(r, other); change != unchanged && change != Replaced {
					put(string(other), 1)
					put(string(r)+string(other), 1)
				}
			}
			for _, sequence := range sequencesFor(r) {
				put(sequence, 1)
			}
		}
	}
}

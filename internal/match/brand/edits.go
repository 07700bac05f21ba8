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

// The changes. Those from Doubled on are typos, of which a brand may have only a few.
const (
	unchanged Change = iota
	Disguised        // a character outside ASCII, for the letter that it passes for
	Digit            // 0 for o, 4 for a
	Lookalike        // l for i, rn for m
	Split            // a separator inside a word
	Between          // a letter of a word between two of the brand's
	Doubled
	Undoubled
	Swapped
	Thickened // a stroke more, where it hardly shows: an added l, i or r, or m for n and back
	Omitted
	Slipped // a keyboard neighbour, another vowel, or a letter of like shape or sound
	Inserted
	Replaced
)

// IsTypo reports an edit that changes the spelling, and not only how it is drawn.
func (c Change) IsTypo() bool { return c >= Doubled }

// Edit is one difference between a brand and a name.
type Edit struct {
	Change Change
	// Brand and Name are source bytes.
	Brand, Name look.Range
}

// digitsFor lists the digits that stand for each letter.
var digitsFor = [...]string{
	'a': "4", 'b': "68", 'e': "3", 'g': "69", 'i': "1", 'l': "1", 'o': "0", 'q': "9", 's': "5", 't': "7", 'z': "2",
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
	switch {
	case brand == name:
		return unchanged
	case lists(digitsFor[:], brand, name):
		return Digit
	case symbolOf(brand) == symbolOf(name) && name < utf8.RuneSelf && (name == 'i' || name == 'l' || name == 'o' || name == 'g' || name == 'q'):
		return Lookalike
	case brand == 'n' && name == 'm', brand == 'm' && name == 'n':
		return Thickened
	case lists(slips[:], brand, name):
		return Slipped
	}
	return Replaced
}

// asciiReplacements is replacement as a table, since the alignment asks for every pair of letters.
var asciiReplacements = sync.OnceValue(func() *[utf8.RuneSelf][utf8.RuneSelf]Change {
	var table [utf8.RuneSelf][utf8.RuneSelf]Change
	for brand := range rune(utf8.RuneSelf) {
		for name := range rune(utf8.RuneSelf) {
			table[brand][name] = replacement(brand, name)
		}
	}
	return &table
})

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
			for _, other := range "abcdefghijklmnopqrstuvwxyz0123456789" {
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

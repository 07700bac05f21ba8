package look

import (
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// Version has to rise whenever a name gets other keys, so that stored indexes rebuild. A test holds it to that.
const Version = 2

const (
	kashida         = 0x640 // it stretches the line between two Arabic letters
	firstScriptMark = 0x370 // the marks below it belong to no script
	zwj             = 0x200D
	vs16            = 0xFE0F
	blackFlag       = 0x1F3F4 // tags after it make a region's flag
)

// asciiKeys is what each ASCII shape adds to a key. It merges i, l and 1, and o and 0, and spells m, w and d as the
// pairs that they resemble.
var asciiKeys = [256][2]byte{
	'$': {'$'}, '-': {'-'}, '.': {'.'}, '_': {'_'},
	'0': {'o'}, '1': {'l'}, '2': {'2'}, '3': {'3'}, '4': {'4'},
	'5': {'5'}, '6': {'6'}, '7': {'7'}, '8': {'8'}, '9': {'9'},
	'a': {'a'}, 'b': {'b'}, 'c': {'c'}, 'd': {'c', 'l'}, 'e': {'e'}, 'f': {'f'}, 'g': {'g'},
	'h': {'h'}, 'i': {'l'}, 'j': {'j'}, 'k': {'k'}, 'l': {'l'}, 'm': {'n', 'n'}, 'n': {'n'},
	'o': {'o'}, 'p': {'p'}, 'q': {'q'}, 'r': {'r'}, 's': {'s'}, 't': {'t'}, 'u': {'u'},
	'v': {'v'}, 'w': {'v', 'v'}, 'x': {'x'}, 'y': {'y'}, 'z': {'z'},
}

// isASCIIShape reports the ASCII characters of names, none of which has a built-in step.
func isASCIIShape(r rune) bool { return r < utf8.RuneSelf && asciiKeys[byte(r)][0] != 0 }

// appendASCIIKey appends the key of an ASCII shape.
func appendASCIIKey(key []byte, shape byte) []byte {
	added := asciiKeys[shape]
	// An r before an n counts as an n, so that rn, nn and m meet, and bar and ban do not.
	if added[0] == 'n' {
		for i := len(key) - 1; i >= 0 && key[i] == 'r'; i-- {
			key[i] = 'n'
		}
	}
	// Appending both bytes and then cutting is faster than a branch on the second.
	length := len(key) + 1 + int(min(added[1], 1))
	return append(key, added[0], added[1])[:length]
}

// ASCIIKey is the fast path of [Table.FirstKey] for a table with no custom pairs.
// It succeeds if s holds only ASCII shapes, which have one reading.
func ASCIIKey[T string | []byte](s T) (uint64, bool) {
	key := make([]byte, 0, 128)
	for i := range len(s) {
		if asciiKeys[s[i]][0] == 0 {
			return 0, false
		}
		key = appendASCIIKey(key, s[i])
	}
	return xxhash.Sum64(key), true
}

// isSilent reports a shape that keys leave out. The alignment decides whether it may differ.
func isSilent(r rune) bool {
	if r < utf8.RuneSelf {
		return r <= ' ' || r == 0x7F
	}
	p := ucd.Of(r)
	return p.IsMark() || p.Invisible() || ucd.Blank(r) || r == kashida ||
		p.IsEmoji() && (isSkinTone(r) || isVariantSign(r))
}

func isRegional(r rune) bool { return r >= 0x1F1E6 && r <= 0x1F1FF }
func isSkinTone(r rune) bool { return r >= 0x1F3FB && r <= 0x1F3FF }
func isTag(r rune) bool      { return r >= 0xE0020 && r <= 0xE007F }

// isVariantSign reports the gender signs and hair styles that a joiner adds to a person.
func isVariantSign(r rune) bool { return r == 0x2640 || r == 0x2642 || r >= 0x1F9B0 && r <= 0x1F9B3 }

// IsASCIIShapes reports text of only small ASCII letters, digits and name punctuation, which is its own shapes.
func IsASCIIShapes(s string) bool {
	for i := range len(s) {
		if asciiKeys[s[i]][0] == 0 {
			return false
		}
	}
	return true
}

// Package keyrule says what a shape adds to a key. Package look makes keys by it,
// and the generator links twins by it, so the two cannot disagree on which texts meet.
package keyrule

import (
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// Kashida stretches the line between two Arabic letters.
const Kashida = 0x640

// asciiKeys is what each ASCII shape adds to a key. It merges i, l and 1, o and 0, and s and $, and spells m, w and d
// as the pairs that they resemble.
var asciiKeys = [256][2]byte{
	'$': {'s'}, '-': {'-'}, '.': {'.'}, '_': {'_'},
	'0': {'o'}, '1': {'l'}, '2': {'2'}, '3': {'3'}, '4': {'4'},
	'5': {'5'}, '6': {'6'}, '7': {'7'}, '8': {'8'}, '9': {'9'},
	'a': {'a'}, 'b': {'b'}, 'c': {'c'}, 'd': {'c', 'l'}, 'e': {'e'}, 'f': {'f'}, 'g': {'g'},
	'h': {'h'}, 'i': {'l'}, 'j': {'j'}, 'k': {'k'}, 'l': {'l'}, 'm': {'n', 'n'}, 'n': {'n'},
	'o': {'o'}, 'p': {'p'}, 'q': {'q'}, 'r': {'r'}, 's': {'s'}, 't': {'t'}, 'u': {'u'},
	'v': {'v'}, 'w': {'v', 'v'}, 'x': {'x'}, 'y': {'y'}, 'z': {'z'},
}

// IsASCIIShape reports the ASCII characters of names, none of which has a built-in step.
func IsASCIIShape(r rune) bool { return r < utf8.RuneSelf && asciiKeys[byte(r)][0] != 0 }

// AppendASCII is Append for an ASCII shape.
func AppendASCII(key []byte, shape byte) []byte {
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

// Append appends what a shape adds to the text of a key.
func Append(key []byte, shape rune) []byte {
	switch {
	case IsASCIIShape(shape):
		return AppendASCII(key, byte(shape))
	case IsSilent(shape):
		return key
	}
	return text.Append(key, shape)
}

// IsSilent reports a shape that keys leave out. The alignment decides whether it may differ.
func IsSilent(r rune) bool {
	if r < utf8.RuneSelf {
		return r <= ' ' || r == 0x7F
	}
	p := ucd.Of(r)
	return p.IsMark() || p.Invisible() || ucd.Blank(r) || r == Kashida || IsSkinTone(r) || IsVariantSign(r)
}

// IsSkinTone reports the five emoji modifiers.
func IsSkinTone(r rune) bool { return r >= 0x1F3FB && r <= 0x1F3FF }

// IsVariantSign reports the gender signs and hair styles that a joiner adds to a person.
func IsVariantSign(r rune) bool { return r == 0x2640 || r == 0x2642 || r >= 0x1F9B0 && r <= 0x1F9B3 }

package ucd

import (
	"math/bits"
	"slices"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// The short names of the jamo, from which Hangul syllables are named (Unicode section 3.12).
var (
	jamoLeads = [...]string{
		"G", "GG", "N", "D", "DD", "R", "M", "B", "BB", "S",
		"SS", "", "J", "JJ", "C", "K", "T", "P", "H",
	}
	jamoVowels = [...]string{
		"A", "AE", "YA", "YAE", "EO", "E", "YEO", "YE", "O", "WA", "WAE",
		"OE", "YO", "U", "WEO", "WE", "WI", "YU", "EU", "YI", "I",
	}
	jamoTails = [...]string{
		"", "G", "GG", "GS", "N", "NJ", "NH", "D", "L", "LG", "LM", "LB", "LS", "LT",
		"LP", "LH", "M", "B", "BS", "S", "SS", "NG", "J", "C", "K", "T", "P", "H",
	}
)

// Name returns the Unicode name of r, or a label in angle brackets if it has none.
func Name(r rune) string { return string(appendName(make([]byte, 0, 64), r)) }

// Code returns r as "U+0430", or as "0xFF" for a byte that is not UTF-8.
func Code(r rune) string { return string(appendCode(make([]byte, 0, 8), r)) }

// Describe returns r as "U+0430 CYRILLIC SMALL LETTER A".
func Describe(r rune) string { return string(AppendDescription(make([]byte, 0, 80), r)) }

// AppendDescription is the append form of [Describe].
func AppendDescription(dst []byte, r rune) []byte {
	return appendName(append(appendCode(dst, r), ' '), r)
}

func appendCode(dst []byte, r rune) []byte {
	if text.Stray(r) {
		return appendHex(append(dst, "0x"...), r&0xFF, 2)
	}
	return appendHex(append(dst, "U+"...), r, 4)
}

func appendHex(dst []byte, r rune, width int) []byte {
	for shift := max(width, (bits.Len32(uint32(r))+3)/4)*4 - 4; shift >= 0; shift -= 4 {
		dst = append(dst, "0123456789ABCDEF"[r>>shift&15])
	}
	return dst
}

func appendName(dst []byte, r rune) []byte {
	if i, ok := slices.BinarySearch(named[:], r); ok {
		for _, w := range nameWords[nameStarts[i]:nameStarts[i+1]] {
			dst = append(append(dst, words[wordStarts[w]:wordStarts[w+1]]...), ' ')
		}
		return dst[:len(dst)-1]
	}
	switch category := Of(r).Category(); {
	case text.Stray(r):
		return append(dst, "<not UTF-8>"...)
	case r >= 0xAC00 && r <= 0xD7A3:
		s := r - 0xAC00
		return append(dst, "HANGUL SYLLABLE "+jamoLeads[s/588]+jamoVowels[s%588/28]+jamoTails[s%28]...)
	case category == Control:
		return append(dst, "<control>"...)
	case r >= 0xE000 && r <= 0xF8FF || r >= 0xF0000 && r&0xFFFF < 0xFFFE:
		return append(dst, "<private use>"...)
	case category == Unassigned:
		return append(dst, "<unassigned>"...)
	case r >= 0x17000 && r <= 0x18DFF:
		dst = append(dst, "TANGUT IDEOGRAPH-"...)
	case r >= 0xF900 && r <= 0xFAFF || r >= 0x2F800 && r <= 0x2FA1F:
		dst = append(dst, "CJK COMPATIBILITY IDEOGRAPH-"...)
	default:
		dst = append(dst, "CJK UNIFIED IDEOGRAPH-"...)
	}
	return appendHex(dst, r, 4)
}

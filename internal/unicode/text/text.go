// Package text walks strings that may not be valid UTF-8 without losing a byte.
package text

import (
	"iter"
	"unicode/utf8"
)

// A stray byte b decodes as the surrogate strayBase+b, which no valid text holds.
const strayBase = 0xDC00

// Decode returns the first character of the non-empty s and its size. A byte
// that is not UTF-8 comes back as a rune for which [Stray] reports true.
func Decode(s string) (rune, int) {
	b := s[0]
	switch {
	case b < utf8.RuneSelf:
		return rune(b), 1
	case b < 0xE0:
		if b >= 0xC2 && len(s) > 1 && s[1]&0xC0 == 0x80 {
			return rune(b&0x1F)<<6 | rune(s[1]&0x3F), 2
		}
	case b < 0xF0:
		if len(s) > 2 && s[1]&0xC0 == 0x80 && s[2]&0xC0 == 0x80 {
			r := rune(b&0x0F)<<12 | rune(s[1]&0x3F)<<6 | rune(s[2]&0x3F)
			if r >= 0x800 && r&0xF800 != 0xD800 {
				return r, 3
			}
		}
	case b < 0xF8:
		if len(s) > 3 && s[1]&0xC0 == 0x80 && s[2]&0xC0 == 0x80 && s[3]&0xC0 == 0x80 {
			r := rune(b&0x07)<<18 | rune(s[1]&0x3F)<<12 | rune(s[2]&0x3F)<<6 | rune(s[3]&0x3F)
			if r >= 0x10000 && r <= utf8.MaxRune {
				return r, 4
			}
		}
	}
	return strayBase + rune(b), 1
}

// Stray reports whether r stands for a byte that is not UTF-8. The byte is byte(r).
func Stray(r rune) bool { return r&^0x7F == strayBase+0x80 }

// Append is the inverse of [Decode].
func Append(dst []byte, r rune) []byte {
	if Stray(r) {
		return append(dst, byte(r))
	}
	return utf8.AppendRune(dst, r)
}

// Size returns the number of bytes that [Append] writes for r.
func Size(r rune) int { return max(utf8.RuneLen(r), 1) }

// All yields each character of s with its byte offset.
func All(s string) iter.Seq2[int, rune] {
	return func(yield func(int, rune) bool) {
		for i := 0; i < len(s); {
			r, size := Decode(s[i:])
			if !yield(i, r) {
				return
			}
			i += size
		}
	}
}

// Runes returns the characters of s.
func Runes(s string) []rune { return AppendRunes(make([]rune, 0, len(s)), s) }

// AppendRunes is the append form of [Runes].
func AppendRunes(dst []rune, s string) []rune {
	for _, r := range All(s) {
		dst = append(dst, r)
	}
	return dst
}

// String is the inverse of [Runes].
func String(runes []rune) string {
	out := make([]byte, 0, max(2*len(runes), 32))
	for _, r := range runes {
		out = Append(out, r)
	}
	return string(out)
}

// Word returns the first eight bytes of s, the first in the low bits.
func Word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// IsASCII reports whether every byte of s is below 0x80.
func IsASCII(s string) bool {
	var seen uint64
	for ; len(s) >= 8; s = s[8:] {
		seen |= Word(s)
	}
	for i := range len(s) {
		seen |= uint64(s[i])
	}
	return seen&0x8080808080808080 == 0
}

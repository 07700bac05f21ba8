package inspect

import (
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// extraVowelSign returns the offset of a second dependent vowel sign on one consonant, where either is a two-part
// sign, or -1. Such a sign is drawn on both sides of its consonant, so the parts pile up in the same pixels in several
// orders: Tamil கொ with another ா looks like கா with ொ. No word has that.
func extraVowelSign(label string) int {
	signs, twoPart := 0, false
	for i, r := range text.All(label) {
		p := ucd.Of(r)
		switch {
		case !p.IsMark() && !p.Invisible():
			signs, twoPart = 0, false
		case isVowelSign(r):
			signs++
			twoPart = twoPart || hasTwoParts(r)
			if signs > 1 && twoPart {
				return i
			}
		}
	}
	return -1
}

// isVowelSign goes by a mark's name. A length mark is the right-hand part of some two-part signs.
func isVowelSign(r rune) bool {
	const firstIndic = 0x900
	if r < firstIndic || !ucd.Of(r).IsMark() {
		return false
	}
	name := ucd.Name(r)
	return strings.Contains(name, " VOWEL SIGN ") || strings.HasSuffix(name, " LENGTH MARK")
}

// undecomposedTwoParts are Khmer's two-part signs, to which Unicode gives no decomposition.
const undecomposedTwoParts = "\u17BE\u17BF\u17C0\u17C4\u17C5"

func hasTwoParts(r rune) bool {
	return nf.Decomposes(r) || strings.ContainsRune(undecomposedTwoParts, r)
}

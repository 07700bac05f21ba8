// Package words says whether text is ordinary English words, and how surprising it is as part of a name.
//
// Surprise is in bits: text of n bits turns up by chance about once in 2ⁿ names.
package words

import (
	"math"
	"slices"
)

// arc is one letter out of a state of the word automaton. A state is a run of arcs, in the order of their letters.
//
//	bits 0-4   the letter, from a
//	bit  5     a word ends here
//	bit  6     it is the state's last arc
//	bits 7-31  the index of the next state, or zero if no word goes on
type arc uint32

func (a arc) letter() byte   { return 'a' + byte(a&31) }
func (a arc) endsWord() bool { return a>>5&1 != 0 }
func (a arc) isLast() bool   { return a>>6&1 != 0 }
func (a arc) next() int      { return int(a >> 7) }

// Text is small ASCII letters. Any other byte is in no word.
type Text interface{ ~string | ~[]byte }

// follow returns the arc with a letter from a state, or zero.
func follow(state int, letter byte) arc {
	for ; state != 0; state++ {
		a := arcs[state]
		if a.letter() == letter {
			return a
		}
		if a.isLast() || a.letter() > letter {
			break
		}
	}
	return 0
}

// Is reports whether s is one ordinary word. Names of people, places and firms are not.
func Is[T Text](s T) bool {
	a := arc(root << 7)
	for i := range len(s) {
		a = follow(a.next(), s[i])
	}
	return a.endsWord()
}

const (
	symbols = 27 // the letters, and the edge of a word
	// otherBits is the surprise of a byte that is no letter: about that of a letter drawn at random.
	otherBits = 4.7
)

func symbol(c byte) int {
	if c < 'a' || c > 'z' {
		return 0
	}
	return int(c-'a') + 1
}

// letterBits is the surprise of s[i] after the letters before it, back to start.
func letterBits[T Text](s T, start, i int) float32 {
	var context int
	for j := max(start, i-2); j < i; j++ {
		context = context*symbols + symbol(s[j])
	}
	if i == len(s) {
		return float32(letterCosts[context*symbols]) / 8
	}
	if symbol(s[i]) == 0 {
		return otherBits
	}
	return float32(letterCosts[context*symbols+symbol(s[i])]) / 8
}

// LetterBits is the surprise of s by the letter model alone, which knows each letter's chance after the two before it.
func LetterBits[T Text](s T) float32 {
	var bits float32
	for i := range len(s) {
		bits += letterBits(s, 0, i)
	}
	return bits
}

// WordBits is LetterBits for s as a whole word, with the surprise of its ending there.
func WordBits[T Text](s T) float32 { return LetterBits(s) + letterBits(s, 0, len(s)) }

// The surprise of a word. The list has no frequencies, so length stands in for rarity.
const (
	bitsEachWord   = 7.5
	bitsEachLetter = 1.1
	// bitsLooseLetter is for a letter in no word. Names are easier to say than random letters, of 4.7 bits.
	bitsLooseLetter = 3.8
)

// MaxText is the most letters that Bits and Split take. Longer text is cut to it.
const MaxText = 95

// Bits is the surprise of s under its likeliest reading as words and other letters:
// 14 for "harbor", and 27 for both "pearlharbor" and "zorvanex".
func Bits[T Text](s T) float32 {
	s = s[:min(len(s), MaxText)]
	var best [MaxText + 1]float32 // for each length of prefix
	for i := 1; i <= len(s); i++ {
		best[i] = math.MaxFloat32
	}
	for start := range len(s) {
		best[start+1] = min(best[start+1], best[start]+bitsLooseLetter)
		a := arc(root << 7)
		for i := start; i < len(s) && a.next() != 0; i++ {
			a = follow(a.next(), s[i])
			if a.endsWord() {
				best[i+1] = min(best[i+1], best[start]+bitsEachWord+bitsEachLetter*float32(i+1-start))
			}
		}
	}
	return best[len(s)]
}

// Split appends the offset at which each word of s ends, if s is ordinary words and nothing else.
// It takes the fewest words, and only the first may be of two letters, as in "mybrightwallet".
func Split[T Text](dst []int, s T) []int {
	if len(s) > MaxText {
		return dst
	}
	// For each length of prefix that is words: how many they are, and where the last starts.
	var count, from [MaxText + 1]uint8
	for start := range len(s) {
		if start > 0 && count[start] == 0 {
			continue
		}
		a := arc(root << 7)
		for i := start; i < len(s) && a.next() != 0; i++ {
			a = follow(a.next(), s[i])
			tooShort := start > 0 && i-start < 2
			if a.endsWord() && !tooShort && (count[i+1] == 0 || count[start]+1 < count[i+1]) {
				count[i+1] = count[start] + 1
				from[i+1] = uint8(start)
			}
		}
	}
	first := len(dst)
	for end := len(s); count[end] > 0; end = int(from[end]) {
		dst = append(dst, end)
	}
	slices.Reverse(dst[first:])
	return dst
}

// Package words says whether text is ordinary English words, and how surprising it is as part of a name.
//
// Surprise is in bits: text of n bits turns up by chance about once in 2ⁿ names.
package words

import "slices"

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

// letterBits is the surprise of s[i] after the letters before it, or that of the end.
func letterBits[T Text](s T, i int) float32 {
	var context int
	for j := max(0, i-2); j < i; j++ {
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

// WordBits is the surprise of s as a whole word, by each letter's chance after the two before it.
func WordBits[T Text](s T) float32 {
	var bits float32
	for i := range len(s) + 1 {
		bits += letterBits(s, i)
	}
	return bits
}

// MaxText is the most letters that Split takes.
const MaxText = 95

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

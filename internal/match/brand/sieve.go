package brand

import (
	"bytes"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
)

// Sieve rules out most brands for one name before they are compiled, which costs more than one name is worth.
//
// It holds the pairs of symbols that are next or next but one to each other in the name, in either order.
// A brand that is in the name has all its neighbouring pairs among them, less two for each typo.
type Sieve struct {
	pairs             [utf8.RuneSelf][2]uint64
	letters           []look.Letter
	plain, contracted form
}

// Add takes in one reading of the name.
func (s *Sieve) Add(letters []look.Letter) {
	s.plain.fill(letters)
	s.contracted.contract(&s.plain, letters)
	for _, symbols := range [...][]symbol{s.plain.symbols, s.contracted.symbols} {
		for i, a := range symbols {
			for _, b := range symbols[i+1 : min(i+3, len(symbols))] {
				if a|b < utf8.RuneSelf {
					s.pairs[a][b/64] |= 1 << (b % 64)
					s.pairs[b][a/64] |= 1 << (a % 64)
				}
			}
		}
	}
}

// Passes is false only if a label of ASCII shapes is neither in the name, nor looks like a label of it.
func (s *Sieve) Passes(label []byte) bool {
	s.letters = AppendASCII(s.letters[:0], label)
	s.plain.fill(s.letters)
	whole := pattern{letters: s.letters[:len(s.plain.symbols)]}
	passes := func(symbols []symbol) bool {
		found := 0
		for i := 1; i < len(symbols); i++ {
			found += int(s.pairs[symbols[i-1]][symbols[i]/64] >> (symbols[i] % 64) & 1)
		}
		needed := len(symbols) - 1 - 2*whole.maxTypos()
		if len(whole.letters) >= minVaried { // a variation keeps most letters, less a join and one typo
			needed = min(needed, int(minKept*float64(len(symbols)))-3)
		}
		return found >= needed
	}
	if passes(s.plain.symbols) {
		return true
	}
	// Look keys also merge runs of these letters that contract in different ways, as "mn" and "nm" do.
	for _, run := range [...]string{"mn", "nm", "rm", "nn", "vw", "wv"} {
		if bytes.Contains(label, []byte(run)) {
			return true
		}
	}
	return s.contracted.contract(&s.plain, s.letters) && passes(s.contracted.symbols)
}

package brand

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/ensscan/ensscan/internal/look"
)

// Sieve rules out most brands for one name before they are compiled, which costs more than one name is worth.
// It asks of each only what the filter does last: whether it is within its typos of some part of the name.
type Sieve struct {
	// names holds each form of each reading.
	names []*nearness

	brand             Set
	letters           []look.Letter
	plain, contracted form
}

// Add takes in one reading of the name.
func (s *Sieve) Add(letters []look.Letter) {
	for _, symbols := range s.forms(letters) {
		if symbols == nil {
			continue
		}
		n := new(nearness)
		n.reset(slices.Clone(symbols))
		s.names = append(s.names, n)
	}
}

// forms returns the plain and the contracted symbols of letters. The second is nil if it would be the same.
func (s *Sieve) forms(letters []look.Letter) [2][]symbol {
	s.plain.fill(letters)
	if !s.contracted.contract(&s.plain, letters) {
		return [2][]symbol{s.plain.symbols}
	}
	return [2][]symbol{s.plain.symbols, s.contracted.symbols}
}

// Passes is false only if a label of ASCII shapes is neither in the name, nor looks like a label of it.
func (s *Sieve) Passes(label []byte) bool {
	s.letters = AppendASCII(s.letters[:0], label)
	s.brand.patterns = s.brand.patterns[:0]
	s.brand.add(0, Brand{Letters: s.letters})
	for i := range s.brand.patterns {
		p := &s.brand.patterns[i]
		letters, typos := p.letters, p.maxTypos()
		if p.gap > 0 {
			letters, typos = letters[:p.gap], 0
		}
		if s.mayHold(letters, typos) {
			return true
		}
	}
	return len(s.brand.patterns) == 0 || s.mayShareKey(label)
}

func (s *Sieve) mayHold(letters []look.Letter, typos int) bool {
	for _, symbols := range s.forms(letters) {
		set := symbolSet(symbols)
		for _, name := range s.names {
			if symbols != nil && bits.OnesCount32(set&^name.set) <= typos && name.holds(symbols, typos) {
				return true
			}
		}
	}
	return false
}

// mayShareKey covers the runs that look keys merge, and that contract in different ways, as "mn" and "nm" do.
func (s *Sieve) mayShareKey(label []byte) bool {
	const merged = 1<<('m'&31) | 1<<('n'&31) | 1<<('r'&31) | 1<<('v'&31) | 1<<('w'&31)
	var set uint32
	for _, c := range label {
		set |= 1 << (asciiSymbols[c] & 31)
	}
	set &^= 1 // the bit of separators
	return set&merged != 0 && slices.ContainsFunc(s.names, func(name *nearness) bool {
		return set&^(name.set|merged) == 0 && hasMergedRun(label)
	})
}

func hasMergedRun(label []byte) bool {
	return slices.ContainsFunc(
		[]string{"mn", "nm", "rm", "nn", "vw", "wv"},
		func(run string) bool { return bytes.Contains(label, []byte(run)) },
	)
}

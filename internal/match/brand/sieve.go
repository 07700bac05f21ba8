package brand

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/look/keyrule"
)

// Sieve rules out most brands for one name before they are compiled, which costs more than one name is worth.
// It asks of each only whether one of its targets is within its edits of some part of the name.
type Sieve struct {
	// names holds each form of each reading.
	names []sievedName
	// keys holds the text of each reading's look key.
	keys [][]byte

	maker   patternMaker
	letters []look.Letter
	forms   formPair
	key     []byte
}

type sievedName struct {
	*nearness
	set uint32
}

// NewSieve returns one with no name yet.
func NewSieve(options Options) *Sieve { return &Sieve{maker: patternMaker{model: options.model()}} }

// Add takes in one reading of the name.
func (s *Sieve) Add(text *Text) {
	var key []byte
	for _, l := range text.letters {
		key = keyrule.Append(key, l.Shape)
	}
	s.keys = append(s.keys, key)
	plain, contracted := s.forms.fill(text.letters)
	for _, f := range []*form{plain, contracted} {
		if f != nil {
			n := sievedName{new(nearness), symbolSet(f.symbols)}
			n.reset(slices.Clone(f.symbols))
			s.names = append(s.names, n)
		}
	}
}

// Passes is false only if a label of ASCII shapes is neither in the name, nor looks like a label of it.
func (s *Sieve) Passes(label []byte) bool {
	s.letters = appendASCII(s.letters[:0], label)
	s.maker.patterns = s.maker.patterns[:0]
	s.maker.addLetters(s.letters)
	for i := range s.maker.patterns {
		for _, t := range s.forms.targetsOf(&s.maker.patterns[i]) {
			if s.mayHold(&t) {
				return true
			}
		}
	}
	return len(s.maker.patterns) == 0 || s.mayShareKey(label)
}

func (s *Sieve) mayHold(t *target) bool {
	// Each step takes as many starts as fit the window beside the target.
	const step = maxWindow - maxLetters - maxTypos
	symbols, set := t.symbols, symbolSet(t.symbols)
	if t.gap > 0 {
		symbols = symbols[:t.gap]
	}
	for _, n := range s.names {
		for first := 0; first < len(n.text) && bits.OnesCount32(set&^n.set) <= int(t.edits); first += step {
			if n.ends(symbols, first, min(first+step, len(n.text))-1, t.edits)[t.edits] != 0 {
				return true
			}
		}
	}
	return false
}

// mayShareKey covers look-alikes that are further apart than a span may be, as "clcl" and "dd" are.
func (s *Sieve) mayShareKey(label []byte) bool {
	s.key = s.key[:0]
	for _, c := range label {
		s.key = keyrule.Append(s.key, rune(c))
	}
	return slices.ContainsFunc(s.keys, func(key []byte) bool { return bytes.Contains(key, s.key) })
}

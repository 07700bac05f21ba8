// Package spoofer makes seeded names for the tests of the invariants.
package spoofer

import (
	"math/rand/v2"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// Spoofer makes seeded names from a few brands, so that many of them have to do with each other: by homoglyphs, typos,
// added words, subnames, case and Punycode.
type Spoofer struct {
	*rand.Rand
	// Suffixes are the endings to choose from, with "|" between them.
	Suffixes string
	// Brands are the texts to start from, likewise.
	Brands string
}

// New returns one for ENS names, or for DNS names.
func New(seed uint64, forDNS bool) *Spoofer {
	s := &Spoofer{Rand: rand.New(rand.NewPCG(seed, 19)), Suffixes: "||.eth|.base.eth"}
	if forDNS {
		s.Suffixes = ".com|.com|.com|.net|.harbor.com|.co.uk"
	}
	s.Brands = s.Pick("zormalix|zormalix|mail|wallet|\u0661\u0664\u0665") + "|" + s.Pick("zormalix|harbor|base|clover")
	return s
}

// Pick returns one of the texts between the "|" of a list.
func (s *Spoofer) Pick(list string) string {
	parts := strings.Split(list, "|")
	return parts[s.IntN(len(parts))]
}

// OneIn is true about once in n times.
func (s *Spoofer) OneIn(n int) bool { return s.IntN(n) == 0 }

// disguises has what each piece of a brand can be written as.
var disguises = [...][2]string{
	{"o", "0|\u043e|\u00f3"}, {"l", "1|I|i"}, {"i", "l|1"}, {"m", "rn|nn"}, {"a", "\u00e1|\u0430|A"}, {"w", "vv"},
	{"cl", "d"}, {"r", "|rr|r\u200b"}, {"\u0664", "\u06f4"}, {"\u0665", "\u06f5|o"},
}

// Label returns a brand, often in disguise.
func (s *Spoofer) Label() string {
	label := s.Pick(s.Brands)
	for range s.IntN(7) {
		disguise := disguises[s.IntN(len(disguises))]
		label = strings.Replace(label, disguise[0], s.Pick(disguise[1]), 1)
	}
	if s.OneIn(7) {
		label += s.Pick("-login|s|-airdrop")
	}
	if !text.IsASCII(label) && s.OneIn(4) {
		label = punycode.Prefix + punycode.Encode(strings.ToLower(label))
	}
	return label
}

// Name returns a whole name, or a bare label.
func (s *Spoofer) Name() string {
	name := s.Label() + s.Pick(s.Suffixes)
	if strings.Contains(name, ".") && s.OneIn(3) {
		name = s.Pick("pay|app|alice|"+s.Label()) + "." + name
	}
	if s.OneIn(10) {
		name = UpperASCII(name)
	}
	return name
}

// Names returns n names, some of which may repeat.
func (s *Spoofer) Names(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = s.Name()
	}
	return names
}

// UpperASCII changes only the case that DNS ignores.
func UpperASCII(name string) string {
	upper := []byte(name)
	for i, c := range upper {
		if c >= 'a' && c <= 'z' {
			upper[i] -= 'a' - 'A'
		}
	}
	return string(upper)
}

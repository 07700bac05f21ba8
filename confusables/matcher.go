package confusables

import (
	"fmt"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/normalize"
)

// Options say how names are read. The zero value reads ENS names under "eth".
type Options struct {
	Profile normalize.Profile
	// Parent is the name that input without a dot is under. Empty means "eth", and "." none.
	Parent string
	// Labels makes every input one label, even if it holds a dot.
	Labels bool
	// Pairs are look-alikes to add to the built-in ones.
	Pairs []Pair
}

// Pair declares that two short texts look alike.
type Pair struct {
	A, B string
	// Weight is how easily they are mistaken, above 0 and at most 1. Zero means 0.7.
	Weight float64
	Reason string
}

func pairOf(p pairlist.Pair) Pair {
	return Pair{A: p.From, B: p.To, Weight: p.Weight, Reason: p.Reason}
}

// ParsePairs reads a list of pairs, one a line, in the format of data/lookalikes.txt.
func ParsePairs(list []byte) ([]Pair, error) {
	lines, err := pairlist.Parse(list)
	if err != nil {
		return nil, err
	}
	var table look.Table
	pairs := make([]Pair, len(lines))
	for i, line := range lines {
		if err := table.Add(line); err != nil {
			return nil, fmt.Errorf("line %d: %w", line.Line, err)
		}
		pairs[i] = pairOf(line)
	}
	return pairs, nil
}

// Matcher reads and compares names under fixed options. It is safe for
// concurrent use, and its zero value has the default options.
type Matcher name.Parser

func (m *Matcher) parser() *name.Parser { return (*name.Parser)(m) }

// NewMatcher fails if the parent is not a valid name or a pair cannot be used.
func NewMatcher(options Options) (*Matcher, error) {
	parsing := name.Options{Profile: options.Profile, Parent: options.Parent, Labels: options.Labels}
	for _, p := range options.Pairs {
		parsing.Pairs = append(parsing.Pairs, pairlist.Pair{From: p.A, To: p.B, Weight: p.Weight, Reason: p.Reason})
	}
	parser, err := name.NewParser(parsing)
	return (*Matcher)(parser), err
}

// Options returns the matcher's options, with the parent filled in and normalized.
func (m *Matcher) Options() Options {
	parsing := m.parser().Options()
	options := Options{Profile: parsing.Profile, Parent: parsing.Parent, Labels: parsing.Labels}
	for _, p := range parsing.Pairs {
		options.Pairs = append(options.Pairs, pairOf(p))
	}
	return options
}

// Spell applies the parent and label options to input.
func (m *Matcher) Spell(input string) Spelling { return m.parser().Spell(input) }

// Name reads input as the options say.
func (m *Matcher) Name(input string) *Name { return m.Read(m.Spell(input)) }

// Read reads a name that may have been supplied under other options.
func (m *Matcher) Read(s Spelling) *Name { return (*Name)(m.parser().Parse(s)) }

// Compare compares two names under the default options.
func Compare(a, b string) Comparison { return new(Matcher).Compare(a, b) }

// Compare compares two names. Swapping them swaps the sides and changes nothing else.
func (m *Matcher) Compare(a, b string) Comparison { return m.Name(a).Compare(m.Name(b)) }

package confusables

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/look/pairlist"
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
		pairs[i] = Pair{line.From, line.To, line.Weight, line.Reason}
	}
	return pairs, nil
}

// Matcher reads and compares names under fixed options. It is safe for
// concurrent use, and its zero value has the default options.
type Matcher struct {
	options   Options
	table     look.Table
	spellings look.Spellings
}

// NewMatcher fails if the parent is not a valid name or a pair cannot be used.
func NewMatcher(options Options) (*Matcher, error) {
	m := &Matcher{options: options}
	m.options.Pairs = slices.Clone(options.Pairs)
	if parent := options.Parent; parent != "" && parent != "." {
		normalized, err := options.Profile.Normalize(strings.Trim(parent, "."))
		if err != nil {
			return nil, fmt.Errorf("the parent %+q is not a valid name: %w", parent, err)
		}
		m.options.Parent = cmp.Or(normalized, ".")
	}
	for _, p := range options.Pairs {
		if !(p.Weight >= 0 && p.Weight <= 1) {
			return nil, fmt.Errorf(
				"the pair %+q, %+q has the weight %v, which is not between 0 and 1",
				p.A,
				p.B,
				p.Weight,
			)
		}
		if err := m.table.Add(
			pairlist.Pair{From: p.A, To: p.B, Weight: cmp.Or(p.Weight, pairlist.DefaultWeight), Reason: p.Reason},
		); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// Options returns the matcher's options, with the parent filled in and normalized.
func (m *Matcher) Options() Options {
	options := m.options
	options.Parent, options.Pairs = cmp.Or(options.Parent, "eth"), slices.Clone(options.Pairs)
	return options
}

// Compare compares two names under the default options.
func Compare(a, b string) Comparison { return new(Matcher).Compare(a, b) }

// Compare compares two names. Swapping them swaps the sides and changes nothing else.
func (m *Matcher) Compare(a, b string) Comparison { return m.Name(a).Compare(m.Name(b)) }

package brand

import (
	"cmp"

	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
)

// Brand is a label to look for.
type Brand struct {
	Label *name.Name
	// Suffixes are the public suffixes of the brand's own names.
	Suffixes []string
}

// Options say how hits are weighed. The zero value is the built-in model.
type Options struct {
	Model *model.Model
	// Weights are set only while they are being learned.
	Weights *Weights
}

func (o Options) model() *model.Model { return cmp.Or(o.Model, model.BuiltIn()) }

// Set is brands, compiled. It is safe for concurrent use.
type Set struct {
	brands   []Brand
	patterns []pattern
	targets  []target
	filter   filter
	model    *model.Model
	weights  *Weights
	bounds   bounds
}

// Compile makes the set of some brands, which it takes over. A hit names its brand by its index here.
func Compile(brands []Brand, options Options) *Set {
	s := &Set{brands: brands, model: options.model(), weights: cmp.Or(options.Weights, &learned)}
	s.bounds = s.weights.bounds()
	maker := patternMaker{model: s.model, patterns: make([]pattern, 0, 2*len(brands))}
	for i, b := range brands {
		maker.brand = int32(i)
		maker.addLabel(b.Label)
	}
	s.patterns = maker.patterns
	var forms formPair
	// The symbols lie together, in the order of the targets.
	symbols := make([]symbol, 0, 16*len(s.patterns))
	for i := range s.patterns {
		for _, t := range forms.targetsOf(&s.patterns[i]) {
			symbols = append(symbols, t.symbols...)
			t.summary, t.symbols = s.summaryOf(i), symbols[len(symbols)-len(t.symbols):]
			s.targets = append(s.targets, t)
		}
	}
	s.filter.build(s.targets)
	return s
}

func (s *Set) summaryOf(pattern int) summary {
	signs := s.weights.signsOf(&s.patterns[pattern], 0)
	sum := summary{pattern: int32(pattern), prior: s.weights.Evidence(&signs)}
	for _, suffix := range s.brands[s.patterns[pattern].brand].Suffixes {
		sum.suffixStarts |= symbolSet([]byte(suffix[:1]))
	}
	return sum
}

// Spellings yields each brand's index with each way to write all of it in plain letters:
// "barnesnoble" and "barnesandnoble" for Barnes & Noble, and "muller" and "mueller" for Müller.
func (s *Set) Spellings(yield func(int, string) bool) {
	for i := range s.patterns {
		if p := &s.patterns[i]; p.variation == AsItIs && !yield(int(p.brand), shapesOf(p.letters)) {
			return
		}
	}
}

// Variations yields the variation of each pattern. The trainer needs them to turn counts into chances.
func (s *Set) Variations(yield func(Variation) bool) {
	for i := range s.patterns {
		if !yield(s.patterns[i].variation) {
			return
		}
	}
}

// Chances returns how many of each change the first brand could have, for the same purpose.
func (s *Set) Chances() [Changes]int { return s.patterns[0].chances() }

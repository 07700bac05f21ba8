package main

import (
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
)

// searcher finds hits under the weights as they stand.
type searcher struct {
	set     *brand.Set
	scanner brand.Scanner
	text    brand.Text
}

func (t *trainer) searcherOf(brands ...brand.Brand) *searcher {
	return &searcher{set: brand.Compile(brands, brand.Options{Model: t.model, Weights: &t.weights})}
}

// best returns a name's hit with the most evidence, if any has some.
func (s *searcher) best(n *name.Name, least model.Bits) (best brand.Hit, ok bool) {
	for text := range s.text.Readings(n) {
		hits, _ := s.scanner.Scan(nil, s.set, text, least, brand.Unbounded)
		for _, hit := range hits {
			if !ok || hit.Evidence > best.Evidence {
				best, ok = hit, true
			}
		}
	}
	return best, ok
}

// editCounts count what imitators did, and what they could have done.
type editCounts struct {
	variations, couldVary [brand.Variations]float64
	changes, couldChange  [brand.Changes]float64
}

// learnEdits learns the surprise of each variation and each change. It aligns every imitation with its brand,
// counts the edits, and does so again with what it learned.
func (t *trainer) learnEdits(all []imitated) {
	const rounds, firstGuess = 3, 8 * model.Bit
	w := &t.weights
	w.Corrections[brand.Odds] = model.Bit
	for i := brand.Between; i < brand.Changes; i++ {
		w.Changes[i] = firstGuess + model.Bits(i) // so that a doubled letter is not taken for any added one
	}
	for i := brand.AsItIs + 1; i < brand.Variations; i++ {
		w.Variations[i] = firstGuess
	}
	for range rounds {
		var counts editCounts
		for _, b := range all {
			counts.add(t.searcherOf(b.Brand), b.names)
		}
		counts.estimate(w)
	}
}

func (c *editCounts) add(s *searcher, names []*name.Name) {
	for _, n := range names {
		hit, ok := s.best(n, 0)
		if !ok {
			continue
		}
		c.variations[hit.Variation]++
		for _, edit := range hit.Edits {
			c.changes[edit.Change]++
		}
		for variation := range s.set.Variations {
			c.couldVary[variation]++
		}
		// Who disguises one letter is likely to disguise more. So those are counted among such names alone,
		// and the regression learns the cost of the first.
		for change, chances := range s.set.Chances() {
			if !brand.Change(change).IsDisguise() || hit.Signs[brand.HasDisguise] > 0 {
				c.couldChange[change] += float64(chances)
			}
		}
	}
}

// estimate counts one more of each than was seen, so that nothing is impossible.
func (c *editCounts) estimate(w *brand.Weights) {
	for i := brand.AsItIs + 1; i < brand.Variations; i++ {
		w.Variations[i] = model.BitsOf((c.variations[i] + 1) / c.couldVary[i])
	}
	// A letter that was doubled can be repeated again.
	c.couldChange[brand.Repeated] = c.changes[brand.Doubled] + c.changes[brand.Repeated]
	for i := brand.Disguised; i < brand.Changes; i++ {
		w.Changes[i] = model.BitsOf((c.changes[i] + 1) / c.couldChange[i])
	}
	w.Changes[brand.Between] = 0 // its variation has paid for it
}

package match

import (
	"iter"

	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/name"
)

// Misspellings yields the names that one likely edit to a name's brand gives, each once. Some may be invalid.
// Each keeps the labels after the brand, and has the parent only if the name was supplied with it.
func Misspellings(n *name.Name) iter.Seq[string] {
	return func(yield func(string) bool) {
		const maxBrand = 255 // bytes; the work grows with the square
		if n.TooComplex() {
			return
		}
		at := n.Labels()[0]
		if !n.OneLabel {
			at = n.Labels()[BrandLabel(n)]
		}
		label, rest := n.Folded()[at.Start:at.End], n.WithoutParent(n.Folded()[at.End:])
		if len(label) > maxBrand {
			return
		}
		seen := map[string]bool{}
		for typo := range brand.Typos(label) {
			if !seen[typo] && !yield(typo+rest) {
				return
			}
			seen[typo] = true
		}
	}
}

package match

import (
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/registry"
)

// minTypoLength is the shortest protected label, in characters, that is guarded
// against one edit. Shorter ones are one edit from too many honest words.
const minTypoLength = 7

// label is one label of a name, read on its own.
type label struct {
	name   *confusables.Name
	place  Place
	mapped []rune
}

// ownLabels returns the labels of name that come before its public suffix.
func (s *Stage) ownLabels(name *confusables.Name) []label {
	var labels []label
	var mapped []string
	for start, shown := range name.Labels() {
		mapped = append(mapped, name.Profile().Map(shown))
		labels = append(labels, label{
			name:   s.Matcher.Read(confusables.Spelling{Text: shown, OneLabel: true}),
			place:  Place{len(labels), start, start + len(shown)},
			mapped: text.Runes(mapped[len(labels)]),
		})
	}
	return labels[:len(labels)-tld.Length(mapped)]
}

// guard looks for a protected name's first label among the labels of name.
func (s *Stage) guard(name *confusables.Name, known Known) (best Match, found bool) {
	if s.exemptPair(name, known.Name) {
		return Match{}, false
	}
	brand := s.ownLabels(known.Name)[0]
	anyParent := known.Entry.Protection == registry.ProtectedLabel
	parent := known.Name.Shown()[brand.place.End:]
	for _, l := range s.ownLabels(name) {
		rest := name.Shown()[l.place.End:]
		sameParent := len(rest) <= 4*len(parent)+64 && name.Profile().Map(rest) == name.Profile().Map(parent)
		if sameParent && l.name.Err() == nil && l.name.Normalized() == brand.name.Normalized() {
			return Match{}, false // the protected name itself, or a name that its owner made under it
		}
		if !anyParent && !sameParent {
			continue
		}
		c := brand.name.Compare(l.name)
		m, ok := s.alike(known, Elsewhere, c)
		ok = ok && anyParent
		if !ok && s.MinLevel == confusables.Similar && s.MinScore == 0 && isOneEdit(l.mapped, brand.mapped) {
			m, ok = Match{Known: known, Kind: Typo, Comparison: c}, true
			s.judge(&m)
		}
		if ok && (!found || worseFirst(&m, &best) < 0) {
			best, found = m, true
			best.place = &l.place
		}
	}
	return best, found
}

// isOneEdit reports whether inserting, deleting or replacing one character,
// or swapping two neighbours, turns a label into a long brand.
func isOneEdit(a, brand []rune) bool {
	if len(brand) < minTypoLength {
		return false
	}
	b := brand
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) == 1 || len(a) == 2 && slices.Equal(b, []rune{a[1], a[0]})
}

package match

import (
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/registry"
)

// Variant is a name that could be registered, and how it would match a protected one.
type Variant struct {
	Name  string
	Match Match
}

// Typos returns the valid names that one edit to a name's brand gives, and that would
// be flagged if the name were protected. Look-alikes are left out; the matcher lists those.
func (s *Stage) Typos(input string) []Variant {
	const maxBrand = 255 // bytes; the work grows with the square
	name := tld.Normalized(s.Matcher, s.Matcher.Name(input))
	entry := registry.Entry{Spelling: name.Spelling, Protection: registry.ProtectedName}
	label, suffix := brandOf(name, entry.Protection)
	if len(label) > maxBrand {
		return nil
	}
	if suffix != "" {
		suffix = "." + suffix
	}
	protected := s.Compile([]registry.Entry{entry})
	seen := map[string]bool{}
	var variants []Variant
	for text := range brand.Typos(label) {
		spelling := name.Spelling
		spelling.Text = text + suffix
		candidate := s.Matcher.Read(spelling)
		if seen[text] || candidate.Status() != confusables.Normalized {
			continue
		}
		seen[text] = true
		if matches := protected.Matches(candidate, candidate); len(matches) > 0 && matches[0].Kind != Lookalike {
			variants = append(variants, Variant{spelling.Text, matches[0]})
		}
	}
	return variants
}

package scripts

import (
	"unicode"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// Level is a restriction level (UTS #39 section 5.2). Higher levels allow more.
type Level uint8

// The restriction levels.
const (
	ASCIIOnly Level = iota
	SingleScript
	HighlyRestrictive
	ModeratelyRestrictive
	MinimallyRestrictive
	Unrestricted
)

var levelNames = [...]string{
	"ascii-only",
	"single-script",
	"highly-restrictive",
	"moderately-restrictive",
	"minimally-restrictive",
	"unrestricted",
}

// String returns the level as in "highly-restrictive".
func (l Level) String() string { return levelNames[min(l, Unrestricted)] }

// RestrictionLevel returns the strictest level that s meets. A nil allowed
// means [AllowedCharacters].
func RestrictionLevel(s string, allowed *unicode.RangeTable) Level {
	if allowed == nil {
		allowed = &allowedTable
	}
	resolved, besideLatin := allScripts, allScripts
	for _, r := range text.All(s) {
		if !unicode.Is(allowed, r) {
			return Unrestricted
		}
		set := Augmented(r)
		resolved = resolved.Intersect(set)
		if !set.Has(Latin) {
			besideLatin = besideLatin.Intersect(set)
		}
	}
	switch {
	case text.IsASCII(s):
		return ASCIIOnly
	case !resolved.IsEmpty():
		return SingleScript
	case !besideLatin.Intersect(eastAsian).IsEmpty():
		return HighlyRestrictive
	}
	for script := range besideLatin.Intersect(recommendedScripts).Members() {
		if script != Cyrillic && script != Greek {
			return ModeratelyRestrictive
		}
	}
	return MinimallyRestrictive
}

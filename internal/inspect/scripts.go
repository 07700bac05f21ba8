package inspect

import (
	"strings"
	"unicode"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

// firstForeignLetter returns the offset of the first character outside the main
// script of a mixed-script label, with that script's name, or -1. Latin may stand
// beside Han, kana and Hangul, and ξ and π beside anything, as in ENSIP-15.
func firstForeignLetter(label string) (int, string) {
	if !scripts.Resolved(label).IsEmpty() {
		return -1, ""
	}
	// Symbols and unassigned characters are the profile's business.
	counts := func(r rune) bool {
		p := ucd.Of(r)
		return r != 'ξ' && r != 'π' && (p.IsLetter() || p.IsMark() || p.Category() == ucd.Digit) &&
			!scripts.Augmented(r).IsAll()
	}
	letters := strings.Map(func(r rune) rune {
		if !counts(r) {
			return -1
		}
		return r
	}, label)
	if scripts.RestrictionLevel(letters, &everything) <= scripts.HighlyRestrictive {
		return -1, ""
	}
	tally := map[scripts.Script]int{}
	var main scripts.Script
	for _, r := range letters {
		script := scripts.Of(r)
		if script == scripts.Common || script == scripts.Inherited {
			continue
		}
		tally[script]++
		if tally[script] > tally[main] {
			main = script
		}
	}
	for i, r := range text.All(label) {
		if counts(r) && !scripts.Extensions(r).Has(main) {
			return i, main.String()
		}
	}
	return -1, ""
}

var everything = unicode.RangeTable{
	R16: []unicode.Range16{{Lo: 0, Hi: 0xFFFF, Stride: 1}},
	R32: []unicode.Range32{{Lo: 0x10000, Hi: unicode.MaxRune, Stride: 1}},
}

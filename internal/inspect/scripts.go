package inspect

import (
	"slices"
	"strings"
	"unicode"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/unicode/prototype"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
	"github.com/ensscan/ensscan/skeleton"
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
	R16: []unicode.Range16{
		{Lo: 0, Hi: 0xFFFF, Stride: 1},
	},
	R32: []unicode.Range32{{Lo: 0x10000, Hi: unicode.MaxRune, Stride: 1}},
}

// scriptConflict flags a label in a script foreign to its TLD that has a
// whole-script confusable, accepted by the profile, in one of the TLD's scripts.
func (in *inspection) scriptConflict(label string, owned scripts.Set, at match.Place) {
	own := scripts.Resolved(label)
	if own.IsEmpty() || !own.Intersect(owned).IsEmpty() {
		return
	}
	if twin, ok := twinIn(label, owned, in.name.Profile()); ok {
		script := slices.Collect(own.Members())[0]
		in.review(
			ScriptConflict,
			at,
			"the "+script.String()+" label can be mistaken for "+safe.Quote(twin)+", in a script of its TLD",
		)
	}
}

// twinIn finds a whole-script confusable of label in one of the scripts that the profile accepts.
func twinIn(label string, owned scripts.Set, profile normalize.Profile) (string, bool) {
	key := skeleton.Of(label)
	if !mayBeSpelledIn(key, owned) { // most honest labels end here
		return "", false
	}
	if !scripts.Resolved(key).Intersect(owned).IsEmpty() && skeleton.Of(key) == key && profile.IsNormalized(key) {
		return key, true
	}
	twins := confusables.BasicMap(label, profile.Characters())
	for script := range owned.Members() {
		tries := max(4096/len(label), 2)
		for twin := range twins.Strings(script) {
			if profile.IsNormalized(twin) {
				return twin, true
			}
			tries--
			if tries == 0 {
				break
			}
		}
	}
	return "", false
}

// mayBeSpelledIn is false if some part of the skeleton is that of no character of the scripts.
func mayBeSpelledIn(key string, owned scripts.Set) bool {
	covered := 0
	for at, first := range text.All(key) {
		covered = max(covered, at)
		if first < 0x80 && owned.Has(scripts.Latin) && (at+1 == len(key) || key[at+1] < 0x80) {
			continue
		}
		for r, size := range prototype.Starting(key[at:]) {
			if at+size > covered && !scripts.Augmented(r).Intersect(owned).IsEmpty() {
				covered = at + size
			}
		}
		if covered == at {
			return false
		}
	}
	return true
}

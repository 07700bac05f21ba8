package screen

import (
	"slices"
	"strings"
	"unicode"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/bidi"
	"github.com/ensscan/ensscan/internal/prototype"
	"github.com/ensscan/ensscan/internal/safe"
	"github.com/ensscan/ensscan/internal/text"
	"github.com/ensscan/ensscan/internal/ucd"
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
		return r != 'ξ' && r != 'π' && (p.IsLetter() || p.IsMark() || p.Category() == ucd.Digit) && !scripts.Augmented(r).IsAll()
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
		if tally[script]++; tally[script] > tally[main] {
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
	R16: []unicode.Range16{{Lo: 0, Hi: 0xFFFF, Stride: 1}}, R32: []unicode.Range32{{Lo: 0x10000, Hi: unicode.MaxRune, Stride: 1}},
}

// scriptConflict flags a label in a script foreign to its TLD that has a
// whole-script confusable, accepted by the profile, in one of the TLD's scripts.
func (in *inspection) scriptConflict(label string, owned scripts.Set, at place) {
	own := scripts.Resolved(label)
	if own.IsEmpty() || !own.Intersect(owned).IsEmpty() {
		return
	}
	profile := in.name.Profile()
	// Most honest labels end here.
	if !mayBeSpelledIn(label, owned) {
		return
	}
	twins := confusables.BasicMap(label, profile.Characters())
	for script := range owned.Members() {
		tries := max(4096/len(label), 2)
		for twin := range twins.Strings(script) {
			if profile.IsNormalized(twin) {
				name := slices.Collect(own.Members())[0]
				in.add(ScriptConflict, Review, at, "the "+name.String()+" label can be mistaken for "+safe.Quote(twin)+", in its TLD's script "+script.String())
				return
			}
			if tries--; tries == 0 {
				break
			}
		}
	}
}

// mayBeSpelledIn is false if no character of the scripts can start the label's skeleton.
func mayBeSpelledIn(label string, owned scripts.Set) bool {
	for r := range prototype.Starting(skeleton.Of(label)) {
		if !scripts.Augmented(r).Intersect(owned).IsEmpty() {
			return true
		}
	}
	return false
}

// The names whose every order of labels is tried.
const (
	maxPermutedLabels = 5
	maxPermutedBytes  = 512
)

// sameDisplay reports, with a message, that another order of the labels is displayed the same.
func sameDisplay(labels []string) (string, bool) {
	if !slices.ContainsFunc(labels, safe.RightToLeft) {
		return "", false
	}
	// Labels that all start and end with strong characters keep one place each.
	strong := func(r rune) bool { return bidi.ClassOf(r).In(1<<bidi.L | 1<<bidi.R | 1<<bidi.AL) }
	loose := 0
	for _, label := range labels {
		if runes := text.Runes(label); len(runes) == 0 || !strong(runes[0]) || !strong(runes[len(runes)-1]) {
			loose++
		}
	}
	name := strings.Join(labels, ".")
	switch {
	case loose == 0:
		return "", false
	case len(labels) > maxPermutedLabels || len(labels) > 2 && len(name) > maxPermutedBytes:
		return "right-to-left labels stand among others with no direction, in too many orders to rule out one that is displayed the same", true
	}
	shown := bidi.Display(name)
	var search func(order []string, fixed int) (string, bool)
	search = func(order []string, fixed int) (string, bool) {
		if fixed == len(order) {
			other := strings.Join(order, ".")
			return "it is displayed the same as " + safe.Quote(other) + ", whose labels are in another order", other != name && bidi.Display(other) == shown
		}
		for i := fixed; i < len(order); i++ {
			next := slices.Clone(order)
			next[fixed], next[i] = next[i], next[fixed]
			if message, ok := search(next, fixed+1); ok {
				return message, true
			}
		}
		return "", false
	}
	return search(labels, 0)
}

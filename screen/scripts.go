package screen

import (
	"slices"
	"strings"
	"unicode"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/bidi"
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
	if twin, ok := twinIn(label, owned, in.name.Profile()); ok {
		script := slices.Collect(own.Members())[0]
		in.add(ScriptConflict, Review, at, "the "+script.String()+" label can be mistaken for "+safe.Quote(twin)+", in a script of its TLD")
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
			if tries--; tries == 0 {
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
		if covered = max(covered, at); first < 0x80 && owned.Has(scripts.Latin) && (at+1 == len(key) || key[at+1] < 0x80) {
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
	// Nothing is reordered across a last label of Latin letters, so it has no other place.
	suffix := ""
	if last := labels[len(labels)-1]; last != "" && strings.Trim(last, "abcdefghijklmnopqrstuvwxyz") == "" {
		labels, suffix = labels[:len(labels)-1], "."+last
	}
	if len(labels) < 2 {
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
	name := strings.Join(labels, ".") + suffix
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
			other := strings.Join(order, ".") + suffix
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

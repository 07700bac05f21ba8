package inspect

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/prototype"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/verdict"
	"github.com/ensscan/ensscan/internal/words"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
	"github.com/ensscan/ensscan/skeleton"
)

// The least score at which a label passes for text of another script. A reader who expects a word forgives more.
const (
	passesAsLetters = 0.93
	passesAsWord    = 0.6
	// slack is how far a long label can score above the weight of its least alike letter.
	slack = 0.08
	// minWord is the length from which being an English word is evidence. Most strings of three letters are something.
	minWord = 4
	// minLetters is the length from which a reading counts at all. Languages are full of short words such as "со".
	minLetters = 3
)

// scriptConflict flags a label, in a script foreign to its TLD,
// that reads as ordinary text in one of the TLD's scripts.
func (in *inspection) scriptConflict(label string, owned scripts.Set, at name.Place) {
	own := scripts.Resolved(label)
	if own.IsEmpty() || !own.Intersect(owned).IsEmpty() || label == "www" {
		return
	}
	reading, ok := "", false
	if owned.Has(scripts.Latin) {
		reading, ok = latinReading(label)
	}
	if !ok && owned != scripts.SetOf(scripts.Latin) {
		reading, ok = confusableIn(label, owned, in.name.Profile())
	}
	if ok {
		in.add(verdict.ScriptConflict, at, "this all-"+scriptName(label)+" label reads as "+described(reading))
	}
}

func described(reading string) string {
	if !strings.ContainsFunc(reading, func(r rune) bool { return ucd.Of(r).IsLetter() }) {
		return "the number " + safe.Quote(reading)
	}
	return "the " + scriptName(reading) + " " + safe.Quote(reading)
}

// scriptName names the script of a single-script text.
func scriptName(s string) string {
	for _, r := range text.All(s) {
		if script := scripts.Of(r); script != scripts.Common && script != scripts.Inherited {
			return script.String()
		}
	}
	return slices.Collect(scripts.Resolved(s).Members())[0].String()
}

// latinReading returns the plain ASCII that a label passes for. An accent gives a label away: όπου is not "onou".
func latinReading(label string) (string, bool) {
	const maxLabel = 1024
	var steps look.Table
	if len(label) > maxLabel || !mayPassForASCII(label) {
		return "", false
	}
	glyphs := look.AppendGlyphs(nil, label, 0)
	look.Reorder(glyphs)
	best, bestScore := "", 0.0
	for _, reading := range steps.AppendReadings(nil, glyphs) {
		var shapes []rune
		weakest := float32(1)
		for _, letter := range steps.AppendLetters(nil, glyphs, reading) {
			shapes = append(shapes, letter.Shape)
			weakest = min(weakest, letter.Weight)
		}
		ascii := string(shapes)
		if len(ascii) < minLetters || !look.IsASCIIShapes(ascii) {
			continue
		}
		least := passesAsLetters
		if len(ascii) >= minWord && words.Is(ascii) {
			least = passesAsWord
		}
		if float64(weakest) < least-slack {
			continue
		}
		if score := likeness(label, ascii); score >= least && score > bestScore {
			best, bestScore = ascii, score
		}
	}
	return best, best != ""
}

// mayPassForASCII is false for most honest labels, as one of their characters alone is too unlike ASCII.
func mayPassForASCII(label string) bool {
	least := passesAsWord
	isForeignDigit := func(r rune) bool { return ucd.Of(r).Category() == ucd.Digit && r >= utf8.RuneSelf }
	if strings.ContainsFunc(label, isForeignDigit) {
		least = passesAsLetters
	}
	return !strings.ContainsFunc(label, func(r rune) bool { return look.ASCIIWeight(r) < least-slack })
}

// likeness is the score of two labels as they would be shown under a TLD.
func likeness(label, reading string) float64 {
	return confusables.Compare(label+".eth", reading+".eth").Score
}

// confusableIn finds a whole-script confusable of a label
// that is spelled in the everyday letters of one of the scripts.
func confusableIn(label string, owned scripts.Set, profile normalize.Profile) (string, bool) {
	if !mayBeSpelledIn(skeleton.Of(label), owned) { // most honest labels end here
		return "", false
	}
	spellings := confusables.BasicMap(label, scripts.AllowedCharacters())
	for script := range owned.Members() {
		if script == scripts.Latin {
			continue
		}
		tries := max(1024/len(label), 2)
		for spelling := range spellings.Strings(script) {
			spelling = nf.NFC(spelling)
			if profile.IsNormalized(spelling) && likeness(label, spelling) >= passesAsWord {
				return spelling, true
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
		if first < utf8.RuneSelf && owned.Has(scripts.Latin) && (at+1 == len(key) || key[at+1] < utf8.RuneSelf) {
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

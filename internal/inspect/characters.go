package inspect

import (
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/verdict"
	"github.com/ensscan/ensscan/scripts"
)

const (
	middleDot = 0xB7
	kashida   = 0x640
	longVowel = 0x30FC
)

// separators names what gives a host name or a URL its structure.
var separators = map[rune]string{'.': "a dot", '/': "a slash", '-': "a hyphen", ':': "a colon", '@': "an at sign"}

// These pass for a separator where one is expected, though they are too unlike it to match one.
// They are dots at another height, and slanted strokes.
const (
	looseDots    = "·•‧∙⋅・丶ヽᐧ᛫⸱ꞏˑ"
	looseSlashes = "ノソゾンㄣ丿乀乁〳〆᜵∕⁄"
)

// follows gives the scripts after which the signs of kana mean something:
// the long vowel, the repeats and the double hyphen.
func follows(r rune) string {
	switch r {
	case longVowel:
		return "Hira Kana"
	case 'ゝ', 'ゞ':
		return "Hira"
	case 'ヽ', 'ヾ', '゠':
		return "Kana"
	}
	return ""
}

// neighbours holds a character of a label with those beside it, which are zero at its ends.
type neighbours struct{ before, r, after rune }

// firstWhere returns the offset of the first character outside ASCII that is suspect, or -1.
func firstWhere(label string, isSuspect func(neighbours) bool) int {
	var before rune
	for i, r := range text.All(label) {
		n := neighbours{before: before, r: r}
		before = r
		if r < utf8.RuneSelf {
			continue
		}
		if rest := label[i+text.Size(r):]; rest != "" {
			n.after, _ = text.Decode(rest)
		}
		if isSuspect(n) {
			return i
		}
	}
	return -1
}

// sharesScript reports a neighbour that is of one of the character's own scripts.
func (n neighbours) sharesScript(other rune) bool {
	own, theirs := scripts.Augmented(n.r), scripts.Augmented(other)
	return !own.IsAll() && !theirs.IsAll() && !own.Intersect(theirs).IsEmpty()
}

// isOutOfPlace reports a character that its neighbours give no honest reason for: ー is a
// long vowel in ゲーム and a hyphen in blueーsky, and · is Catalan in col·legi.
func (n neighbours) isOutOfPlace() bool {
	p := ucd.Of(n.r)
	switch {
	case p.IsEmoji() || p.IsMark() || p.Invisible():
		return false
	case n.r == middleDot && min(n.before, n.after) < utf8.RuneSelf:
		return n.before != 'l' || n.after != 'l'
	case follows(n.r) != "":
		return n.before != n.r && n.before != longVowel && !ucd.Of(n.before).IsMark() &&
			!isOneOf(n.before, follows(n.r))
	case scripts.Of(n.r) == scripts.Latin:
		return true
	case n.sharesScript(n.before) || n.sharesScript(n.after):
		return false
	}
	if isWordPart(n.r) {
		return isLetter(n.before) || isLetter(n.after)
	}
	return isWordPart(n.before) || isWordPart(n.after)
}

// partsText reports a character that is out of place, and if it is a symbol, between two parts of a name.
// So the bullet of •shop is decoration, and the slash of 1⁄2 makes a fraction.
func (n neighbours) partsText() bool {
	const fractionSlash = 0x2044
	// The bulk of honest text ends at these two tests.
	if !isWordPart(n.r) {
		if !isWordPart(n.before) || !isWordPart(n.after) {
			return false
		}
	} else if script := scripts.Of(n.r); script != scripts.Latin && script == scripts.Of(n.before) && follows(n.r) == "" {
		return false
	}
	return (n.r != fractionSlash || isLetter(n.before) || isLetter(n.after)) && n.isOutOfPlace()
}

func isWordPart(r rune) bool {
	p := ucd.Of(r)
	return p.IsLetter() || p.Category() == ucd.Digit
}

// separatorFor returns the name of the separator that r passes for, or "".
func separatorFor(r rune) string {
	switch {
	case strings.ContainsRune(looseDots, r):
		return separators['.']
	case strings.ContainsRune(looseSlashes, r):
		return separators['/']
	}
	return separators[look.PassesFor(r, "./-:@")]
}

func (in *inspection) fakeSeparator(label string, at name.Place) {
	var separator string
	offset := firstWhere(label, func(n neighbours) bool {
		if n.partsText() {
			separator = separatorFor(n.r)
		}
		return separator != ""
	})
	in.flagCharacter(verdict.FakeSeparator, label, at, offset, " passes for "+separator)
}

// uncommonCharacter flags a symbol, a sign out of its place, or what UTS #39 does not recommend in identifiers.
// A number in foreign digits is out of place too.
// A country's own TLD may have the rarer letters and digits of its script.
func (in *inspection) uncommonCharacter(label string, at name.Place, tldScripts scripts.Set) {
	const dotlessI, dotlessJ = 0x131, 0x237
	inENS := strings.HasSuffix(in.name.Folded(), ".eth")
	hasLetter := strings.ContainsFunc(label, isLetter)
	offset := firstWhere(label, func(n neighbours) bool {
		p, script := ucd.Of(n.r), scripts.Of(n.r)
		switch {
		case p.Invisible(): // it has its own finding, unless its script needs it
			return false
		case inENS && (p.IsEmoji() || p.Category() == ucd.EnclosingMark):
			return false
		case n.r == kashida:
			return !n.sharesScript(n.before) && !n.sharesScript(n.after)
		case p.IsMark() && (n.before == dotlessI || n.before == dotlessJ): // it is drawn as the accent of an i or j
			return true
		case p.IsMark() && isOneOf(n.before, "Hani Hang Hira Kana"):
			return !n.sharesScript(n.before)
		case p.IsMark() && look.HasOptionalPoints(n.before) && n.sharesScript(n.before):
			return false
		case follows(n.r) != "", p.Category() == ucd.Symbol && scripts.IsAllowed(n.r):
			return n.isOutOfPlace()
		case isOneOf(n.r, "Bopo"): // UTS #39 allows it beside Han at its strictest level
			return !n.sharesScript(n.before) && !n.sharesScript(n.after)
		case p.Category() == ucd.Digit && !tldScripts.Has(script) && !hasLetter && !inENS:
			return true
		case p.Category() != ucd.Symbol && script != scripts.Latin && tldScripts.Has(script) &&
			scripts.TypeOf(n.r)&(scripts.LimitedUse|scripts.Exclusion) == 0:
			return !scripts.IsAllowed(n.r) && isOneOf(n.r, "Cyrl Grek") // their rare letters are the ones that spoof
		}
		return !scripts.IsAllowed(n.r)
	})
	const what = " is not in everyday use in names, or not in this place"
	in.flagCharacter(verdict.UncommonCharacter, label, at, offset, what)
}

func isLetter(r rune) bool { return ucd.Of(r).IsLetter() }

// isOneOf reports a character of one of some scripts, which are given by their codes.
func isOneOf(r rune, codes string) bool { return strings.Contains(codes, scripts.Of(r).Code()) }

package inspect

import (
	"strings"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/verdict"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
)

// labels runs the rules on each label, and on their order.
func (in *inspection) labels() {
	mapped := in.name.AppendMappedLabels(make([]string, 0, 4))
	suffixAt := len(mapped) - tld.RegistryLength(mapped)
	var tldScripts scripts.Set
	if suffixAt < len(mapped) {
		tldScripts = tld.Scripts(mapped[suffixAt:])
	}
	for i := range mapped {
		switch at := in.name.PlaceOfLabel(i); {
		case i < suffixAt:
			in.label(mapped[i], at, tldScripts)
		case !name.IsPlain(in.shown(at)):
			in.label(mapped[i], at, scripts.Set{})
		}
	}
	if message, ok := sameDisplay(mapped); ok {
		in.add(verdict.BidiOrder, in.name.Whole(), message)
	}
}

func (in *inspection) shown(at name.Place) string { return in.name.Shown()[at.Start:at.End] }

// label runs the rules on one mapped label. tldScripts is empty if no TLD is above it.
func (in *inspection) label(label string, at name.Place, tldScripts scripts.Set) {
	in.invisible(at)
	if punycode.HasPrefix(label) && !in.name.Profile().DecodesPunycode() {
		label = normalize.UTS46.Map(label)
		in.add(verdict.Punycode, at, "other software may display this Punycode as "+safe.Quote(label))
	}
	if isAddressLike(label) {
		in.add(verdict.AddressLike, at, "the label can be mistaken for an address or a hash")
	}
	if !text.IsASCII(label) {
		in.characters(label, at, tldScripts)
	}
	if !tldScripts.IsEmpty() && !in.has(verdict.ScriptConflict) {
		in.scriptConflict(label, tldScripts, at)
	}
}

// invisible flags what draws nothing, outside emoji and where the profile does not need it.
func (in *inspection) invisible(at name.Place) {
	label := in.shown(at)
	if !strings.ContainsFunc(label, func(r rune) bool { return ucd.Of(r).Invisible() }) {
		return
	}
	for token := range in.name.Profile().Tokens(label) {
		if token.Kind == normalize.TokenEmoji || token.Kind == normalize.TokenValid && in.name.Err() == nil {
			continue
		}
		for i, r := range text.All(label[token.Start:token.End]) {
			if ucd.Of(r).Invisible() {
				at.Start += token.Start + i
				at.End = at.Start + text.Size(r)
				in.add(verdict.Invisible, at, ucd.Describe(r)+" cannot be seen")
				return
			}
		}
	}
}

// flagCharacter reviews the character at an offset of a mapped label. A negative offset is none.
func (in *inspection) flagCharacter(code verdict.Code, label string, at name.Place, offset int, what string) {
	if offset < 0 {
		return
	}
	r, size := text.Decode(label[offset:])
	// If the mapping has moved the character, the whole label is pointed at.
	if in.name.Folded()[at.Start:at.End] == label {
		at.Start += offset
		at.End = at.Start + size
	}
	in.add(code, at, safe.Character(r)+what)
}

// characters applies UTS #39 section 5 to a mapped label.
func (in *inspection) characters(label string, at name.Place, tldScripts scripts.Set) {
	in.fakeSeparator(label, at)
	if in.name.Profile().DecodesPunycode() && in.name.Err() == nil {
		in.uncommonCharacter(label, at, tldScripts)
	}
	offset, mainScript := firstForeignLetter(label)
	in.flagCharacter(verdict.MixedScript, label, at, offset, " is mixed with "+mainScript+" text")
	offset = scripts.MixedNumbers(label)
	in.flagCharacter(verdict.MixedNumbers, label, at, offset, " is mixed with digits of another system")
	if strings.ContainsFunc(label, func(r rune) bool { return ucd.Of(r).IsMark() }) {
		in.flagCharacter(verdict.HiddenMark, label, at, scripts.HiddenMark(label), " is hidden by the letter under it")
		const piled = " repeats or piles on a mark, which is not shown"
		in.flagCharacter(verdict.HiddenMark, label, at, scripts.RepeatedMark(label), piled)
		const extra = " is a second vowel sign beside a two-part one, which is drawn like other spellings"
		in.flagCharacter(verdict.HiddenMark, label, at, extraVowelSign(label), extra)
	}
}

func isAddressLike(label string) bool {
	const addressDigits = 40
	if strings.HasPrefix(label, "0x") || strings.HasPrefix(label, "ox") {
		return len(label) >= name.MinAddress && strings.Trim(label[2:], "0123456789abcdefol") == ""
	}
	return len(label) == addressDigits && strings.Trim(label, "0123456789abcdef") == "" &&
		strings.ContainsAny(label, "abcdef") && strings.ContainsAny(label, "0123456789")
}

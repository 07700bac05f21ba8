package screen

import (
	"errors"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/quiet"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
)

// inspection gathers the findings of one name.
type inspection struct {
	policy   *Policy
	name     *confusables.Name
	findings []Finding
}

// place is a label and a byte range of the name.
type place struct{ label, start, end int }

// add records a finding. Each code is reported once, at the first place that has it.
func (in *inspection) add(code Code, byDefault Verdict, at place, message string) {
	if !in.has(code) {
		in.findings = append(in.findings, Finding{code, in.policy.verdict(code, byDefault), message, at.label, at.start, at.end})
	}
}

func (in *inspection) has(code Code) bool {
	return slices.ContainsFunc(in.findings, func(f Finding) bool { return f.Code == code })
}

func labelAt(name *confusables.Name, offset int) int {
	index := -1
	for start := range name.Labels() {
		if start > offset {
			break
		}
		index++
	}
	return index
}

func (in *inspection) status(stored bool) {
	name := in.name
	whole := place{end: len(name.Shown())}
	switch name.Status() {
	case confusables.Normalized:
		return
	case confusables.Unnormalized:
		verdict := Allow
		if stored {
			verdict = Review
		}
		in.add(Unnormalized, verdict, whole, "normalizes to "+safe.Quote(name.Normalized()))
		return
	case confusables.Invalid:
		in.invalid()
	case confusables.Unknown:
	}
	index := 0
	for start, label := range name.Labels() {
		if confusables.IsLabelHash(label) {
			in.add(UnknownLabel, Review, place{index, start, start + len(label)}, "the label is given only as its hash, so it cannot be inspected")
		}
		index++
	}
}

func (in *inspection) invalid() {
	name := in.name
	e, ok := errors.AsType[*normalize.Error](name.Err())
	if !ok {
		at := place{end: min(len(name.Text), len(name.Shown()))}
		in.add(Invalid, Block, at, name.Err().Error())
		in.add(DotInLabel, Review, at, "the label holds a dot, so it is displayed as a name under another parent")
		return
	}
	at := place{e.Label, e.Offset, e.Offset + len(e.Text)}
	if !strings.HasPrefix(name.Shown(), name.Text) && !strings.HasPrefix(name.Text, name.Shown()) || at.end > len(name.Shown()) {
		at.start, at.end = 0, len(name.Shown()) // the error's offsets are those of the Punycode
	}
	in.add(Invalid, Block, at, e.Reason())
}

// labels runs the rules that need no other name.
func (in *inspection) labels() {
	name := in.name
	if quiet.Text(name.Shown()) {
		return
	}
	places, mapped := make([]place, 0, 4), make([]string, 0, 4)
	settled := name.Status() == confusables.Normalized && !name.Profile().DecodesPunycode()
	for start, label := range name.Labels() {
		if places = append(places, place{len(places), start, start + len(label)}); !settled {
			label = name.Profile().Map(label)
		}
		mapped = append(mapped, label)
	}
	own := len(mapped) - tld.Length(mapped)
	var owned scripts.Set
	if own < len(mapped) {
		owned = tld.Scripts(mapped[own:])
	}
	for i, at := range places {
		label := mapped[i]
		if i >= own && quiet.Text(name.Shown()[at.start:at.end]) {
			continue
		}
		in.invisible(at)
		if punycode.HasPrefix(label) && !name.Profile().DecodesPunycode() {
			label = normalize.UTS46.Map(label)
			in.add(Punycode, Review, at, "other software may display this Punycode as "+safe.Quote(label))
		}
		if isAddressLike(label) {
			in.add(AddressLike, Review, at, "the label can be mistaken for an address or a hash")
		}
		if !text.IsASCII(label) {
			in.characters(label, at)
		}
		if i < own && !owned.IsEmpty() && !in.has(ScriptConflict) {
			in.scriptConflict(label, owned, at)
		}
	}
	if other, ok := sameDisplay(mapped); ok {
		in.add(BidiOrder, Review, place{end: len(name.Shown())}, other)
	}
}

// invisible flags what draws nothing, outside emoji and where the profile does not need it.
func (in *inspection) invisible(at place) {
	label, profile := in.name.Shown()[at.start:at.end], in.name.Profile()
	if !strings.ContainsFunc(label, func(r rune) bool { return ucd.Of(r).Invisible() }) {
		return
	}
	for token := range profile.Tokens(label) {
		if token.Kind == normalize.TokenEmoji || token.Kind == normalize.TokenValid && in.name.Err() == nil {
			continue
		}
		for i, r := range text.All(label[token.Start:token.End]) {
			if start := at.start + token.Start + i; ucd.Of(r).Invisible() {
				in.add(Invisible, Review, place{at.label, start, start + text.Size(r)}, ucd.Describe(r)+" cannot be seen")
				return
			}
		}
	}
}

// characters applies UTS #39 section 5 to a mapped label.
func (in *inspection) characters(label string, at place) {
	flag := func(code Code, offset int, what string) {
		if offset < 0 {
			return
		}
		r, size := text.Decode(label[offset:])
		span := at
		if in.name.Shown()[at.start:at.end] == label {
			span.start, span.end = at.start+offset, at.start+offset+size
		}
		in.add(code, Review, span, ucd.Describe(r)+what)
	}
	offset, others := firstForeignLetter(label)
	flag(MixedScript, offset, " is mixed with "+others+" text")
	flag(MixedNumbers, scripts.MixedNumbers(label), " is mixed with digits of another system")
	if strings.ContainsFunc(label, func(r rune) bool { return ucd.Of(r).IsMark() }) {
		flag(HiddenMark, scripts.HiddenMark(label), " is hidden by the letter under it")
		flag(HiddenMark, scripts.RepeatedMark(label), " repeats or piles on a mark, which is not shown")
	}
}

func isAddressLike(label string) bool {
	digits, prefixed := strings.CutPrefix(label, "0x")
	if !prefixed {
		digits, prefixed = strings.CutPrefix(label, "ox")
	}
	if prefixed {
		return len(label) >= quiet.MinAddress && strings.Trim(digits, "0123456789abcdefol") == ""
	}
	return len(label) == 40 && strings.Trim(label, "0123456789abcdef") == "" &&
		strings.ContainsAny(label, "abcdef") && strings.ContainsAny(label, "0123456789")
}

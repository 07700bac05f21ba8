// Package inspect finds what is wrong with a name on its own, with no other name to compare it with.
package inspect

import (
	"errors"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/normalize"
)

// The findings that need no other name.
const (
	Invalid           match.Code = "invalid"
	Unnormalized      match.Code = "unnormalized"
	ScriptConflict    match.Code = "script-conflict"
	FakeSeparator     match.Code = "fake-separator"
	UncommonCharacter match.Code = "uncommon-character"
	MixedScript       match.Code = "mixed-script"
	MixedNumbers      match.Code = "mixed-numbers"
	HiddenMark        match.Code = "hidden-mark"
	Invisible         match.Code = "invisible"
	BidiOrder         match.Code = "bidi-order"
	Punycode          match.Code = "punycode"
	AddressLike       match.Code = "address-like"
	UnknownLabel      match.Code = "unknown-label"
	DotInLabel        match.Code = "dot-in-label"
	HashMismatch      match.Code = "hash-mismatch"
)

// Finding is satisfied by screen.Finding, which this package cannot name.
type Finding[C ~string, V ~uint8] interface {
	~struct {
		Code              C
		Verdict           V
		Message           string
		Label, Start, End int
	}
}

// Subject is a name to inspect.
type Subject struct {
	match.Known
	// Stored is true if the name is already registered, for which being unnormalized gets review.
	Stored bool
}

// Name returns a name's findings, each code once, at the first place that has it.
func Name[F Finding[C, V], C ~string, V ~uint8](stage *match.Stage, subject Subject) []F {
	in := inspection{stage: stage, name: subject.Name}
	in.status(subject.Stored)
	if subject.Entry.HashMismatch {
		in.review(
			HashMismatch,
			match.Whole(in.name),
			"the text does not hash to its row's labelhash, so the real name is another",
		)
	}
	if !match.IsQuiet(in.name.Shown()) && !stage.Exempt(in.name) {
		in.labels()
	}
	var findings []F
	for _, f := range in.findings {
		findings = append(findings, F{C(f.code), V(f.verdict), f.message, f.at.Label, f.at.Start, f.at.End})
	}
	return findings
}

type finding struct {
	code    match.Code
	verdict match.Verdict
	message string
	at      match.Place
}

// inspection gathers the findings of one name.
type inspection struct {
	stage    *match.Stage
	name     *confusables.Name
	findings []finding
}

func (in *inspection) add(code match.Code, byDefault match.Verdict, at match.Place, message string) {
	if !in.has(code) {
		in.findings = append(in.findings, finding{code, in.stage.Verdict(code, byDefault), message, at})
	}
}

func (in *inspection) review(code match.Code, at match.Place, message string) {
	in.add(code, match.Review, at, message)
}

func (in *inspection) has(code match.Code) bool {
	return slices.ContainsFunc(in.findings, func(f finding) bool { return f.code == code })
}

func (in *inspection) status(stored bool) {
	switch in.name.Status() {
	case confusables.Normalized:
	case confusables.Unnormalized:
		verdict := match.Allow
		if stored {
			verdict = match.Review
		}
		in.add(Unnormalized, verdict, match.Whole(in.name), "normalizes to "+safe.Quote(in.name.Normalized()))
	case confusables.Invalid:
		in.invalid()
		in.labelHashes()
	case confusables.Unknown:
		in.labelHashes()
	}
}

func (in *inspection) labelHashes() {
	index := 0
	for start, label := range in.name.Labels() {
		if confusables.IsLabelHash(label) {
			at := match.Place{Label: index, Start: start, End: start + len(label)}
			in.review(UnknownLabel, at, "the label is given only as its hash, so it cannot be inspected")
		}
		index++
	}
}

func (in *inspection) invalid() {
	typed, shown := in.name.Text, in.name.Shown()
	e, ok := errors.AsType[*normalize.Error](in.name.Err())
	if !ok {
		at := match.Place{End: min(len(typed), len(shown))}
		in.add(Invalid, match.Block, at, in.name.Err().Error())
		in.review(DotInLabel, at, "the label holds a dot, so it is displayed as a name under another parent")
		return
	}
	at := match.Place{Label: e.Label, Start: e.Offset, End: e.Offset + len(e.Text)}
	decoded := !strings.HasPrefix(shown, typed) && !strings.HasPrefix(typed, shown)
	if decoded || at.End > len(shown) { // the error's offsets are those of the Punycode
		at.Start, at.End = 0, len(shown)
	}
	in.add(Invalid, match.Block, at, e.Reason())
}

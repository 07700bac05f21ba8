// Package inspect finds what is wrong with a name on its own, with no other name to compare it with.
package inspect

import (
	"errors"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/verdict"
	"github.com/ensscan/ensscan/normalize"
)

// Name returns a name's findings, each code once, at the first place that has it. They have no verdict yet.
// hashMismatch says that its row gave a labelhash which its text does not have.
func Name(n *name.Name, hashMismatch bool) []verdict.Finding {
	in := inspection{name: n}
	in.status()
	if hashMismatch {
		const message = "the text does not hash to its row's labelhash, so the real name is another"
		in.add(verdict.HashMismatch, n.Whole(), message)
	}
	if !n.TooComplex() && !name.IsPlain(n.Shown()) {
		in.labels()
	}
	return in.findings
}

// inspection gathers the findings of one name.
type inspection struct {
	name     *name.Name
	findings []verdict.Finding
}

func (in *inspection) add(code verdict.Code, at name.Place, message string) {
	if in.has(code) {
		return
	}
	finding := verdict.Finding{Code: code, Message: message, Label: at.Label, Start: at.Start, End: at.End}
	in.findings = append(in.findings, finding)
}

func (in *inspection) has(code verdict.Code) bool {
	return slices.ContainsFunc(in.findings, func(f verdict.Finding) bool { return f.Code == code })
}

func (in *inspection) status() {
	switch in.name.Status() {
	case name.Normalized:
	case name.Unnormalized:
		if !in.name.IsNormal() {
			in.add(verdict.Unnormalized, in.name.Whole(), "normalizes to "+safe.Quote(in.name.Normalized()))
		}
	case name.Invalid:
		in.invalid()
		in.labelHashes()
	case name.Unknown:
		in.labelHashes()
	}
}

func (in *inspection) labelHashes() {
	index := 0
	for start, label := range in.name.ShownLabels() {
		if name.IsLabelHash(label) {
			at := name.Place{Label: index, Start: start, End: start + len(label)}
			in.add(verdict.UnknownLabel, at, "the label is given only as its hash, so it cannot be inspected")
		}
		index++
	}
}

func (in *inspection) invalid() {
	typed, shown := in.name.Text, in.name.Shown()
	e, ok := errors.AsType[*normalize.Error](in.name.Err())
	if !ok {
		at := name.Place{End: min(len(typed), len(shown))}
		in.add(verdict.Invalid, at, in.name.Err().Error())
		if errors.Is(in.name.Err(), name.ErrDotInLabel) {
			in.add(verdict.DotInLabel, at, "the label holds a dot, so it is displayed as a name under another parent")
		}
		return
	}
	at := name.Place{Label: e.Label, Start: e.Offset, End: e.Offset + len(e.Text)}
	decoded := !strings.HasPrefix(shown, typed) && !strings.HasPrefix(typed, shown)
	if decoded || at.End > len(shown) { // the error's offsets are those of the Punycode
		at.Start, at.End = 0, len(shown)
	}
	in.add(verdict.Invalid, at, e.Reason())
}

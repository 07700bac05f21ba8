package normalize

import (
	"fmt"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// Code names a kind of failure. Codes are stable, and each is an error that
// [errors.Is] finds in an [*Error].
type Code string

// The codes.
const (
	ErrInvalidUTF8    Code = "invalid-utf8"
	ErrDisallowed     Code = "disallowed-character"
	ErrEmptyLabel     Code = "empty-label"
	ErrUnderscore     Code = "underscore"
	ErrLabelExtension Code = "label-extension"
	ErrHyphen         Code = "hyphen"
	ErrLeadingMark    Code = "leading-mark"
	ErrMarkAfterEmoji Code = "mark-after-emoji"
	ErrRepeatedMark   Code = "repeated-mark"
	ErrTooManyMarks   Code = "too-many-marks"
	ErrFenced         Code = "fenced-character"
	ErrMixture        Code = "illegal-mixture"
	ErrWholeScript    Code = "whole-script-confusable"
	ErrPunycode       Code = "punycode"
	ErrContext        Code = "context"
	ErrBidi           Code = "bidi"
	ErrLabelTooLong   Code = "label-too-long"
	ErrNameTooLong    Code = "name-too-long"
)

func (c Code) Error() string { return string(c) }

// Error is the first reason why a name is invalid.
type Error struct {
	Code Code
	// Label is the index of the label, from zero.
	Label int
	// Offset is where Text starts in the name, in bytes.
	Offset int
	// Text is the offending input, raw. Escape it before printing.
	Text string

	name    string
	group   *group
	problem problem
	profile Profile
}

// Error describes the failure in ASCII, so it is safe to print whatever the name holds.
func (e *Error) Error() string {
	return fmt.Sprintf("label %d, byte %d: %s", e.Label+1, e.Offset, e.Reason())
}

// Reason is [Error.Error] without the position.
func (e *Error) Reason() string {
	reason := problems[e.problem].reason
	if e.group != nil {
		reason = strings.Replace(reason, "{group}", e.group.name, 1)
	}
	before, after, ok := strings.Cut(reason, "{text}")
	if !ok {
		return reason
	}
	const shown = 3
	out, count := append(make([]byte, 0, 160), before...), 0
	for i, r := range text.All(e.Text) {
		count++
		if count > shown {
			out = append(out, " + ..."...)
			break
		}
		if i > 0 {
			out = append(out, " + "...)
		}
		out = ucd.AppendDescription(out, r)
	}
	return string(append(out, after...))
}

// Unwrap returns the code.
func (e *Error) Unwrap() error { return e.Code }

type problem uint8

const (
	noProblem problem = iota
	notNormalized
	invalidUTF8
	disallowedCharacter
	emptyLabel
	underscore
	labelExtension
	edgeHyphen
	leadingMark
	markAfterEmoji
	repeatedMark
	tooManyMarks
	adjacentMarks
	fenced
	mixture
	wholeScript
	badPunycode
	unnormalizedPunycode
	outOfContext
	bidiRule
	labelTooLong
	nameTooLong
)

var problems = [...]struct {
	code   Code
	reason string
}{
	invalidUTF8:          {ErrInvalidUTF8, "the text is not valid UTF-8"},
	disallowedCharacter:  {ErrDisallowed, "{text} is not allowed"},
	emptyLabel:           {ErrEmptyLabel, "the label is empty"},
	underscore:           {ErrUnderscore, "an underscore is allowed only at the start of a label"},
	labelExtension:       {ErrLabelExtension, "the third and fourth characters are both hyphens"},
	edgeHyphen:           {ErrHyphen, "a label cannot start or end with a hyphen"},
	leadingMark:          {ErrLeadingMark, "the label starts with the combining mark {text}"},
	markAfterEmoji:       {ErrMarkAfterEmoji, "the combining mark {text} follows an emoji"},
	repeatedMark:         {ErrRepeatedMark, "{text} repeats a mark on one character"},
	tooManyMarks:         {ErrTooManyMarks, "{text} puts more than four marks on one character"},
	adjacentMarks:        {ErrTooManyMarks, "{text} puts a second mark on one character"},
	fenced:               {ErrFenced, "{text} cannot start or end a label, or follow another of its kind"},
	mixture:              {ErrMixture, "{text} cannot be mixed with {group} text"},
	wholeScript:          {ErrWholeScript, "the whole label can be mistaken for {group} text"},
	badPunycode:          {ErrPunycode, "the label is not valid Punycode of a non-ASCII label"},
	unnormalizedPunycode: {ErrPunycode, "the Punycode decodes to text that is not a normalized label"},
	outOfContext:         {ErrContext, "{text} is not allowed beside these characters (RFC 5892)"},
	bidiRule:             {ErrBidi, "{text} breaks the rule for names with right-to-left text (RFC 5893)"},
	labelTooLong:         {ErrLabelTooLong, "the label is longer than 63 bytes in ASCII"},
	nameTooLong:          {ErrNameTooLong, "the name is longer than 253 bytes in ASCII"},
}

func disallowed(r rune) problem {
	if text.Stray(r) {
		return invalidUTF8
	}
	return disallowedCharacter
}

// fault is an Error that has cost no allocation yet. The zero value is success.
type fault struct {
	problem           problem
	label, start, end int
	group             *group
}

func (f fault) ok() bool { return f.problem == noProblem }

func (f fault) describe(p Profile, name string) *Error {
	return &Error{
		Code: problems[f.problem].code, Label: f.label, Offset: f.start, Text: name[f.start:f.end],
		name: name, group: f.group, problem: f.problem, profile: p,
	}
}

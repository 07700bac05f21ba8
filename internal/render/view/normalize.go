package view

import (
	"errors"
	"strings"

	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/normalize"
)

// Failure is why a name is invalid.
type Failure struct {
	Code       normalize.Code `json:"code"`
	Message    string         `json:"message"`
	Label      int            `json:"label"`
	Offset     int            `json:"offset"`
	Text       string         `json:"text"`
	TextHex    string         `json:"text_hex,omitempty"`
	Suggestion string         `json:"suggestion,omitempty"`
}

func failureOf(err error) *Failure {
	e, ok := errors.AsType[*normalize.Error](err)
	if !ok {
		return nil
	}
	suggestion, _ := e.Suggestion()
	return &Failure{e.Code, e.Reason(), e.Label, e.Offset, e.Text, hexOf(e.Text), suggestion}
}

func (f *Failure) String() string {
	switch {
	case f == nil:
		return ""
	case f.Suggestion == "":
		return string(f.Code) + ": " + f.Message
	}
	return string(f.Code) + ": " + f.Message + "; perhaps " + safe.Quote(f.Suggestion)
}

// NormalizeOptions choose what normalize adds.
type NormalizeOptions struct {
	Beautify bool `json:"beautify"`
	Fragment bool `json:"fragment"`
	Hash     bool `json:"hash"`
	ASCII    bool `json:"ascii"`
}

// Validate refuses what only a whole name has, for a fragment.
func (o NormalizeOptions) Validate() error {
	if o.Fragment && (o.Beautify || o.Hash || o.ASCII) {
		return errors.New("a fragment is not a name, so it cannot be beautified, hashed or converted to ASCII")
	}
	return nil
}

// Normalized is the result of normalize. It has either Normalized or Error. Labelhash is that of the first label.
type Normalized struct {
	Input
	Normalized *string  `json:"normalized,omitempty"`
	Beautified string   `json:"beautified,omitempty"`
	ASCII      string   `json:"ascii,omitempty"`
	Namehash   string   `json:"namehash,omitempty"`
	Labelhash  string   `json:"labelhash,omitempty"`
	Error      *Failure `json:"error,omitempty"`
}

// Normalize normalizes input, without its outer white space if it was typed.
func Normalize(p normalize.Profile, input string, typed bool, o NormalizeOptions) Normalized {
	v, name, lead := Normalized{Input: inputOf(input)}, input, 0
	if typed {
		name = strings.TrimSpace(input)
		lead = strings.Index(input, name)
	}
	convert := p.Normalize
	if o.Fragment {
		convert = p.Fragment
	}
	normalized, err := convert(name)
	if err == nil && o.ASCII {
		v.ASCII, err = p.ToASCII(name)
	}
	if err == nil && o.Beautify {
		v.Beautified, err = p.Beautify(name)
	}
	v.Error = failureOf(err)
	if v.Error != nil {
		v.Error.Offset += lead
		return v
	}
	v.Normalized = &normalized
	if o.Hash {
		label, _, _ := strings.Cut(normalized, ".")
		v.Namehash, v.Labelhash = normalize.Namehash(normalized).String(), normalize.Labelhash(label).String()
	}
	return v
}

// NormalizedColumns are the columns of a [Normalized].
func NormalizedColumns() []sheet.Column {
	return []sheet.Column{
		{Title: "input", Kind: sheet.Name},
		{Title: "normalized", Kind: sheet.Exact},
		{Title: "beautified", Kind: sheet.Exact},
		{Title: "ascii", Kind: sheet.Exact},
		{Title: "namehash"},
		{Title: "labelhash"},
		{Title: "error", Kind: sheet.Prose},
	}
}

// Rows implements [sheet.Record].
func (v Normalized) Rows() []sheet.Row {
	row := sheet.Texts(v.Input.Input, "", v.Beautified, v.ASCII, v.Namehash, v.Labelhash, v.Error.String())
	if v.Error != nil {
		row[0].Marks = [][2]int{{v.Error.Offset, v.Error.Offset + len(v.Error.Text)}}
	} else {
		row[1].Text = *v.Normalized
	}
	return []sheet.Row{row}
}

// Skeleton is the result of skeleton.
type Skeleton struct {
	Input
	Skeleton    string `json:"skeleton"`
	SkeletonHex string `json:"skeleton_hex,omitempty"`
}

// SkeletonOf describes a text and its skeleton.
func SkeletonOf(input, skeleton string) Skeleton {
	return Skeleton{inputOf(input), skeleton, hexOf(skeleton)}
}

// SkeletonColumns are the columns of a [Skeleton].
func SkeletonColumns() []sheet.Column {
	return []sheet.Column{
		{Title: "input", Kind: sheet.Name},
		{Title: "skeleton", Kind: sheet.Exact},
		{Title: "code_points", Kind: sheet.Prose},
	}
}

// Rows implements [sheet.Record].
func (s Skeleton) Rows() []sheet.Row {
	return []sheet.Row{sheet.Texts(s.Input.Input, s.Skeleton, codePoints(s.Skeleton))}
}

// codePoints lists the first code points of s.
func codePoints(s string) string {
	var list []string
	for _, r := range text.All(s) {
		if len(list) == 64 {
			return strings.Join(list, " ") + " ..."
		}
		list = append(list, ucd.Code(r))
	}
	return strings.Join(list, " ")
}

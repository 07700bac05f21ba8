package view

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
	"github.com/ensscan/ensscan/skeleton"
)

// maxWireLabel is the longest label that ENS's DNS-style wire encoding holds.
const maxWireLabel = 255

// Inspection is everything about one name. Name is the input with its parent, and offsets count its bytes.
type Inspection struct {
	Input
	Name    string             `json:"name"`
	NameHex string             `json:"name_hex,omitempty"`
	Profile string             `json:"profile"`
	Status  confusables.Status `json:"status"`
	Length  Length             `json:"length"`
	// ASCII, the two fits and the hashes are of the normalized name, and are empty or false without one.
	ASCII    string   `json:"ascii,omitempty"`
	FitsDNS  bool     `json:"fits_dns"`
	FitsWire bool     `json:"fits_ens_wire"`
	Namehash string   `json:"namehash,omitempty"`
	Labels   []Label  `json:"labels"`
	Profiles []Answer `json:"profiles"`
}

// Length is a text's length in three units.
type Length struct {
	Bytes      int `json:"bytes"`
	CodePoints int `json:"code_points"`
	Graphemes  int `json:"graphemes"`
}

func lengthOf(s string) Length {
	l := Length{Bytes: len(s), CodePoints: utf8.RuneCountInString(s)}
	for clusters := graphemes.FromString(s); clusters.Next(); {
		l.Graphemes++
	}
	return l
}

func (l Length) String() string {
	size := sheet.Plural(l.Bytes, "byte")
	return size + ", " + sheet.Plural(l.CodePoints, "code point") + ", " + sheet.Plural(l.Graphemes, "grapheme")
}

// Label is one label. RawLabelhash, of its bytes as they are, is set if that differs from Labelhash.
type Label struct {
	Piece
	Normalized   string   `json:"normalized,omitempty"`
	Type         string   `json:"type,omitempty"`
	Error        *Failure `json:"error,omitempty"`
	Restriction  string   `json:"restriction_level"`
	Scripts      string   `json:"scripts"`
	Length       Length   `json:"length"`
	Labelhash    string   `json:"labelhash,omitempty"`
	RawLabelhash string   `json:"raw_labelhash,omitempty"`
	Tokens       []Token  `json:"tokens"`
	// Decoded is what an "xn--" label stands for.
	Decoded           string      `json:"decoded,omitempty"`
	DecodedCharacters []Character `json:"decoded_characters,omitempty"`
}

// Token is what the profile does with a piece of a label.
type Token struct {
	Kind string `json:"kind"`
	Piece
	Output     string      `json:"output"`
	Characters []Character `json:"characters"`
}

// Character is one code point.
type Character struct {
	CodePoint      string `json:"code_point"`
	Name           string `json:"name"`
	Script         string `json:"script"`
	Prototype      string `json:"prototype"`
	IdentifierType string `json:"identifier_type"`

	text string
}

// Answer is one profile's result.
type Answer struct {
	Profile    string   `json:"profile"`
	Normalized *string  `json:"normalized,omitempty"`
	Error      *Failure `json:"error,omitempty"`
}

// Inspect inspects a name.
func Inspect(m *confusables.Matcher, input string) Inspection {
	name, full := m.Name(input), input
	if name.Parent != "" {
		full += "." + name.Parent
	}
	profile := name.Profile()
	v := Inspection{
		Input:   inputOf(input),
		Name:    full,
		NameHex: hexOf(full),
		Profile: profile.String(),
		Status:  name.Status(),
		Length:  lengthOf(full),
	}
	for _, p := range normalize.Profiles() {
		answer := Normalize(p, full, false, NormalizeOptions{})
		v.Profiles = append(v.Profiles, Answer{p.String(), answer.Normalized, answer.Error})
	}
	if normalized, err := profile.Normalize(full); err == nil && !errors.Is(name.Err(), confusables.ErrDotInLabel) {
		v.ASCII, err = profile.ToASCII(full)
		v.FitsDNS, v.FitsWire, v.Namehash = err == nil, true, normalize.Namehash(normalized).String()
		for label := range strings.SplitSeq(normalized, ".") {
			v.FitsWire = v.FitsWire && label != "" && len(label) <= maxWireLabel
		}
	}
	v.Labels = []Label{}
	for _, label := range profile.Labels(full) {
		v.Labels = append(v.Labels, labelOf(profile, full, label))
	}
	return v
}

func labelOf(profile normalize.Profile, name string, l normalize.Label) Label {
	piece := func(start, end int) Piece { return Piece{start, end, name[start:end], hexOf(name[start:end])} }
	raw := name[l.Start:l.End]
	mapped := cmp.Or(l.Normalized, profile.Map(raw))
	v := Label{
		Piece:       piece(l.Start, l.End),
		Normalized:  l.Normalized,
		Type:        l.Type,
		Length:      lengthOf(raw),
		Tokens:      []Token{},
		Restriction: scripts.RestrictionLevel(mapped, profile.Characters()).String(),
		Scripts:     scripts.Resolved(mapped).String(),
	}
	if e, ok := errors.AsType[*normalize.Error](l.Err); ok {
		// A suggestion is for the whole name, and is with its answer.
		v.Error = &Failure{
			Code:    e.Code,
			Message: e.Reason(),
			Label:   e.Label,
			Offset:  e.Offset,
			Text:    e.Text,
			TextHex: hexOf(e.Text),
		}
	} else {
		v.Labelhash = normalize.Labelhash(l.Normalized).String()
	}
	if raw != l.Normalized {
		v.RawLabelhash = normalize.Labelhash(raw).String()
	}
	for t := range profile.Tokens(raw) {
		token := Token{Kind: t.Kind.String(), Piece: piece(l.Start+t.Start, l.Start+t.End), Output: t.Output}
		token.Characters = charactersOf(token.Text)
		v.Tokens = append(v.Tokens, token)
	}
	if decoded := normalize.UTS46.Map(raw); punycode.HasPrefix(raw) && !strings.EqualFold(decoded, raw) {
		v.Decoded, v.DecodedCharacters = decoded, charactersOf(decoded)
	}
	return v
}

func charactersOf(s string) []Character {
	var list []Character
	for _, r := range text.All(s) {
		c := Character{
			CodePoint: ucd.Code(r),
			Name:      ucd.Name(r),
			Script:    scripts.Of(r).String(),
			text:      text.String([]rune{r}),
		}
		c.Prototype = skeleton.Internal(c.text)
		c.IdentifierType = scripts.TypeOf(r).String()
		list = append(list, c)
	}
	return list
}

// InspectionColumns are the columns of an [Inspection]: a row for each character.
func InspectionColumns() []sheet.Column {
	return []sheet.Column{
		{Title: "input", Kind: sheet.Name, Detail: true},
		{Title: "label", Kind: sheet.Number, Detail: true},
		{Title: "byte", Kind: sheet.Number},
		{Title: "char", Kind: sheet.Name},
		{Title: "code_point"},
		{Title: "unicode_name", Kind: sheet.Prose},
		{Title: "script"},
		{Title: "token"},
		{Title: "becomes", Kind: sheet.Name},
		{Title: "prototype", Kind: sheet.Name},
	}
}

func (v *Inspection) characterRows(index int) []sheet.Row {
	var rows []sheet.Row
	label := &v.Labels[index]
	tokens := label.Tokens
	if label.Decoded != "" { // the ASCII of Punycode tells a reader nothing
		tokens = []Token{{Kind: "decoded", Piece: Piece{Start: label.Start}, Characters: label.DecodedCharacters}}
	}
	for _, t := range tokens {
		offset := t.Start
		for i, c := range t.Characters {
			input, number, at := safeCut(v.Input.Input), strconv.Itoa(index+1), strconv.Itoa(offset)
			row := sheet.Texts(input, number, at, c.text, c.CodePoint, c.Name, c.Script, t.Kind, "", "")
			row[7].Repeated = i > 0 && t.Kind == "emoji"
			if i == 0 && t.Output != t.Text {
				row[8].Text = t.Output
			}
			if c.Prototype != c.text {
				row[9].Text = c.Prototype
			}
			if label.Decoded != "" {
				row[2].Text = ""
			}
			rows = append(rows, row)
			offset += len(c.text)
		}
	}
	return rows
}

// safeCut keeps a long name from being repeated in full on each of its rows.
func safeCut(name string) string {
	if len(name) > maxWireLabel {
		return safe.Short(name, 40)
	}
	return name
}

// Rows implements [sheet.Record].
func (v Inspection) Rows() []sheet.Row {
	var rows []sheet.Row
	for i := range v.Labels {
		rows = append(rows, v.characterRows(i)...)
	}
	return rows
}

// Sections implements [sheet.Document].
func (v Inspection) Sections() []sheet.Section {
	known := func(rows ...sheet.Row) []sheet.Row {
		return slices.DeleteFunc(rows, func(row sheet.Row) bool { return row[1].Text == "" })
	}
	var answers []sheet.Row
	for _, a := range v.Profiles {
		answers = append(answers, sheet.Texts(a.Profile, *cmp.Or(a.Normalized, new("")), a.Error.String()))
	}
	fits := ""
	if v.Namehash != "" {
		fits = fmt.Sprintf("DNS %s, ENS wire format %s", yesNo(v.FitsDNS), yesNo(v.FitsWire))
	}
	facts := known(
		sheet.Texts("status", string(v.Status)+" under "+v.Profile),
		sheet.Texts("length", v.Length.String()),
		sheet.Texts("fits", fits),
		sheet.Texts("in ASCII", v.ASCII),
		sheet.Texts("namehash", v.Namehash),
	)
	answerColumns := []sheet.Column{
		{Title: "profile"},
		{Title: "normalized", Kind: sheet.Name},
		{Title: "error", Kind: sheet.Prose},
	}
	sections := []sheet.Section{
		Facts("Name "+safe.Quote(v.Name), facts),
		{Columns: answerColumns, Rows: ordered.Of(answers...)},
	}
	for i, l := range v.Labels {
		title := fmt.Sprintf("Label %d, %s", i+1, safe.Quote(l.Text))
		labelFacts := known(
			sheet.Texts("type", l.Type),
			sheet.Texts("error", l.Error.String()),
			sheet.Texts("restriction", l.Restriction+" (resolved scripts: "+l.Scripts+")"),
			sheet.Texts("length", l.Length.String()),
			sheet.Texts("labelhash", l.Labelhash),
			sheet.Texts("raw labelhash", l.RawLabelhash),
		)
		characters := sheet.Section{Columns: InspectionColumns(), Rows: ordered.Of(v.characterRows(i)...)}
		sections = append(sections, Facts(title, labelFacts), characters)
	}
	return sections
}

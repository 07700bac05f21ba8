// Package view fixes the JSON keys and table columns of every result. The
// command line, the reports and the HTTP API all write these types, and a key
// that has been released stays.
//
// Text that is not valid UTF-8 also appears in a sibling key ending in _hex.
package view

import (
	"encoding/hex"
	"runtime/debug"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/ensscan/ensscan/data"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
)

func hexOf(s string) string {
	if utf8.ValidString(s) {
		return ""
	}
	return hex.EncodeToString([]byte(s))
}

// Input is a name as it was supplied.
type Input struct {
	Input    string `json:"input"`
	InputHex string `json:"input_hex,omitempty"`
}

func inputOf(s string) Input { return Input{s, hexOf(s)} }

// Source is what a name's row said of it.
type Source struct {
	Protected bool   `json:"protected,omitempty"`
	Owner     string `json:"owner,omitempty"`
	OwnerHex  string `json:"owner_hex,omitempty"`
	Date      string `json:"date,omitempty"`
	Expiry    string `json:"expiry,omitempty"`
	File      string `json:"file,omitempty"`
	Row       int    `json:"row,omitempty"`
}

func sourceOf(e *registry.Entry) Source {
	s := Source{Protected: e.Protected(), Owner: e.Owner, OwnerHex: hexOf(e.Owner), File: e.File, Row: e.Row}
	if !e.Date.IsZero() {
		s.Date = e.Date.UTC().Format(time.RFC3339)
	}
	if !e.Expiry.IsZero() {
		s.Expiry = e.Expiry.UTC().Format(time.RFC3339)
	}
	return s
}

func sourceColumns(prefix string) []sheet.Column {
	return []sheet.Column{
		{Title: prefix + "owner", Kind: sheet.Prose, Detail: true},
		{Title: prefix + "date", Detail: true},
		{
			Title:  prefix + "file",
			Kind:   sheet.Prose,
			Detail: true,
		},
		{Title: prefix + "row", Kind: sheet.Number, Detail: true},
	}
}

func (s *Source) cells() sheet.Row {
	row := ""
	if s.Row > 0 {
		row = strconv.Itoa(s.Row)
	}
	return sheet.Texts(s.Owner, s.Date, s.File, row)
}

func yesNo(b bool) string {
	if b {
		return "yes"
	}
	return "no"
}

// release is set by the release build.
var release string

// Version names the program and its data.
type Version struct {
	Version string `json:"version"`
	Unicode string `json:"unicode"`
	Spec    string `json:"ensip15_spec_hash"`
	Tables  string `json:"tables_hash"`
}

// CurrentVersion describes this build.
func CurrentVersion() Version {
	v := Version{release, data.UnicodeVersion, data.ENSIP15SpecHash, data.TablesHash}
	if info, ok := debug.ReadBuildInfo(); ok && v.Version == "" && info.Main.Path == "github.com/ensscan/ensscan" {
		v.Version = info.Main.Version
	}
	if v.Version == "" || v.Version == "(devel)" {
		v.Version = "devel"
	}
	return v
}

// FactColumns are the columns of a list of facts.
func FactColumns() []sheet.Column {
	return []sheet.Column{{Title: "item"}, {Title: "value", Kind: sheet.Prose}}
}

// Rows implements [sheet.Record].
func (v Version) Rows() []sheet.Row {
	return []sheet.Row{
		sheet.Texts(
			"ensscan",
			v.Version,
		),
		sheet.Texts("Unicode", v.Unicode),
		sheet.Texts("ENSIP-15 spec", v.Spec),
		sheet.Texts("tables", v.Tables),
	}
}

// Sections implements [sheet.Document].
func (v Version) Sections() []sheet.Section { return []sheet.Section{Facts("", v.Rows())} }

// Facts makes a section of two-cell rows.
func Facts(title string, rows []sheet.Row) sheet.Section {
	return sheet.Section{Title: title, Columns: FactColumns(), Rows: ordered.Of(rows...), Headless: true}
}

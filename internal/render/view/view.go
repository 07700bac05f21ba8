// Package view fixes the JSON keys and table columns of every result. The
// command line, the reports and the HTTP API all write these types, and a key
// that has been released stays.
//
// Text that is not valid UTF-8 also appears in a sibling key ending in _hex.
package view

import (
	"cmp"
	"encoding/hex"
	"runtime/debug"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/ensscan/ensscan/data"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/store"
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
	Rank      int    `json:"rank,omitempty"`
	// Original is the link, address or rule that the name was taken out of.
	Original    string `json:"original,omitempty"`
	OriginalHex string `json:"original_hex,omitempty"`
	File        string `json:"file,omitempty"`
	Row         int    `json:"row,omitempty"`
	// Kept has the columns that --keep names, and kept has them in their order.
	Kept map[string]string `json:"kept,omitempty"`
	kept *store.Kept
}

func sourceOf(e *registry.Entry) Source {
	s := Source{Protected: e.Protected(), Owner: e.Owner, OwnerHex: hexOf(e.Owner), File: e.File, Row: e.Row}
	s.Rank, s.Original, s.OriginalHex = e.Rank, e.Original, hexOf(e.Original)
	s.Kept, s.kept = keptByColumn(e.Kept), e.Kept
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
		{Title: prefix + "file", Kind: sheet.Prose, Detail: true},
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
	// Commit is empty if the build does not record one.
	Commit string `json:"commit,omitempty"`
}

// CurrentVersion describes this build.
func CurrentVersion() Version {
	v := Version{release, data.UnicodeVersion, data.ENSIP15SpecHash, data.TablesHash, ""}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == "github.com/ensscan/ensscan" {
		v.Version = cmp.Or(v.Version, info.Main.Version)
		v.Commit = commitOf(info)
	}
	if v.Version == "" || v.Version == "(devel)" {
		v.Version = "devel"
	}
	return v
}

// commitOf returns the commit of a build from a clone, or the start of it that go install puts in a pseudo-version.
func commitOf(info *debug.BuildInfo) string {
	var commit, changed string
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value
		case setting.Key == "vcs.modified" && setting.Value == "true":
			changed = "+changes"
		}
	}
	const abbreviated = 12
	version := info.Main.Version
	if last := version[strings.LastIndexByte(version, '-')+1:]; commit == "" && len(last) == abbreviated {
		commit = last
	}
	return commit + changed
}

// FactColumns are the columns of a list of facts.
func FactColumns() []sheet.Column {
	return []sheet.Column{{Title: "item"}, {Title: "value", Kind: sheet.Prose, Explains: true}}
}

// Rows implements [sheet.Record].
func (v Version) Rows() []sheet.Row {
	return []sheet.Row{
		sheet.Texts("ensscan", v.Version),
		sheet.Texts("commit", cmp.Or(v.Commit, "not recorded in this build")),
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

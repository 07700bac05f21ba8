package view

import (
	"strconv"

	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/store"
)

// Export is all that an index holds of a name.
type Export struct {
	Name       string `json:"name"`
	NameHex    string `json:"name_hex,omitempty"`
	Parent     string `json:"parent"`
	OneLabel   bool   `json:"one_label"`
	Protection string `json:"protection,omitempty"`
	Labelhash  string `json:"labelhash"`
	Ends       string `json:"ends,omitempty"`
	Source
}

// ExportOf describes a record.
func ExportOf(r store.Record) Export {
	return Export{
		Name: r.Text, NameHex: hexOf(r.Text), Parent: r.Parent, OneLabel: r.OneLabel,
		Protection: store.NameOfProtection(r.Protection), Ends: r.Ending.String(),
		Labelhash: r.Labelhash.String(), Source: sourceOf(new(r.Entry())),
	}
}

// ExportColumns are the columns of an [Export].
func ExportColumns() []sheet.Column {
	return []sheet.Column{
		{Title: "name", Kind: sheet.Name},
		{Title: "parent", Kind: sheet.Prose},
		{Title: "protection"},
		{Title: "owner", Kind: sheet.Prose},
		{Title: "date"},
		{Title: "expiry"},
		{Title: "rank", Kind: sheet.Number},
		{Title: "ends", Detail: true},
	}
}

// Rows implements [sheet.Record].
func (e Export) Rows() []sheet.Row {
	rank := ""
	if e.Rank > 0 {
		rank = strconv.Itoa(e.Rank)
	}
	return []sheet.Row{sheet.Texts(e.Name, e.Parent, e.Protection, e.Owner, e.Date, e.Expiry, rank, e.Ends)}
}

// ExportLine is a [store.Line].
type ExportLine struct {
	*Export
	Extras []store.Extra `json:"index_extras,omitempty"`
}

package view

import (
	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/internal/render/sheet"
)

// Migration is what would change under another profile.
type Migration struct {
	Profile string   `json:"profile"`
	Counts  []Tally  `json:"counts"`
	Changes []Change `json:"changes"`
	Merges  []Merge  `json:"merges"`
}

// Tally counts the changes of one kind and cause.
type Tally struct {
	Kind  audit.ChangeKind `json:"kind"`
	Cause string           `json:"cause"`
	Names int              `json:"names"`
}

// Change is a name whose normalization would change.
type Change struct {
	Named
	Kind   audit.ChangeKind `json:"kind"`
	Cause  string           `json:"cause"`
	Before string           `json:"before,omitempty"`
	After  string           `json:"after,omitempty"`
}

// Merge is names that would become one.
type Merge struct {
	Normalized string  `json:"normalized"`
	Names      []Named `json:"names"`
}

// merging is the kind under which merges are counted and listed beside changes.
const merging audit.ChangeKind = "merges"

// MigrationOf describes a migration.
func MigrationOf(m *audit.Migration) Migration {
	v := Migration{m.Profile.String(), []Tally{}, make([]Change, len(m.Changes)), make([]Merge, len(m.Merges))}
	for i := range m.Changes {
		c := &m.Changes[i]
		v.Changes[i] = Change{namedOf(&c.Name), c.Kind, c.Cause, c.Before, c.After}
		if i == 0 || c.Kind != m.Changes[i-1].Kind || c.Cause != m.Changes[i-1].Cause {
			v.Counts = append(v.Counts, Tally{c.Kind, c.Cause, 0})
		}
		v.Counts[len(v.Counts)-1].Names++
	}
	merged := Tally{Kind: merging, Cause: "one-normalized-form"}
	for i, merge := range m.Merges {
		v.Merges[i].Normalized = merge.Normalized
		for j := range merge.Names {
			v.Merges[i].Names = append(v.Merges[i].Names, namedOf(&merge.Names[j]))
			merged.Names++
		}
	}
	if merged.Names > 0 {
		v.Counts = append(v.Counts, merged)
	}
	return v
}

// TallyColumns are the columns of a [Tally].
func TallyColumns() []sheet.Column {
	return []sheet.Column{{Title: "change"}, {Title: "cause"}, {Title: "names", Kind: sheet.Number}}
}

// Rows implements [sheet.Record].
func (t Tally) Rows() []sheet.Row {
	return []sheet.Row{sheet.Texts(string(t.Kind), t.Cause, sheet.Count(t.Names))}
}

// ChangeColumns are the columns of a [Change] and a [Merge].
func ChangeColumns() []sheet.Column {
	return append([]sheet.Column{
		{Title: "name", Kind: sheet.Name},
		{Title: "change"},
		{Title: "cause"},
		{Title: "before", Kind: sheet.Name},
		{Title: "after", Kind: sheet.Name},
	}, sourceColumns("")...)
}

// Rows implements [sheet.Record].
func (c Change) Rows() []sheet.Row {
	return []sheet.Row{append(sheet.Texts(c.Name, string(c.Kind), c.Cause, c.Before, c.After), c.cells()...)}
}

// Rows implements [sheet.Record].
func (m Merge) Rows() []sheet.Row {
	var rows []sheet.Row
	for _, n := range m.Names {
		rows = append(rows, Change{Named: n, Kind: merging, After: m.Normalized}.Rows()...)
	}
	return rows
}

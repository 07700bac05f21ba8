package view

import (
	"fmt"
	"slices"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/screen"
)

// Info is an audited name's status and source.
type Info struct {
	Status confusables.Status `json:"status"`
	Source
}

func infoOf(n *audit.Name) Info { return Info{n.Status, sourceOf(&n.Entry)} }

// Named is an audited name.
type Named struct {
	Name    string `json:"name"`
	NameHex string `json:"name_hex,omitempty"`
	Info
}

func namedOf(n *audit.Name) Named { return Named{n.Text, hexOf(n.Text), infoOf(n)} }

// Summary is an audit's counts.
type Summary struct {
	Names      int                        `json:"names"`
	Entries    int                        `json:"entries"`
	Duplicates int                        `json:"duplicates"`
	Status     map[confusables.Status]int `json:"status"`
	Verdicts   map[screen.Verdict]int     `json:"verdicts"`
	Findings   map[screen.Code]int        `json:"findings"`
	Groups     int                        `json:"groups"`
	Members    int                        `json:"members"`
	Levels     map[confusables.Level]int  `json:"levels"`
	Causes     map[confusables.Cause]int  `json:"causes"`
	Scripts    map[string]int             `json:"scripts"`
	Kinds      map[screen.Kind]int        `json:"kinds"`
	Known      int                        `json:"known,omitempty"`
	Crowded    *Crowded                   `json:"crowded,omitempty"`
}

// Crowded counts the keys under which not every pair was compared.
type Crowded struct {
	Keys         int   `json:"keys"`
	Names        int   `json:"names"`
	SkippedPairs int64 `json:"skipped_pairs"`
}

// String says which pairs were not compared. It is empty for nil.
func (c *Crowded) String() string {
	if c == nil {
		return ""
	}
	return fmt.Sprintf(
		"%s crowd under %s; each was compared with the likeliest originals only, and about %s pairs were skipped",
		sheet.Plural(c.Names, "name"),
		sheet.Plural(c.Keys, "key"),
		sheet.Count(c.SkippedPairs),
	)
}

// SummaryOf describes a summary.
func SummaryOf(s *audit.Summary) Summary {
	v := Summary{
		s.Names,
		s.Entries,
		s.Duplicates,
		s.Status,
		s.Verdicts,
		s.Findings,
		s.Groups,
		s.Members,
		s.Levels,
		s.Causes,
		s.Scripts,
		s.Kinds,
		s.Known,
		nil,
	}
	if s.Crowded.Keys > 0 {
		v.Crowded = new(Crowded(s.Crowded))
	}
	return v
}

// Group is an anchor and its look-alikes.
type Group struct {
	Anchor     string   `json:"anchor"`
	AnchorHex  string   `json:"anchor_hex,omitempty"`
	AnchorInfo Info     `json:"anchor_info"`
	Verdict    string   `json:"verdict"`
	Defensive  bool     `json:"defensive,omitempty"`
	Members    []Member `json:"members"`
}

// Member is a look-alike. Its anchor is side A of the spans.
type Member struct {
	Named
	Likeness
	Finding screen.Code `json:"finding"`
	Verdict string      `json:"verdict"`
	Kind    screen.Kind `json:"kind"`
	Reason  string      `json:"reason,omitempty"`
}

// GroupOf describes a group.
func GroupOf(g audit.Group) Group {
	v := Group{
		g.Anchor.Text,
		hexOf(g.Anchor.Text),
		infoOf(&g.Anchor),
		g.Verdict.String(),
		g.Defensive,
		make([]Member, len(g.Members)),
	}
	for i := range g.Members {
		m := &g.Members[i]
		v.Members[i] = Member{
			namedOf(&m.Name),
			likenessOf(&m.Comparison, g.Anchor.Text, m.Text),
			m.Code,
			m.Verdict.String(),
			m.Kind,
			m.Reason,
		}
	}
	return v
}

// AuditColumns are the columns of groups and of flagged names.
func AuditColumns() []sheet.Column {
	return slices.Concat([]sheet.Column{
		{
			Title: "anchor",
			Kind:  sheet.Name,
		},
		{Title: "name", Kind: sheet.Name},
		{Title: "status", Detail: true},
		{Title: "verdict"},
		{
			Title:  "finding",
			Detail: true,
		},
		{Title: "level"},
		{Title: "score", Kind: sheet.Number},
		{Title: "detail", Kind: sheet.Prose},
		{Title: "protected", Detail: true},
		{Title: "defensive", Detail: true},
	}, sourceColumns(""), sourceColumns("anchor_"))
}

// Rows implements [sheet.Record].
func (g Group) Rows() []sheet.Row {
	rows := make([]sheet.Row, len(g.Members))
	for i, m := range g.Members {
		_, name := m.names(g.Anchor, m.Name)
		detail := m.explained(m.Reason)
		if g.Defensive {
			detail += "; same owner, so likely defensive"
		}
		rows[i] = slices.Concat(
			sheet.Row{{Text: g.Anchor, Repeated: i > 0}, name},
			sheet.Texts(
				string(m.Status),
				m.Verdict,
				string(m.Finding),
				m.Level,
				m.scoreText(),
				detail,
				yesNo(g.AnchorInfo.Protected),
				yesNo(g.Defensive),
			),
			m.cells(),
			g.AnchorInfo.cells(),
		)
	}
	return rows
}

// Flagged is a name with findings of its own.
type Flagged struct {
	Named
	Verdict  string    `json:"verdict"`
	Findings []Finding `json:"findings"`
}

// FlaggedOf describes one.
func FlaggedOf(n audit.Name) Flagged {
	return Flagged{namedOf(&n), n.Findings[0].Verdict.String(), findingsOf(n.Findings)}
}

// FlaggedColumns are [AuditColumns] as a table of flagged names shows them.
func FlaggedColumns() []sheet.Column {
	columns := AuditColumns()
	for i := range columns {
		columns[i].Detail = !slices.Contains([]string{"name", "verdict", "finding", "detail"}, columns[i].Title)
	}
	return columns
}

// Rows implements [sheet.Record].
func (f Flagged) Rows() []sheet.Row {
	rows := make([]sheet.Row, len(f.Findings))
	for i, finding := range f.Findings {
		name := nameCell(f.Name, f.Findings)
		name.Repeated = i > 0
		rows[i] = slices.Concat(
			sheet.Row{{}, name},
			sheet.Texts(
				string(f.Status),
				finding.Verdict,
				string(finding.Code),
				"",
				"",
				finding.Message,
				"",
				"",
			),
			f.cells(),
			make(sheet.Row, 4),
		)
	}
	return rows
}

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
		{
			Title: "name",
			Kind:  sheet.Name,
		},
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

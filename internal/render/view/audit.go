package view

import (
	"fmt"
	"slices"
	"time"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/screen"
)

// Info is an audited name's status and source.
type Info struct {
	Status confusables.Status `json:"status"`
	// Live is true if it is valid as it is spelled, and has not lapsed. No name is ever looked up.
	Live bool `json:"live"`
	Source
}

func infoOf(n *audit.Name) Info { return Info{n.Status, n.Live, sourceOf(&n.Entry)} }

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
	Live       int                        `json:"live_threats"`
	Newest     string                     `json:"newest,omitempty"`
	Known      int                        `json:"known,omitempty"`
	Crowded    *Crowded                   `json:"crowded,omitempty"`
	Incomplete string                     `json:"incomplete,omitempty"`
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
	const format = "%s crowd under %s; " +
		"each was compared with the likeliest originals only, and about %s pairs were skipped"
	return fmt.Sprintf(format, sheet.Plural(c.Names, "name"), sheet.Plural(c.Keys, "key"), sheet.Count(c.SkippedPairs))
}

// SummaryOf describes a summary.
func SummaryOf(s *audit.Summary) Summary {
	v := Summary{
		Names:      s.Names,
		Entries:    s.Entries,
		Duplicates: s.Duplicates,
		Status:     s.Status,
		Verdicts:   s.Verdicts,
		Findings:   s.Findings,
		Groups:     s.Groups,
		Members:    s.Members,
		Levels:     s.Levels,
		Causes:     s.Causes,
		Scripts:    s.Scripts,
		Kinds:      s.Kinds,
		Live:       s.Live,
		Known:      s.Known,
	}
	if !s.Newest.IsZero() {
		v.Newest = s.Newest.UTC().Format(time.DateOnly)
	}
	v.Incomplete = s.Incomplete
	if s.Crowded.Keys > 0 {
		v.Crowded = new(Crowded(s.Crowded))
	}
	return v
}

// Group is an anchor and its look-alikes.
type Group struct {
	Anchor     string `json:"anchor"`
	AnchorHex  string `json:"anchor_hex,omitempty"`
	AnchorInfo Info   `json:"anchor_info"`
	// AnchorVerdict is set if the anchor itself is not allowed.
	AnchorVerdict string   `json:"anchor_verdict,omitempty"`
	Verdict       string   `json:"verdict"`
	Defensive     bool     `json:"defensive,omitempty"`
	Members       []Member `json:"members"`
}

// Member is a look-alike. Its anchor is side A of the spans.
type Member struct {
	Named
	Likeness
	Finding   screen.Code `json:"finding"`
	Verdict   string      `json:"verdict"`
	Kind      screen.Kind `json:"kind"`
	Reason    string      `json:"reason,omitempty"`
	Undecided bool        `json:"undecided,omitempty"`
	Brand     string      `json:"brand,omitempty"`
	SameOwner bool        `json:"same_owner,omitempty"`
}

// GroupOf describes a group.
func GroupOf(g audit.Group) Group {
	v := Group{
		Anchor:     g.Anchor.Text,
		AnchorHex:  hexOf(g.Anchor.Text),
		AnchorInfo: infoOf(&g.Anchor),
		Verdict:    g.Verdict.String(),
		Defensive:  g.Defensive,
		Members:    make([]Member, len(g.Members)),
	}
	if g.Anchor.Verdict > screen.Allow {
		v.AnchorVerdict = g.Anchor.Verdict.String()
	}
	for i := range g.Members {
		m := &g.Members[i]
		v.Members[i] = Member{
			Named:     namedOf(&m.Name),
			Likeness:  likenessOf(&m.Comparison, g.Anchor.Text, m.Text),
			Finding:   m.Code,
			Verdict:   m.Verdict.String(),
			Kind:      m.Kind,
			Reason:    m.Reason,
			Undecided: m.Undecided,
			Brand:     m.Brand,
			SameOwner: m.SameOwner,
		}
	}
	return v
}

const undecidedRemark = "; the two look alike, and nothing shows which is the original"

// AuditColumns are the columns of groups and of flagged names.
func AuditColumns() []sheet.Column {
	columns := []sheet.Column{
		{Title: "anchor", Heading: "original", Kind: sheet.Name},
		{Title: "name", Kind: sheet.Name},
		{Title: "status", Detail: true},
		{Title: "verdict"},
		{Title: "finding", Detail: true},
		{Title: "level", Minor: true},
		{Title: "score", Kind: sheet.Number, Minor: true},
		{Title: "detail", Kind: sheet.Prose, Explains: true},
		{Title: "protected", Detail: true},
		{Title: "defensive", Detail: true},
	}
	return slices.Concat(columns, sourceColumns(""), sourceColumns("anchor_"))
}

// Rows implements [sheet.Record].
func (g Group) Rows() []sheet.Row {
	rows := make([]sheet.Row, len(g.Members))
	for i, m := range g.Members {
		_, name := m.names(g.Anchor, m.Name)
		detail := m.explained(m.Reason)
		if m.Undecided {
			detail += undecidedRemark
		}
		if m.Status != confusables.Normalized {
			detail += "; " + string(m.Status)
		}
		if m.SameOwner {
			detail += "; same owner, so likely defensive"
		}
		names := sheet.Row{{Text: g.Anchor, Repeated: i > 0}, name}
		outcome := sheet.Texts(string(m.Status), m.Verdict, string(m.Finding), m.Level, m.scoreText(), detail)
		flags := sheet.Texts(yesNo(g.AnchorInfo.Protected), yesNo(g.Defensive))
		rows[i] = slices.Concat(names, outcome, flags, m.cells(), g.AnchorInfo.cells(), m.keptCells())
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
	return Flagged{namedOf(&n), max(n.Verdict, n.Findings[0].Verdict).String(), findingsOf(n.Findings)}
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
		outcome := sheet.Texts(string(f.Status), f.Verdict, string(finding.Code), "", "", finding.Message, "", "")
		rows[i] = slices.Concat(sheet.Row{{}, name}, outcome, f.cells(), make(sheet.Row, 4), f.keptCells())
	}
	return rows
}

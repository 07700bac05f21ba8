package view

import (
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/screen"
)

// Finding is one thing to know about a name.
type Finding struct {
	Code    screen.Code `json:"code"`
	Verdict string      `json:"verdict"`
	Message string      `json:"message"`
	Label   int         `json:"label"`
	Start   int         `json:"start"`
	End     int         `json:"end"`
	// UTF16 is set in a check.
	*UTF16
}

func findingsOf(findings []screen.Finding) []Finding {
	list := make([]Finding, len(findings))
	for i, f := range findings {
		list[i] = Finding{f.Code, f.Verdict.String(), f.Message, f.Label, f.Start, f.End, nil}
	}
	return list
}

// nameCell marks what the findings point at, unless that is whole labels or it is in Punycode.
func nameCell(name string, findings []Finding) sheet.Cell {
	cell := sheet.Cell{Text: name}
	for _, f := range findings {
		inLabel := f.End <= len(name) && !wholeLabels(name, f.Start, f.End)
		if inLabel && !strings.Contains(strings.ToLower(name), "xn--") {
			cell.Marks = append(cell.Marks, [2]int{f.Start, f.End})
		}
	}
	slices.SortFunc(cell.Marks, func(x, y [2]int) int { return x[0] - y[0] })
	return cell
}

func wholeLabels(name string, start, end int) bool {
	return start >= end || (start == 0 || name[start-1] == '.') && (end == len(name) || name[end] == '.')
}

// Match is a known name that a screened one looks like. It is side A of the spans.
type Match struct {
	Name    string `json:"name"`
	NameHex string `json:"name_hex,omitempty"`
	Likeness
	Kind   screen.Kind `json:"kind"`
	Reason string      `json:"reason"`
	Start  int         `json:"start"`
	End    int         `json:"end"`
	UTF16
	Brand     string      `json:"brand,omitempty"`
	Finding   screen.Code `json:"finding,omitempty"`
	Verdict   string      `json:"verdict"`
	Undecided bool        `json:"undecided,omitempty"`
	Source
}

// Check is a screened name. Stored is set for a claim, and Held for one that waits for a reviewer.
type Check struct {
	Input
	Status     confusables.Status `json:"status"`
	Normalized string             `json:"normalized,omitempty"`
	Verdict    string             `json:"verdict"`
	// Available is absent if there was no index to ask.
	Available *bool     `json:"available,omitempty"`
	Stored    *bool     `json:"stored,omitempty"`
	Held      bool      `json:"held,omitempty"`
	Decision  *Decision `json:"decision,omitempty"`
	// Shown is the text that offsets index, if it does not start with the input.
	Shown       string    `json:"shown,omitempty"`
	Findings    []Finding `json:"findings"`
	Matches     []Match   `json:"matches"`
	MoreMatches int       `json:"more_matches,omitempty"`
	Source
}

// CheckOf describes a result.
func CheckOf(r screen.Result) Check {
	c := Check{
		Input:       inputOf(r.Text),
		Status:      r.Status,
		Normalized:  r.Normalized,
		Verdict:     r.Verdict.String(),
		Findings:    findingsOf(r.Findings),
		Matches:     make([]Match, len(r.Matches)),
		MoreMatches: r.MoreMatches,
		Source:      sourceOf(&r.Entry),
	}
	details := screening.DetailsOf(&r)
	c.addDetails(&r, details)
	for i := range r.Matches {
		m := &r.Matches[i]
		c.Matches[i] = Match{
			Name:      m.Text,
			NameHex:   hexOf(m.Text),
			Likeness:  likenessOf(&m.Comparison, m.Text, r.Text),
			Kind:      m.Kind,
			Reason:    m.Reason,
			Start:     m.Start,
			End:       m.End,
			UTF16:     utf16Of(details.Shown, m.Start, m.End),
			Brand:     screening.BrandOf(m),
			Finding:   m.Code,
			Verdict:   m.Verdict.String(),
			Undecided: m.Undecided,
			Source:    sourceOf(&m.Entry),
		}
	}
	return c
}

func (c *Check) addDetails(r *screen.Result, details screening.Details) {
	c.Held = details.Held
	if details.SaysIfTaken {
		c.Available = new(r.Normalized != "" && !r.Has(screen.Registered))
	}
	if ruling := details.Ruling; ruling != nil {
		c.Decision = new(decisionOf(store.Decision{State: ruling.State, At: ruling.At, Author: ruling.Author}))
	}
	if len(c.Findings) > 0 && !strings.HasPrefix(details.Shown, r.Text) {
		c.Shown = details.Shown
	}
	for i := range c.Findings {
		f := &c.Findings[i]
		f.UTF16 = new(utf16Of(details.Shown, f.Start, f.End))
	}
}

func (c *Check) isTaken() bool {
	return slices.ContainsFunc(c.Findings, func(f Finding) bool { return f.Code == screen.Registered })
}

// CheckColumns are the columns of a [Check].
func CheckColumns() []sheet.Column {
	columns := []sheet.Column{
		{Title: "name", Kind: sheet.Name},
		{Title: "status", Detail: true},
		{Title: "verdict"},
		{Title: "stored"},
		{Title: "finding"},
		{Title: "match", Kind: sheet.Name},
		{Title: "level", Minor: true},
		{Title: "score", Kind: sheet.Number, Minor: true},
		{Title: "detail", Kind: sheet.Prose, Explains: true},
	}
	columns = append(columns, sourceColumns("")...)
	return append(columns, sheet.Column{Title: "original", Kind: sheet.Prose, Detail: true})
}

// listedMatches is how many matches of one name have a row.
const listedMatches = 5

// Rows gives a row for each finding and for the first matches that count.
func (c Check) Rows() []sheet.Row {
	name, stored := nameCell(c.Input.Input, c.Findings), ""
	if len(c.Matches) > 0 && c.Matches[0].Finding != "" {
		_, name = c.Matches[0].names(c.Matches[0].Name, c.Input.Input)
	}
	if c.Stored != nil {
		stored = yesNo(*c.Stored)
	}
	verdict := sheet.Cell{Text: c.Verdict}
	switch {
	case c.isTaken():
		verdict.Remark = "taken"
	case c.Held:
		verdict.Remark = "held"
	}
	var rows []sheet.Row
	add := func(code screen.Code, match sheet.Cell, level, score, detail string) {
		row := slices.Concat(
			sheet.Row{name},
			sheet.Row{{Text: string(c.Status)}, verdict, {Text: stored}, {Text: string(code)}, match},
			sheet.Texts(level, score, detail),
			c.cells(),
			sheet.Texts(c.Original),
			c.keptCells(),
		)
		for i := range row[:4] {
			row[i].Repeated = len(rows) > 0
		}
		rows = append(rows, row)
	}
	for _, f := range c.Findings {
		matches := slices.DeleteFunc(slices.Clone(c.Matches), func(m Match) bool { return m.Finding != f.Code })
		if len(matches) == 0 {
			add(f.Code, sheet.Cell{}, "", "", f.Message)
		}
		for i, m := range matches[:min(len(matches), listedMatches)] {
			cell, _ := m.names(m.Name, c.Input.Input)
			detail := m.brief()
			if len(m.Spans) == 0 || m.Undecided || m.Kind != screen.KindLookalike || m.isOfParent(c.Input.Input) {
				detail = m.Reason
			}
			if more := len(matches) + c.MoreMatches - listedMatches; i == listedMatches-1 && more > 0 {
				detail += "; and " + sheet.Count(more) + " more"
			}
			add(f.Code, cell, m.Level, m.scoreText(), detail)
		}
	}
	if len(rows) == 0 {
		add("", sheet.Cell{}, "", "", "")
	}
	return rows
}

// Removal is the outcome of removing a name from an index.
type Removal struct {
	Input
	Removed bool `json:"removed"`
}

// RemovalOf describes one.
func RemovalOf(name string, removed bool) Removal { return Removal{inputOf(name), removed} }

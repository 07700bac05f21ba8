// Package reports writes the results of audits and checks as a terminal table,
// JSON, JSON Lines, CSV, Markdown or one self-contained HTML page.
//
// Names are hostile text, and every format keeps them inert. The JSON keys are
// stable; the layout of the other formats is for people, and may change.
package reports

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/render/view"
)

// Format is an output format.
type Format string

// The formats.
const (
	Table     = Format(sheet.Table)
	JSON      = Format(sheet.JSON)
	JSONLines = Format(sheet.JSONLines)
	CSV       = Format(sheet.CSV)
	Markdown  = Format(sheet.Markdown)
	HTML      = Format("html")
)

// Formats lists every format.
func Formats() []Format { return []Format{Table, JSON, JSONLines, CSV, Markdown, HTML} }

// Options configure a report. The zero value is a plain table of everything.
type Options struct {
	Format Format
	// Color and Width apply to tables. Zero width means 80 columns.
	Color bool
	Width int
	// Top, unless zero, is how many groups or pairs a table or Markdown lists. It says how many more there are.
	Top int
	// Matching and Settings are stated in the report, as how it was made.
	Matching confusables.Options
	Settings map[string]string
	// Input, if set, accounts for the rows that were read. It is used once the results have ended.
	Input *Input
	// Sources head an HTML page.
	Sources []Source
	// Keep names the columns that were kept with each entry, for the formats that have columns.
	Keep []string
	// Counts is for [Checks], if its results leave some names out. It is called once they have ended.
	Counts func() Counts
}

// Source is a file or index that a report's names come from.
type Source struct {
	Name string `json:"name"`
	// Saved is when it was last written, or zero.
	Saved time.Time `json:"saved,omitzero"`
}

// Input accounts for the rows of the files behind a report: Rows is Names plus Blank, Headers and Nameless.
type Input struct {
	Rows     int `json:"rows"`
	Names    int `json:"names"`
	Blank    int `json:"blank"`
	Headers  int `json:"headers"`
	Nameless int `json:"nameless"`
	// Trimmed and Padded count the names whose outer spaces were dropped, and kept.
	Trimmed        int      `json:"trimmed"`
	Padded         int      `json:"padded"`
	HashMismatches int      `json:"hash_mismatches"`
	Notes          []string `json:"notes,omitempty"`
}

const (
	caveat    = "A match is evidence of likeness, not of intent."
	howToRead = "Brackets mark what differs. " + caveat
)

// about says how a report was made.
type about struct {
	view.Version
	Profile     string            `json:"profile"`
	Parent      string            `json:"parent"`
	Labels      bool              `json:"labels"`
	CustomPairs int               `json:"custom_pairs"`
	Settings    map[string]string `json:"settings,omitempty"`
	Input       *Input            `json:"input,omitempty"`
	Caveat      string            `json:"caveat"`
}

func (o *Options) about() about {
	m := o.Matching
	return about{
		Version:     view.CurrentVersion(),
		Profile:     m.Profile.String(),
		Parent:      cmp.Or(m.Parent, "eth"),
		Labels:      m.Labels,
		CustomPairs: len(m.Pairs),
		Settings:    o.Settings,
		Input:       o.Input,
		Caveat:      caveat,
	}
}

// write runs a report through a buffer, which keeps the first write error.
func (o *Options) write(w io.Writer, report func(*sheet.Writer) error) error {
	o.Format = cmp.Or(o.Format, Table)
	if !slices.Contains(Formats(), o.Format) {
		return fmt.Errorf("unknown format %+q", o.Format)
	}
	buffer := bufio.NewWriterSize(w, 64<<10)
	err := report(&sheet.Writer{Writer: buffer, Format: sheet.Format(o.Format), Color: o.Color, Width: o.Width})
	return cmp.Or(err, buffer.Flush())
}

const seeAll = "For the rest, give --top 0, or -o with a file ending in .html, .csv or .json. "

func (o *Options) limit(n int) int {
	if o.Top > 0 {
		return min(n, o.Top)
	}
	return n
}

// writeSections writes some tables, a remark if there is one, and the line that ends them.
func writeSections(out *sheet.Writer, sections []sheet.Section, remark, end string) error {
	for _, section := range sections {
		if err := out.Section(section); err != nil {
			return err
		}
	}
	if remark != "" {
		if err := out.Remark(strings.TrimSpace(remark)); err != nil {
			return err
		}
	}
	return out.End(end)
}

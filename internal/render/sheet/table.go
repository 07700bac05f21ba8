package sheet

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// The SGR codes in use.
const (
	bold      = "1"
	dim       = "2"
	red       = "31"
	green     = "32"
	yellow    = "33"
	highlight = "1;35"
)

const (
	// pageRows is how many rows are aligned together, which bounds the memory for a long list.
	pageRows   = 1000
	nameLimit  = 30
	exactLimit = 255
	gutter     = 2
)

func (w *Writer) width() int { return cmp.Or(w.Width, 120) }

func (w *Writer) paint(code, text string) string {
	if !w.Color || text == "" {
		return text
	}
	return "\x1b[" + code + "m" + strings.ReplaceAll(text, "\n", "\x1b[0m\n\x1b["+code+"m") + "\x1b[0m"
}

func (w *Writer) table(s Section) error {
	var page [][]string
	title, anyWritten := s.Title, false
	writePage := func() error {
		if len(page) == 0 {
			return nil
		}
		_, err := w.Write(w.render(title, s, page))
		page, title, anyWritten = page[:0], "", true
		return err
	}
	for row, readErr := range s.Rows {
		if ordered.Failed(readErr) {
			return cmp.Or(writePage(), readErr)
		}
		if readErr == nil {
			page = append(page, w.cells(s.Columns, row))
		}
		if readErr != nil || len(page) == pageRows {
			if err := cmp.Or(writePage(), flush(w)); err != nil {
				return err
			}
		}
	}
	if len(page) == 0 && !anyWritten {
		_, err := w.Write(w.render(title, s, nil))
		return err
	}
	return writePage()
}

func (w *Writer) cells(columns []Column, row Row) []string {
	var cells []string
	for i, column := range columns {
		if !column.Detail {
			cells = append(cells, w.cell(column, row[i]))
		}
	}
	return cells
}

func (w *Writer) cell(column Column, c Cell) string {
	switch {
	case c.Repeated:
		return ""
	case c.Aside:
		return w.paint(dim, safe.Message(c.Text))
	case column.Kind == Exact:
		return safe.Short(c.Text, exactLimit)
	case column.Kind == Name:
		plain := func(s string) string { return s }
		bracketed := func(s string) string { return w.paint(highlight, "["+s+"]") }
		return marked(c, nameLimit, plain, bracketed) + beside(c.Text)
	case c.Text == "block" || c.Text == "blocked" || c.Text == "invalid":
		return w.paint(red, c.Text+c.remark())
	case c.Text == "review" || c.Remark != "":
		return w.paint(yellow, c.Text+c.remark())
	case c.Text == "allow" || c.Text == "allowed":
		return w.paint(green, c.Text)
	}
	return safe.Message(cmp.Or(c.Brief, c.Text))
}

func (w *Writer) render(title string, s Section, page [][]string) []byte {
	columns := slices.DeleteFunc(slices.Clone(s.Columns), func(c Column) bool { return c.Detail })
	var header []string
	var aligns []tw.Align
	widthLeft, prose := w.width(), 0
	for i := len(columns) - 1; i >= 0; i-- { // a column with nothing in it is left out
		if len(page) > 0 && !slices.ContainsFunc(page, func(cells []string) bool { return cells[i] != "" }) {
			columns = slices.Delete(columns, i, i+1)
			for j := range page {
				page[j] = slices.Delete(page[j], i, i+1)
			}
		}
	}
	for i, column := range columns {
		widest := len(column.Title)
		for _, cells := range page {
			if column.Kind != Prose {
				cells[i] = w.fence(cells[i])
			}
			widest = max(widest, twwidth.Width(cells[i]))
		}
		header = append(header, w.paint(dim, strings.ToUpper(strings.ReplaceAll(column.Title, "_", " "))))
		aligns = append(aligns, tw.AlignLeft)
		widthLeft -= gutter
		if column.Kind == Prose {
			prose++
		} else {
			widthLeft -= widest
		}
		if column.Kind == Number {
			aligns[i] = tw.AlignRight
		}
	}
	for i, column := range columns {
		for _, cells := range page {
			if column.Kind == Prose {
				lines := strings.Split(wrap(cells[i], max(widthLeft/prose, 24)), "\n")
				for j := range lines {
					if i+1 < len(columns) {
						lines[j] = w.fence(lines[j])
					}
				}
				cells[i] = strings.Join(lines, "\n")
			} else {
				cells[i] += strings.Repeat(filler, overcount(cells[i]))
			}
		}
	}

	var raw, out bytes.Buffer
	off := tw.Settings{
		Separators: tw.Separators{BetweenColumns: tw.Off, BetweenRows: tw.Off},
		Lines:      tw.Lines{ShowHeaderLine: tw.Off},
	}
	t := tablewriter.NewTable(&raw,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{Borders: tw.BorderNone, Settings: off})),
		tablewriter.WithPadding(tw.Padding{Right: strings.Repeat(" ", gutter), Overwrite: true}),
		tablewriter.WithRowAlignmentConfig(tw.CellAlignment{PerColumn: aligns}),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithEastAsian(tw.Off),
	)
	if !s.Headless {
		page = slices.Insert(slices.Clip(page), 0, header)
	}
	// Rows of strings rendered into memory cannot fail.
	_ = t.Bulk(page)
	_ = t.Render()
	if w.started {
		out.WriteByte('\n')
	}
	w.started = true
	if title != "" {
		out.WriteString(w.paint(bold, safe.Message(title)) + "\n")
	}
	for line := range bytes.Lines(raw.Bytes()) {
		out.Write(bytes.TrimRight(bytes.ReplaceAll(line, []byte(filler), []byte(" ")), " \n"))
		out.WriteByte('\n')
	}
	return out.Bytes()
}

// filler has no width to tablewriter and becomes a space. No escaped cell holds one.
const filler = "\x00"

// overcount is how much wider tablewriter takes a cell to be than it is drawn,
// since it adds up code points and a flag or a toned emoji is one glyph.
func overcount(cell string) int {
	extra, inFlag := 0, false
	var before rune
	for _, r := range cell {
		regional := r >= 0x1F1E6 && r <= 0x1F1FF
		if regional && inFlag || r >= 0x1F3FB && r <= 0x1F3FF && ucd.Of(before).TakesSkinTone() {
			extra += twwidth.Width(string([]rune{before, r})) - 2
		}
		before, inFlag = r, regional && !inFlag
	}
	return max(extra, 0)
}

// fence ends right-to-left text with Latin letters. A terminal that applies the
// bidi algorithm would otherwise swap it with the next column, and an isolate would be a raw bidi control.
func (w *Writer) fence(cell string) string {
	if safe.RightToLeft(cell) {
		return cell + w.paint(dim, " (rtl)")
	}
	return cell
}

// wrap breaks text at spaces.
func wrap(text string, width int) string {
	if len(text) <= width {
		return text
	}
	var out strings.Builder
	column := 0
	for i, word := range strings.Split(text, " ") {
		size := twwidth.Width(word)
		switch {
		case i == 0:
		case column+1+size > width:
			out.WriteByte('\n')
			column = 0
		default:
			out.WriteByte(' ')
			column++
		}
		out.WriteString(word)
		column += size
		if strings.Contains(word, "\n") {
			column = twwidth.Width(word[strings.LastIndexByte(word, '\n')+1:])
		}
	}
	return out.String()
}

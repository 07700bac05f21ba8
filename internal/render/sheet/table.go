package sheet

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/safe"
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

// pageRows is how many rows are aligned together, which bounds the memory for a long list.
const pageRows = 1000

func (w *Writer) width() int {
	const usual, narrowest = 80, 30
	return max(cmp.Or(w.Width, usual), narrowest)
}

func (w *Writer) paint(code, text string) string {
	if !w.Color || text == "" {
		return text
	}
	return "\x1b[" + code + "m" + strings.ReplaceAll(text, "\n", "\x1b[0m\n\x1b["+code+"m") + "\x1b[0m"
}

// paragraph wraps text, and sets it off from whatever has been written.
func (w *Writer) paragraph(code, text string) string {
	return w.gap() + w.paint(code, strings.Join(wordsOf(safe.Message(text)).wrap(w.width()), "\n")) + "\n"
}

func (w *Writer) gap() string {
	if w.started {
		return "\n"
	}
	w.started = true
	return ""
}

// table writes nothing for a section with no rows.
func (w *Writer) table(s Section) error {
	g := newGrid(w, slices.DeleteFunc(slices.Clone(s.Columns), func(c Column) bool { return c.Detail }))
	var page [][]words
	writePage := func() error {
		g.page(&s, page)
		page = page[:0]
		_, err := g.out.WriteTo(w)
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
	return writePage()
}

// page draws some rows of a section. They get a header if they are the first, or need other columns than those before.
func (g *grid) page(s *Section, rows [][]words) {
	if len(rows) == 0 {
		return
	}
	isFirst, wanted := g.layout == nil, fit(g.columns, append(slices.Clip(rows), g.layout.filler()), g.width())
	if isFirst || !g.layout.serves(g.columns, wanted) {
		g.layout = wanted
		if isFirst && s.Title != "" {
			g.out.WriteString(g.paragraph(bold, s.Title))
		} else {
			g.out.WriteString(g.gap())
		}
		if !s.Headless {
			g.header()
		}
	}
	for _, row := range rows {
		g.row(row)
	}
}

func (w *Writer) cells(columns []Column, row Row) []words {
	var cells []words
	for i, column := range columns {
		if !column.Detail {
			cells = append(cells, w.fence(w.cell(column, row[i])))
		}
	}
	return cells
}

func (w *Writer) cell(column Column, c Cell) words {
	switch {
	case c.Repeated || c.Text == "":
		return nil
	case c.Aside:
		return words{w.paint(dim, safe.Message(c.Text))}
	case column.Kind == Exact:
		return words{safe.Short(c.Text, nameLimit)}
	case column.Kind == Name:
		return w.name(c)
	case c.Text == "block" || c.Text == "blocked" || c.Text == "invalid":
		return words{w.paint(red, c.Text+c.remark())}
	case c.Text == "review" || c.Remark != "":
		return words{w.paint(yellow, c.Text+c.remark())}
	case c.Text == "allow" || c.Text == "allowed":
		return words{w.paint(green, c.Text)}
	}
	return wordsOf(strings.ReplaceAll(safe.Message(cmp.Or(c.Brief, c.Text)), "\t", " "))
}

func (w *Writer) name(c Cell) words {
	plain := func(s string) string { return s }
	bracketed := func(s string) string { return w.paint(highlight, "["+s+"]") }
	name := words{marked(c, plain, bracketed)}
	if shown := beside(c.Text); shown != "" {
		name = append(name, strings.TrimPrefix(shown, " "))
	}
	return name
}

// fence ends right-to-left text with Latin letters. A terminal that applies the
// bidi algorithm would otherwise swap it with the next column, and an isolate would be a raw bidi control.
func (w *Writer) fence(cell words) words {
	if last := len(cell) - 1; last >= 0 && safe.RightToLeft(cell[last]) {
		cell[last] += w.paint(dim, " (rtl)")
	}
	return cell
}

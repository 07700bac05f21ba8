package sheet

import (
	"bytes"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

// indent sets off the lines beneath a row from the name that they are about.
const indent = 2

// grid draws the rows of one table.
type grid struct {
	*Writer
	columns []Column
	layout  layout
	out     bytes.Buffer
	// lines draws into out. A tablewriter.Table would choose the widths itself, and cut or break a name to fit them.
	lines *renderer.Blueprint
}

func newGrid(w *Writer, columns []Column) *grid {
	settings := tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}}
	g := &grid{Writer: w, columns: columns}
	g.lines = renderer.NewBlueprint(tw.Rendition{Borders: tw.BorderNone, Settings: settings})
	_ = g.lines.Start(&g.out) // it only keeps the writer
	twwidth.SetEastAsian(false)
	return g
}

func (g *grid) header() {
	cells := make([]string, len(g.columns))
	for i, column := range g.columns {
		cells[i] = g.paint(dim, strings.ToUpper(column.heading()))
	}
	g.line(cells)
}

// row draws the cells that fit their columns, and beneath them the others with their titles.
// A long name that leads the row comes first instead, on a line of its own.
func (g *grid) row(row []words) {
	inColumns := make([][]string, len(row))
	var beneath []int
	leads, subject := true, 0
	for i, cell := range row {
		leads = leads && g.columns[i].isName()
		if leads && g.columns[i].Kind == Name {
			subject = i
		}
		switch {
		case len(cell) == 0:
		case g.fits(i, cell):
			inColumns[i] = cell.wrap(g.layout[i])
		case leads:
			g.block(inColumns)
			clear(inColumns)
			g.free(cell, g.layout.offset(i))
		case !g.columns[i].Minor || g.layout[i] > 0:
			beneath = append(beneath, i)
		}
	}
	g.block(inColumns)
	g.free(g.titled(row, beneath), g.layout.offset(subject)+indent)
}

func (g *grid) fits(column int, cell words) bool {
	line, word := cell.widths()
	if g.columns[column].Kind == Prose {
		return g.layout[column] >= max(word, 1)
	}
	return g.layout[column] >= max(line, 1)
}

// titled joins the cells of some columns, as in "0 for o  score: 0.724".
func (g *grid) titled(row []words, columns []int) words {
	var explanation, others words
	for _, i := range columns {
		if g.columns[i].Explains {
			explanation = append(explanation, row[i]...)
			continue
		}
		title := g.paint(dim, g.columns[i].heading()+":")
		first := words{title, row[i][0]}
		if line, _ := first.widths(); line+indent <= g.width() {
			first = words{title + " " + row[i][0]}
		}
		secondSpace := words{""}
		others = slices.Concat(others, secondSpace, first, row[i][1:])
	}
	return append(explanation, others...)
}

// free draws text outside the columns, as far to the right as is asked and as leaves each word whole.
func (g *grid) free(text words, at int) {
	for _, line := range text.wrap(g.width() - at) {
		line = strings.Trim(line, " ")
		if line != "" {
			g.out.WriteString(strings.Repeat(" ", max(min(at, g.width()-widthOf(line)), 0)) + line + "\n")
		}
	}
}

// block draws cells of several lines side by side.
func (g *grid) block(cells [][]string) {
	for n := 0; slices.ContainsFunc(cells, func(lines []string) bool { return n < len(lines) }); n++ {
		line := make([]string, len(cells))
		for i, lines := range cells {
			if n < len(lines) {
				line[i] = lines[n]
			}
		}
		g.line(line)
	}
}

func (g *grid) line(cells []string) {
	row := tw.RowContext{Position: tw.Row, Widths: tw.Mapper[int, int]{}, Current: map[int]tw.CellContext{}}
	for i, text := range cells {
		if g.layout[i] == 0 {
			continue
		}
		cell := tw.CellContext{Data: text, Align: tw.AlignLeft}
		if g.columns[i].Kind == Number {
			cell.Align, cell.Data = tw.AlignRight, text+strings.Repeat(" ", gutter)
		}
		row.Current[i], row.Widths[i] = cell, g.layout[i]+gutter+overcount(text)
	}
	g.lines.Row(cells, tw.Formatting{Row: row})
	g.out.Truncate(len(bytes.TrimRight(g.out.Bytes(), " \n")))
	g.out.WriteByte('\n')
}

// Package sheet writes rows of hostile text as a terminal table, CSV or
// Markdown, and records as JSON, so that it always stays text.
package sheet

import (
	"bufio"
	"cmp"
	"io"
	"iter"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// Format is an output format.
type Format string

// The formats.
const (
	Table     Format = "table"
	JSON      Format = "json"
	JSONLines Format = "jsonl"
	CSV       Format = "csv"
	Markdown  Format = "markdown"
	// HTML is a plain table. Reports have pages of their own.
	HTML Format = "html"
)

// Writer writes in one format.
type Writer struct {
	io.Writer
	Format Format
	// Color and Width apply to tables. Zero width means 80 columns.
	Color bool
	Width int

	started bool
}

// Column describes a column.
type Column struct {
	Title string
	Kind  Kind
	// Detail columns are left out of tables and Markdown, which are for reading.
	Detail bool
	// Heading, if set, stands for the title in those.
	Heading string
	// Explains marks the prose that a narrow table puts first beneath its row, with no title.
	Explains bool
	// Minor columns are left out of a table that has no room for them.
	Minor bool
}

func (c Column) heading() string { return cmp.Or(c.Heading, strings.ReplaceAll(c.Title, "_", " ")) }
func (c Column) isName() bool    { return c.Kind == Name || c.Kind == Exact }

// Title makes any text fit to head a column.
func Title(s string) string { return splitProof(inert(safe.Short(s, 30))) }

// Kind is what a column holds.
type Kind uint8

// The kinds of column.
const (
	Word   Kind = iota // short text of our own
	Prose              // a message, which is wrapped
	Number             // right-aligned, and a number in CSV
	Name               // raw text; in CSV it has a _hex twin
	Exact              // a Name that is the answer itself, and so is shown with nothing added
)

// Cell is one value.
type Cell struct {
	Text string
	// Marks are byte ranges of a name to point out, in order.
	Marks [][2]int
	// Repeated marks a value that a table leaves blank, as it is the same as above.
	Repeated bool
	// Aside marks a remark in a column of names.
	Aside bool
	// Number marks a number of ours in a column of prose.
	Number bool
	// Brief, if set, stands for the text in a table.
	Brief string
	// Remark follows a word in brackets, in the formats that are for reading.
	Remark string
}

func (c Cell) remark() string {
	if c.Remark == "" {
		return ""
	}
	return " (" + c.Remark + ")"
}

// Row is a cell for each column. Those that it lacks at its end are empty.
type Row []Cell

// Texts makes a row of plain cells.
func Texts(texts ...string) Row {
	row := make(Row, len(texts))
	for i, text := range texts {
		row[i].Text = text
	}
	return row
}

// Section is a titled table.
type Section struct {
	Title   string
	Columns []Column
	Rows    iter.Seq2[Row, error]
	// Headless leaves out a terminal table's header.
	Headless bool
}

// flush sends on what a buffered writer holds, when the input has paused.
func flush(w io.Writer) error {
	if own, ok := w.(*Writer); ok {
		w = own.Writer
	}
	if buffered, ok := w.(*bufio.Writer); ok {
		return buffered.Flush()
	}
	return nil
}

// Section writes one table. CSV has no place for its title.
func (w *Writer) Section(s Section) error {
	s.Rows = ordered.Each(s.Rows, func(r Row) Row { return append(r, make(Row, max(len(s.Columns)-len(r), 0))...) })
	switch w.Format {
	case CSV:
		return w.csv(s)
	case Markdown:
		return w.markdown(s)
	case HTML:
		return w.html(s)
	default:
		return w.table(s)
	}
}

// Remark writes a paragraph after a table, in the formats that are for reading.
func (w *Writer) Remark(text string) error { return w.after(dim, text) }

// End writes the line that ends a table, in the same formats.
func (w *Writer) End(line string) error { return w.after(bold, line) }

func (w *Writer) after(code, text string) error {
	switch w.Format {
	case Markdown:
		text = escapeMarkdown(safe.Message(text)) + "\n\n"
	case Table:
		text = w.paragraph(code, text)
	default:
		return nil
	}
	_, err := io.WriteString(w, text)
	return err
}

// Record is a result that can be written in every format.
type Record interface{ Rows() []Row }

// Document is a Record that reads better as several tables than as its rows.
type Document interface{ Sections() []Section }

// Records writes a list of results.
func Records[T Record](w *Writer, columns []Column, records iter.Seq2[T, error]) error {
	if w.Format == JSON || w.Format == JSONLines {
		return WriteJSONList(w, records, w.Format == JSONLines)
	}
	if _, ok := Record(*new(T)).(Document); ok && w.Format != CSV {
		return documents(w, records)
	}
	zero, isCounted := Record(*new(T)).(Counted)
	if !isCounted || w.Format == CSV || w.Format == HTML { // those have no last line
		return w.Section(Section{Columns: columns, Rows: Rows(records)})
	}
	tally := zero.Tally().emptied()
	records = ordered.Each(records, func(record T) T {
		counted, _ := Record(record).(Counted)
		tally.add(counted.Tally())
		return record
	})
	if err := w.Section(Section{Columns: columns, Rows: Rows(records)}); err != nil {
		return err
	}
	return w.End(tally.String())
}

// Rows yields the rows of each record.
func Rows[T Record](records iter.Seq2[T, error]) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for record, err := range records {
			if err != nil {
				if !yield(nil, err) || ordered.Failed(err) {
					return
				}
				continue
			}
			for _, row := range record.Rows() {
				if !yield(row, nil) {
					return
				}
			}
		}
	}
}

func documents[T Record](w *Writer, records iter.Seq2[T, error]) error {
	for record, err := range records {
		if err != nil {
			return err
		}
		document, _ := Record(record).(Document)
		for _, section := range document.Sections() {
			if err := w.Section(section); err != nil {
				return err
			}
		}
	}
	return nil
}

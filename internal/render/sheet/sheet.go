// Package sheet writes rows of hostile text as a terminal table, CSV or
// Markdown, and records as JSON, so that it always stays text.
package sheet

import (
	"bufio"
	"io"
	"iter"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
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
	// Color and Width apply to tables. Zero width means 120 columns.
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
}

// Title makes any text fit to head a column.
func Title(s string) string { return splitProof(inert(safe.Short(s, nameLimit))) }

// Kind is what a column holds.
type Kind uint8

// The kinds of column.
const (
	Word   Kind = iota // short text of our own
	Prose              // a message, which is wrapped
	Number             // right-aligned, and a number in CSV
	Name               // raw text; in CSV it has a _hex twin
	Exact              // a Name that is the answer itself, and so is cut only if it is longer than any DNS name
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

// Paragraph writes a remark after a table, in the formats that are for reading.
func (w *Writer) Paragraph(text string) error {
	switch w.Format {
	case Markdown:
		text = escapeMarkdown(safe.Message(text)) + "\n\n"
	case Table:
		text = "\n" + w.paint(dim, wrap(safe.Message(text), w.width())) + "\n"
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
	return w.Section(Section{Columns: columns, Rows: Rows(records)})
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

// Count writes n with thousands separators.
func Count[T int | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Plural writes a count and its noun.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// marked escapes a name, cut to about limit characters around its first mark,
// and passes each run of marks through mark.
func marked(c Cell, limit int, plain, mark func(string) string) string {
	if len(c.Marks) == 0 {
		return plain(safe.Short(c.Text, limit))
	}
	var out strings.Builder
	at := 0
	if first := c.Marks[0][0]; first > 4*limit || len([]rune(c.Text[:first])) > limit {
		for at = max(first-12, 0); at < first && !utf8.RuneStart(c.Text[at]); {
			at++
		}
		out.WriteString(plain("..."))
	}
	for i := 0; i < len(c.Marks) && limit > 0; i++ {
		start, end := max(c.Marks[i][0], at), c.Marks[i][1]
		for ; i+1 < len(c.Marks) && c.Marks[i+1][0] <= end; i++ {
			end = max(end, c.Marks[i+1][1])
		}
		if start < end {
			before, inside := safe.Short(c.Text[at:start], limit), safe.Short(c.Text[start:end], limit)
			out.WriteString(plain(before) + mark(inside))
			at, limit = end, limit-len([]rune(before+inside))
		}
	}
	return out.String() + plain(safe.Short(c.Text[at:], max(limit, 0)))
}

// decoded returns the name that one in Punycode stands for, or "".
func decoded(name string) string {
	if len(name) > exactLimit {
		return ""
	}
	if shown := punycode.ReplaceLabels(name, normalize.UTS46.Map); !strings.EqualFold(shown, name) {
		return shown
	}
	return ""
}

// beside returns what follows a name that is in Punycode.
func beside(name string) string {
	if shown := decoded(name); shown != "" {
		return " (" + safe.Short(shown, nameLimit) + ")"
	}
	return ""
}

package reports

import (
	"io"
	"iter"

	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/render/web"
)

// document streams a JSON object a member at a time, and keeps the first error.
type document struct {
	w       io.Writer
	started bool
	err     error
}

func (d *document) key(name string) bool {
	separator := "{"
	if d.started {
		separator = ","
	}
	d.started = true
	if d.err == nil {
		_, d.err = io.WriteString(d.w, separator+`"`+name+`":`)
	}
	return d.err == nil
}

func member[T any](d *document, name string, value T) {
	if d.key(name) {
		d.err = sheet.WriteJSON(d.w, value)
	}
}

func list[T, V any](d *document, name string, items iter.Seq2[T, error], view func(T) V) {
	if d.key(name) {
		d.err = sheet.WriteJSONViews(d.w, items, view, false)
	}
}

// writeDocument puts "about" last, when the input has been read to its end.
func writeDocument(w io.Writer, o *Options, kind string, fill func(*document)) error {
	d := &document{w: w}
	member(d, "report", kind)
	fill(d)
	member(d, "about", o.about())
	if d.err == nil {
		_, d.err = io.WriteString(w, "}\n")
	}
	return d.err
}

// writePage puts the JSON document in a page whose script draws it.
func writePage(w io.Writer, o *Options, kind string, fill func(*document)) error {
	page := web.Report()
	if _, err := io.WriteString(w, page.Head); err != nil {
		return err
	}
	if err := writeDocument(w, o, kind, fill); err != nil {
		return err
	}
	_, err := io.WriteString(w, page.Tail)
	return err
}

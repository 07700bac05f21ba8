package reports

import (
	"cmp"
	"encoding/base64"
	"io"
	"iter"

	"github.com/klauspost/compress/gzip"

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

// writePage puts the JSON document in a page whose script draws it. first, unless
// nil, fills a short document that a large report shows while the whole is unpacked.
func writePage(w io.Writer, o *Options, kind string, fill, first func(*document)) error {
	page := web.Report()
	if _, err := io.WriteString(w, page.Head); err != nil {
		return err
	}
	write := func(w io.Writer, fill func(*document)) error {
		return writeDocument(w, o, kind, func(d *document) {
			member(d, "sources", o.Sources)
			fill(d)
		})
	}
	data := &packer{w: w}
	err := cmp.Or(write(data, fill), data.close())
	if err == nil && data.gzip != nil {
		d := &document{w: w, started: true}
		if first != nil && d.key("first") {
			d.err = write(w, first)
		}
		_, err = io.WriteString(w, "}")
		err = cmp.Or(d.err, err)
	}
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, page.Tail)
	return err
}

// maxPlain is the most JSON that a page holds as it is.
const maxPlain = 1 << 20

// packer writes JSON as it is, or if there is much of it, opens an object
// whose "packed" is its gzip in base64.
type packer struct {
	w      io.Writer
	held   []byte
	base64 io.WriteCloser
	gzip   *gzip.Writer
}

func (p *packer) Write(data []byte) (int, error) {
	if p.gzip != nil {
		return p.gzip.Write(data)
	}
	p.held = append(p.held, data...)
	if len(p.held) <= maxPlain {
		return len(data), nil
	}
	if _, err := io.WriteString(p.w, `{"packed":"`); err != nil {
		return 0, err
	}
	p.base64 = base64.NewEncoder(base64.StdEncoding, p.w)
	p.gzip = gzip.NewWriter(p.base64)
	_, err := p.gzip.Write(p.held)
	return len(data), err
}

func (p *packer) close() error {
	if p.gzip == nil {
		_, err := p.w.Write(p.held)
		return err
	}
	if err := cmp.Or(p.gzip.Close(), p.base64.Close()); err != nil {
		return err
	}
	_, err := io.WriteString(p.w, `"`)
	return err
}

package input

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// maxSharedStrings bounds a workbook's string table, the one part that has to be held whole.
const maxSharedStrings = 1 << 30

// workbook streams the sheets of an xlsx file. The spreadsheet libraries load far more than this needs, at every start-up.
type workbook struct {
	zip *zip.Reader
	// The shared strings, end to end.
	text []byte
	ends []uint32
}

func (f *file) parseXLSX(c *content) error {
	source := c.whole
	if source == nil { // a zip file's index is at its end
		spool, err := os.CreateTemp("", "ensscan-*.xlsx")
		if err != nil {
			return err
		}
		defer os.Remove(spool.Name())
		defer spool.Close()
		size, err := io.Copy(spool, io.LimitReader(c, maxSharedStrings))
		if err != nil {
			return err
		}
		source = io.NewSectionReader(spool, 0, size)
	}
	z, err := zip.NewReader(source, source.Size())
	if err != nil {
		return fmt.Errorf("byte %d: not a whole xlsx file; it may be cut short: %w", source.Size(), err)
	}
	w := &workbook{zip: z}
	sheets, err := w.open(&f.dates)
	if err != nil {
		return err
	}
	// Every sheet with a name column is read. If none has one, the first with any data is.
	var chosen, others []sheet
	for _, s := range sheets {
		err := w.rows(s, func(next func() (*row, error)) error {
			head, err := readHead(next, headRows)
			if f.headerAt(head) >= 0 {
				chosen = append(chosen, s)
			} else if slices.ContainsFunc(head, func(r row) bool { return !r.blank() }) {
				others = append(others, s)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	if len(chosen) == 0 && len(others) > 0 {
		chosen, others = others[:1], others[1:]
	}
	for _, s := range others {
		f.Stats.Notes = append(
			f.Stats.Notes,
			fmt.Sprintf("%s: the sheet %q has no name column, and was not read", f.name, s.Name),
		)
	}
	name := f.name
	defer func() { f.name = name }()
	for _, s := range chosen {
		if len(chosen) > 1 {
			f.name = name + "#" + s.Name
		}
		if err := w.rows(
			s,
			func(next func() (*row, error)) error { return f.parseTable(next, tableKind{mayHaveHeader: true}) },
		); err != nil {
			return err
		}
	}
	return nil
}

type sheet struct {
	Name string `xml:"name,attr"`
	ID   string `xml:"id,attr"`
	part string
}

// open lists the worksheets, and loads the shared strings.
func (w *workbook) open(dates *dateReader) ([]sheet, error) {
	var book struct {
		Sheets     []sheet `xml:"sheets>sheet"`
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
	}
	var links struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := cmp.Or(w.part("xl/workbook.xml", func(d *xmlPart) error { return d.Decode(&book) }),
		w.part("xl/_rels/workbook.xml.rels", func(d *xmlPart) error { return d.Decode(&links) }))
	if err != nil {
		return nil, fmt.Errorf("a zip file, but not an xlsx workbook; unpack it, or save it as xlsx or CSV: %w", err)
	}
	dates.epoch1904 = book.Properties.Date1904
	parts := map[string]string{}
	for _, link := range links.List {
		part, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		switch path.Base(link.Type) {
		case "worksheet":
			parts[link.ID] = part
		case "sharedStrings":
			if err := w.part(part, w.loadStrings); err != nil {
				return nil, err
			}
		}
	}
	for i := range book.Sheets {
		book.Sheets[i].part = parts[book.Sheets[i].ID]
	}
	return slices.DeleteFunc(book.Sheets, func(s sheet) bool { return s.part == "" }), nil
}

// xmlPart decodes one file of the zip. It fails once maxRow bytes go by without a
// call to renew, which bounds the decoder's buffers and its depth.
type xmlPart struct {
	*xml.Decoder
	source io.Reader
	budget int
	depth  int
}

func (p *xmlPart) renew() { p.budget = maxRow }

func (p *xmlPart) Read(buffer []byte) (int, error) {
	if p.budget <= 0 {
		return 0, errNameTooLong
	}
	n, err := p.source.Read(buffer)
	p.budget -= n
	return n, err
}

func (p *xmlPart) token() (xml.Token, error) {
	token, err := p.Token()
	switch token.(type) {
	case xml.StartElement:
		p.depth++
		if p.depth > MaxDepth {
			return nil, fmt.Errorf("the XML is nested more than %d deep", MaxDepth)
		}
	case xml.EndElement:
		p.depth--
	}
	return token, err
}

// find goes on to the next element with the name. It returns nil when the element at the given depth ends, or the file.
func (p *xmlPart) find(name string, depth int) (*xml.StartElement, error) {
	for p.depth >= depth {
		token, err := p.token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			return &start, nil
		}
		if depth == 0 {
			p.renew()
		}
	}
	return nil, nil
}

// escaped matches how a workbook writes a character that XML cannot hold.
var escaped = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`) })

// value returns the text of the cell or string that has just started, without formulas or phonetic guides.
func (p *xmlPart) value() (string, error) {
	var out []byte
	inText, guide := false, false
	for depth := p.depth; p.depth >= depth; {
		token, err := p.token()
		switch t := token.(type) {
		case nil:
			return "", err
		case xml.StartElement:
			inText, guide = t.Name.Local == "t" || t.Name.Local == "v", guide || t.Name.Local == "rPh"
		case xml.EndElement:
			inText, guide = false, guide && t.Name.Local != "rPh"
		case xml.CharData:
			if inText && !guide {
				out = append(out, t...)
			}
		}
	}
	s := string(out)
	if strings.Contains(s, "_x") {
		s = escaped().ReplaceAllStringFunc(s, func(escape string) string {
			r, _ := strconv.ParseUint(escape[2:6], 16, 16)
			return string(rune(r))
		})
	}
	return s, nil
}

func (w *workbook) part(name string, use func(*xmlPart) error) error {
	source, err := w.zip.Open(name)
	if err != nil {
		return err
	}
	defer source.Close()
	p := &xmlPart{source: source, budget: maxRow}
	p.Decoder = xml.NewDecoder(bufio.NewReader(p))
	return use(p)
}

func (w *workbook) loadStrings(p *xmlPart) error {
	for {
		start, err := p.find("si", 0)
		if start == nil {
			return err
		}
		s, err := p.value()
		w.text = append(w.text, s...)
		if len(w.text)+4*len(w.ends) > maxSharedStrings {
			err = errors.New("the workbook holds more than 1 GiB of text")
		}
		if err != nil {
			return fmt.Errorf("shared string %d: %w", len(w.ends)+1, err)
		}
		w.ends = append(w.ends, uint32(len(w.text)))
	}
}

func attribute(e *xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// rows calls use with a function that gives the sheet's next row, or nil at its end.
func (w *workbook) rows(s sheet, use func(next func() (*row, error)) error) error {
	return w.part(s.part, func(p *xmlPart) error {
		var r row
		return use(func() (*row, error) {
			start, err := p.find("row", 0)
			if start != nil {
				number, _ := strconv.Atoi(attribute(start, "r"))
				r.number, r.cells = max(number, r.number+1), r.cells[:0]
				err = w.readCells(p, &r)
				if err == nil {
					return &r, nil
				}
			}
			if err != nil {
				err = fmt.Errorf("sheet %q, row %d: %w", s.Name, r.number, err)
			}
			return nil, err
		})
	})
}

func (w *workbook) readCells(p *xmlPart, r *row) error {
	for depth, size := p.depth, 0; ; {
		start, err := p.find("c", depth)
		if start == nil {
			return err
		}
		value, err := p.value()
		if err != nil {
			return err
		}
		if attribute(start, "t") == "s" && value != "" {
			i, err := strconv.Atoi(value)
			if err != nil || i < 0 || i >= len(w.ends) {
				return fmt.Errorf("a cell refers to the string %+q, which the workbook lacks", value)
			}
			from := uint32(0)
			if i > 0 {
				from = w.ends[i-1]
			}
			value = string(w.text[from:w.ends[i]])
		}
		column := 0
		for _, letter := range strings.TrimRight(attribute(start, "r"), "0123456789") {
			column = min(column*26+int(letter-'A'+1), maxColumns+1)
		}
		size += len(value)
		if size > maxRow || max(column, len(r.cells)+1) > maxColumns {
			return errors.New("the row is too large")
		}
		for len(r.cells) < column-1 {
			r.cells = append(r.cells, cell{})
		}
		r.cells = append(r.cells, cell{value, true})
	}
}

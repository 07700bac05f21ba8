package input

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
)

// maxSharedStrings bounds a workbook's string table, the one part that has to be held whole.
const maxSharedStrings = 1 << 30

// workbook streams the sheets of an xlsx file.
// The spreadsheet libraries load far more than this needs, at every start-up.
type workbook struct {
	zip *zip.Reader
	// The shared strings, end to end.
	text []byte
	ends []uint32
	// formats holds the number format of each cell style.
	formats []string
}

func (f *file) parseXLSX(z *zip.Reader) error {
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
		f.say("the sheet %q has no name column, and was not read", s.Name)
	}
	name := f.name
	defer func() { f.name = name }()
	for _, s := range chosen {
		if len(chosen) > 1 {
			f.name = name + "#" + s.Name
		}
		parse := func(next func() (*row, error)) error { return f.parseTable(next, tableKind{mayHaveHeader: true}) }
		if err := w.rows(s, parse); err != nil {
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
	const advice = "a zip file, but not an xlsx workbook; unpack it, or save it as xlsx or CSV"
	main := "xl/workbook.xml" // where some writers put it without saying so
	top, _ := w.relationships("")
	for _, link := range top {
		if link.Type == "officeDocument" {
			main = link.Target
		}
	}
	links, err := w.relationships(main)
	err = cmp.Or(err, w.part(main, func(p *xmlPart) error { return p.Decode(&book) }))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", advice, err)
	}
	if len(book.Sheets) == 0 {
		return nil, errors.New(advice)
	}
	dates.epoch1904 = book.Properties.Date1904
	parts := map[string]string{}
	for _, link := range links {
		switch link.Type {
		case "worksheet":
			parts[link.ID] = link.Target
		case "sharedStrings":
			err = w.part(link.Target, w.loadStrings)
		case "styles":
			err = w.part(link.Target, w.loadStyles)
		}
		if err != nil {
			return nil, err
		}
	}
	for i := range book.Sheets {
		book.Sheets[i].part = parts[book.Sheets[i].ID]
	}
	return slices.DeleteFunc(book.Sheets, func(s sheet) bool { return s.part == "" }), nil
}

// relationship leads from one part of the package to another. Once read, Type is its last word and Target a whole path.
type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// relationships returns those of a part, or for "" those of the package.
func (w *workbook) relationships(part string) ([]relationship, error) {
	var links struct {
		List []relationship `xml:"Relationship"`
	}
	folder, name := path.Split(part)
	err := w.part(folder+"_rels/"+name+".rels", func(p *xmlPart) error { return p.Decode(&links) })
	for i := range links.List {
		link := &links.List[i]
		link.Type = path.Base(link.Type)
		if !strings.HasPrefix(link.Target, "/") {
			link.Target = folder + link.Target
		}
		link.Target = strings.TrimPrefix(path.Clean(link.Target), "/")
	}
	return links.List, err
}

// part calls use with one file of the package. Its name may be in another case, or percent-encoded.
func (w *workbook) part(name string, use func(*xmlPart) error) error {
	decoded, _ := url.PathUnescape(name)
	at := slices.IndexFunc(w.zip.File, func(f *zip.File) bool {
		stored := strings.TrimPrefix(strings.ReplaceAll(f.Name, `\`, "/"), "/")
		return strings.EqualFold(stored, name) || strings.EqualFold(stored, decoded)
	})
	if at < 0 {
		return fmt.Errorf("it has no part %+q", name)
	}
	source, err := w.zip.File[at].Open()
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
		r.cells = append(r.cells, w.shown(start, value))
	}
}

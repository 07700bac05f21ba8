package input

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A table's layout is judged from its first headRows rows, and its header is among the first maxTitleRows that are not blank.
const (
	headRows     = 500
	maxTitleRows = 20
)

type tableKind struct {
	mayHaveHeader bool
	// plain lines have one cell each; delimited text, unlike a sheet, can have rows of the wrong width.
	plain, delimited bool
	// headRows, unless zero, is how many rows have come so far from a slow pipe.
	headRows int
}

// readHead returns copies of the first rows.
func readHead(next func() (*row, error), limit int) ([]row, error) {
	var head []row
	for size := 0; len(head) < limit && size < sampleSize; {
		r, err := next()
		if r == nil {
			return head, err
		}
		head = append(head, row{r.number, slices.Clone(r.cells), r.unfinished})
		for _, c := range r.cells {
			size += len(c.text) + 1
		}
	}
	return head, nil
}

// width returns the number of cells up to the last that holds something.
func (r *row) width() int {
	n := len(r.cells)
	for n > 0 && trimLayout(r.cells[n-1].text) == "" {
		n--
	}
	return n
}

func (r *row) filled() int {
	n := 0
	for _, c := range r.cells {
		if trimLayout(c.text) != "" {
			n++
		}
	}
	return n
}

// headerAt returns the index of the header row, or -1. The rows above it have to look like titles.
func (f *file) headerAt(head []row) int {
	column := f.column
	if columnNumber(column) >= 0 {
		column = ""
	}
	widest := 0
	for i := range head {
		widest = max(widest, head[i].filled())
	}
	titles, found := 0, -1
	prose := true // every row so far reads as a title, and not as a name
	for i := 0; i < len(head) && titles <= maxTitleRows; i++ {
		r := &head[i]
		if r.blank() {
			continue
		}
		if (prose || r.filled() > 1) &&
			slices.ContainsFunc(r.cells, func(c cell) bool { return isNameHeader(c.text, column) }) {
			if r.filled() > 1 || widest == 1 {
				return i
			}
			found = max(found, i) // perhaps only a title such as "Domains"
		}
		titles++
		if r.filled() == widest && widest > 2 {
			break
		}
		prose = prose && (r.filled() != 1 || strings.ContainsAny(strings.TrimSpace(r.cells[r.width()-1].text), " :#="))
	}
	return found
}

// parseTable reads rows of cells, from text or from a sheet.
func (f *file) parseTable(next func() (*row, error), kind tableKind) error {
	head, headErr := readHead(next, cmp.Or(kind.headRows, headRows))
	t := table{file: f, tableKind: kind, width: 1, columns: columns{0, -1, -1, -1}}
	start, err := t.layOut(head)
	if err != nil {
		return cmp.Or(headErr, err)
	}
	for i := range head {
		if i < start && !head[i].blank() {
			f.skip(&f.Stats.Headers)
		} else if err := t.read(&head[i]); err != nil {
			return err
		}
	}
	for err = headErr; err == nil; {
		var r *row
		r, err = next()
		if r == nil {
			break
		}
		err = t.read(r)
	}
	return err
}

type table struct {
	*file
	tableKind
	columns columns
	header  []string
	width   int
	trim    bool
}

// layOut finds the columns and the rule for spaces, and returns the index of the first row of data.
func (t *table) layOut(head []row) (start int, err error) {
	at := -1
	if t.mayHaveHeader {
		at = t.headerAt(head)
	}
	first := slices.IndexFunc(head, func(r row) bool { return !r.blank() })
	switch {
	case first < 0:
	case at >= 0:
		t.header, t.width, start = head[at].texts(), len(head[at].cells), at+1
		t.columns, err = findColumns(t.header, t.column)
		if err != nil {
			return 0, fmt.Errorf("row %d: %w", head[at].number, err)
		}
		if t.plain {
			t.Stats.Notes = append(
				t.Stats.Notes,
				fmt.Sprintf(
					"%s: row %d, %q, was taken as a header (--input-format lines reads it as a name)",
					t.name,
					head[at].number,
					t.header[0],
				),
			)
		}
	default:
		if err := t.layOutWithoutHeader(head[first:]); err != nil {
			return 0, err
		}
	}
	rows, padded := 0, 0
	for _, r := range head[start:] {
		if i := t.columns[roleName]; i < len(r.cells) && !r.blank() {
			rows++
			if !r.cells[i].exact && trimLayout(r.cells[i].text) != r.cells[i].text {
				padded++
			}
		}
	}
	t.trim = t.Spaces == SpacesTrim || t.Spaces != SpacesKeep && padded >= 2 && padded*2 > rows
	return start, nil
}

// layOutWithoutHeader takes the numbered column, or the only one that is used.
func (t *table) layOutWithoutHeader(head []row) error {
	used, widest := map[int]bool{}, &head[0]
	for i := range head {
		t.width = max(t.width, len(head[i].cells))
		if head[i].filled() > widest.filled() {
			widest = &head[i]
		}
		for j, c := range head[i].cells {
			if trimLayout(c.text) != "" {
				used[j], t.columns[roleName] = true, j
			}
		}
	}
	n := columnNumber(t.column)
	switch {
	case n >= 0 && n < t.width:
		t.columns[roleName] = n
	case len(used) > 1 || t.column != "" && !t.plain:
		return fmt.Errorf("row %d: %w", widest.number, unclearColumns(widest.texts(), t.column))
	default:
		t.width = t.columns[roleName] + 1
	}
	return nil
}

// scientific matches what a spreadsheet makes of a long number.
var scientific = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\d([.,]\d+)?E\+\d+$`) })

func (t *table) read(r *row) error {
	at := t.columns[roleName]
	// In a plain list, a line of spaces is blank only if spaces are layout.
	if r.blank() && (!t.plain || t.Spaces != SpacesKeep || r.cells[0].text == "") {
		t.skip(&t.Stats.Blank)
		return nil
	}
	switch {
	case t.plain:
	case len(t.header) > 1 && slices.EqualFunc(t.header, r.cells, func(h string, c cell) bool { return h == strings.TrimPrefix(c.text, "\uFEFF") }):
		t.skip(&t.Stats.Headers) // files joined end to end
		return nil
	case r.width() > t.width && (t.delimited || t.header == nil && t.column == ""):
		return fmt.Errorf(
			"row %d: %d cells, where the rows above have %d; a name that holds the delimiter has to be quoted",
			r.number,
			r.width(),
			t.width,
		)
	case t.delimited && len(r.cells) < t.width && (r.unfinished || len(r.cells) <= at):
		return fmt.Errorf(
			"row %d: %d cells, where the rows above have %d; the file may be cut short",
			r.number,
			len(r.cells),
			t.width,
		)
	}
	get := func(role role) string {
		if i := t.columns[role]; i >= 0 && i < len(r.cells) {
			return r.cells[i].text
		}
		return ""
	}
	name := get(roleName)
	if trimmed := trimLayout(name); len(trimmed) != len(name) && !r.cells[at].exact && t.trim {
		name = trimmed
		t.Stats.Trimmed++
		t.note(noteTrimmed, r.number)
	} else if len(trimmed) != len(name) && !r.cells[at].exact {
		t.Stats.Padded++
		t.note(notePadded, r.number)
	}
	if !t.plain && strings.Contains(name, "E+") && scientific().MatchString(name) {
		t.note(noteScientific, r.number)
	}
	return t.emit(r.number, fields{name: name, owner: get(roleOwner), date: get(roleDate), hash: get(roleHash)})
}

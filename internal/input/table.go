package input

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/ensscan/ensscan/internal/look"
)

// A table's layout is judged from its first headRows rows,
// and its header is among the first maxTitleRows that are not blank.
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
	// lines says what plain lines hold. In delimited text, any kind but the plainest allows comments.
	lines lineKind
	// headerRow, unless zero, is the number of a row that is known to be the header.
	headerRow int
	// isZeek is true for a log in which "-" stands for no value.
	isZeek bool
}

// readHead returns copies of the first rows.
func readHead(next func() (*row, error), limit int) ([]row, error) {
	var head []row
	for size := 0; len(head) < limit && size < sampleSize; {
		r, err := next()
		if r == nil {
			return head, err
		}
		head = append(head, row{r.number, slices.Clone(r.cells), r.unfinished, r.isComment})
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
	column := f.chosen.Name.Text
	if columnNumber(column) >= 0 {
		column = ""
	}
	widest := 0
	for i := range head {
		widest = max(widest, head[i].filled())
	}
	headsNames := func(c cell) bool { return isNameHeader(c.text, column) }
	titles, found := 0, -1
	prose := true // every row so far reads as a title, and not as a name
	for i := 0; i < len(head) && titles <= maxTitleRows; i++ {
		r := &head[i]
		if r.blank() {
			continue
		}
		if f.Protected && column == "" && r.filled() > 1 && headsMarks(r, head[i+1:]) {
			return i
		}
		mayBeHeader := (prose || r.filled() > 1) && slices.ContainsFunc(r.cells, headsNames) && !isRowOfHosts(head, i)
		if mayBeHeader && (column != "" || !isLoneLinkWord(r, head[i+1:])) {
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

// isLoneLinkWord reports a row such as "link" or "site" that heads no links, and so is a name.
func isLoneLinkWord(r *row, below []row) bool {
	at := slices.IndexFunc(r.cells, func(c cell) bool { return tier(roleName, c.text) >= 0 })
	isOther := func(c cell) bool { return tier(roleName, c.text) >= 0 && tier(roleName, c.text) != linkTier }
	return at >= 0 && !slices.ContainsFunc(r.cells, isOther) && !mostAreHosts(valuesOf(below, at))
}

// valuesOf returns what some rows hold in a column.
func valuesOf(rows []row, column int) []string {
	var values []string
	for _, r := range rows {
		if !r.isComment && column < len(r.cells) && trimLayout(r.cells[column].text) != "" && !isProse(r.cells[0].text) {
			values = append(values, trimLayout(r.cells[column].text))
		}
	}
	return values
}

// parseTable reads rows of cells, from text or from a sheet.
func (f *file) parseTable(next func() (*row, error), kind tableKind) error {
	head, headErr := readHead(next, cmp.Or(kind.headRows, headRows))
	t := f.newTable(kind)
	start, err := t.layOut(head)
	if err != nil && f.spareColumn.Text != "" {
		f.chosen.Name, t = f.spareColumn, f.newTable(kind)
		start, err = t.layOut(head)
	}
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
	// keptAt has the index of each column to keep.
	keptAt []int
	hints  hinter
	// export is set for a table that index export wrote.
	export *exportColumns
	// asides are the other columns that may hold hosts, and asidesRead those that have.
	asides, asidesRead []int
	// lastNames are those of the last line of a resolver's settings.
	lastNames []string
}

func (f *file) newTable(kind tableKind) *table {
	return &table{file: f, tableKind: kind, width: 1, columns: columns{roleName: {0}}, hints: hinter{}}
}

// scientific matches what a spreadsheet makes of a long number.
var scientific = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\d([.,]\d+)?E\+\d+$`) })

func (t *table) read(r *row) error {
	at := t.columns[roleName][0]
	if r.isComment {
		t.skip(&t.Stats.Headers)
		return nil
	}
	if t.plain && t.isJustAName(r.cells[0].text) {
		return t.emitName(r.number, r.cells[0].text)
	}
	// In a plain list, a line of spaces is blank only if spaces are layout.
	if r.blank() && (!t.plain || t.Spaces != SpacesKeep || r.cells[0].text == "") {
		t.skip(&t.Stats.Blank)
		return nil
	}
	switch {
	case t.plain && t.lines != plainLines:
		if done, err := t.readLine(r); done {
			return err
		}
	case t.plain:
	case t.isComment(r):
		t.skip(&t.Stats.Headers)
		t.note(noteComment, r.number)
		return nil
	case t.repeatsHeader(r):
		t.skip(&t.Stats.Headers) // files joined end to end
		return nil
	case r.width() > t.width && (t.delimited || t.header == nil && t.chosen.Name.Text == ""):
		const advice = "a name that holds the delimiter has to be quoted"
		return fmt.Errorf("row %d: %d cells, where the rows above have %d; %s", r.number, r.width(), t.width, advice)
	case t.delimited && len(r.cells) < t.width && (r.unfinished || len(r.cells) <= at):
		const advice = "the file may be cut short"
		return fmt.Errorf("row %d: %d cells, where the rows above have %d; %s", r.number, len(r.cells), t.width, advice)
	}
	in := fieldsOf(&t.columns, func(i int) string { return r.at(i).value() })
	in.kept = t.kept(func(i int) (string, bool) { return r.at(t.keptAt[i]).text, true })
	if t.export != nil {
		return t.readExported(r, in)
	}
	if t.readsAllNames {
		return t.emitAll(r.number, in, append(t.hostsIn(r), t.hostsAside(r)...))
	}
	name := r.at(at).text
	if flaw := r.at(at).flaw; flaw != noteNone {
		t.note(flaw, r.number)
	}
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
	if aside := t.hostsAside(r); aside != nil {
		return t.emitAll(r.number, in, append(t.namesIn(name), aside...))
	}
	in.name = name
	return t.emit(r.number, in)
}

// isJustAName reports the bulk of plain lines, from which nothing is trimmed or taken out.
func (t *table) isJustAName(line string) bool {
	if t.Protected || t.lines > hostLines || len(t.Keep) > 0 || line == "" || len(line) > MaxName {
		return false
	}
	if t.lines == plainLines {
		return trimLayout(line) == line
	}
	return look.IsASCIIShapes(line) && line[0] != '.'
}

// repeatsHeader reports a row that is the header again, perhaps after a byte-order mark.
func (t *table) repeatsHeader(r *row) bool {
	same := func(h string, c cell) bool { return h == strings.TrimPrefix(c.text, "\uFEFF") }
	return len(t.header) > 1 && slices.EqualFunc(t.header, r.cells, same)
}

// isComment reports a comment among delimited rows.
func (t *table) isComment(r *row) bool {
	mayHaveComments := t.delimited && (t.lines != plainLines || t.hosts)
	return r.isComment || mayHaveComments && !r.cells[0].exact && isProse(r.cells[0].text)
}

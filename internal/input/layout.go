package input

import (
	"fmt"
	"slices"
	"strings"
)

// layOut finds the columns and the rule for spaces, and returns the index of the first row of data.
func (t *table) layOut(head []row) (start int, err error) {
	at := -1
	switch {
	case t.headerRow > 0:
		at = slices.IndexFunc(head, func(r row) bool { return r.number == t.headerRow })
	case t.mayHaveHeader:
		at = t.headerAt(head)
	}
	if at < 0 && !t.plain {
		at = headerByContent(head)
	}
	start = at + 1
	data := slices.DeleteFunc(slices.Clone(head[start:]), func(r row) bool { return r.blank() || t.isComment(&r) })
	switch {
	case at >= 0:
		err = t.layOutByHeader(&head[at], data)
	case len(data) > 0:
		err = t.layOutWithoutHeader(data)
	}
	if err == nil && len(head) > 0 {
		err = t.findKept()
	}
	if err != nil {
		return 0, err
	}
	names := t.columns[roleName][0]
	switch {
	case !t.plain:
		t.hosts = t.readsAllNames || t.listsHosts(valuesOf(data, names))
	case at >= 0 && t.lines < hostLines && t.listsHosts(valuesOf(data, names)): // the header had tipped the count
		t.hosts, t.lines = true, hostLines
	}
	t.findAside()
	t.findExportColumns()
	t.noteUnread(data)
	padded := 0
	for _, r := range data {
		if c := r.at(names); !c.exact && trimLayout(c.text) != c.text {
			padded++
		}
	}
	t.trim = t.Spaces == SpacesTrim || t.Spaces != SpacesKeep && padded >= 2 && padded*2 > len(data)
	return start, nil
}

func (t *table) layOutByHeader(header *row, data []row) (err error) {
	t.header = header.texts()
	t.width = len(header.cells)
	t.columns, err = t.findColumns(t.header, t.tierIn)
	if err := t.chooseByContent(data, err); err != nil {
		return fmt.Errorf("row %d: %w", header.number, err)
	}
	if t.plain {
		t.say("row %d, %q, was taken as a header (--input-format lines reads it as a name)", header.number, t.header[0])
	}
	t.findDatedColumns(data)
	t.noteColumns(t.header, t.columns)
	return nil
}

// findDatedColumns marks the columns that start with a date, written as one and not as a number.
func (t *table) findDatedColumns(data []row) {
	t.datedColumns = map[int]bool{}
	for i := range t.width {
		if values := valuesOf(data[:min(len(data), 3)], i); len(values) > 0 && strings.ContainsAny(values[0], "-/ ") {
			_, t.datedColumns[i] = new(dateReader).parse(values[0])
		}
	}
}

// layOutWithoutHeader takes the numbered columns, the names beside a rank, or the only column that is used.
func (t *table) layOutWithoutHeader(data []row) error {
	used, widest := map[int]bool{}, &data[0]
	for i := range data {
		t.width = max(t.width, len(data[i].cells))
		if data[i].filled() > widest.filled() {
			widest = &data[i]
		}
		for j, c := range data[i].cells {
			if trimLayout(c.text) != "" {
				used[j] = true
				t.columns[roleName][0] = j
			}
		}
	}
	ranked, isRanked := rankedColumns(data)
	if isRanked {
		t.columns = ranked
	}
	settled := isRanked || len(used) < 2
	for _, c := range t.chosen.list() {
		n := columnNumber(c.Text)
		switch {
		case n >= 0 && n < t.width:
			t.columns[c.role] = []int{n}
			settled = settled || c.role == roleName
		case c.Text == "", c.Shared && (t.plain || c.role != roleName):
		case c.role == roleName && t.plain:
			t.say("it has no columns, so --column does not apply to it")
		default:
			return fmt.Errorf("row %d: %w", widest.number, noSuchColumn(widest.texts(), c))
		}
	}
	if !settled {
		if err := t.chooseByContent(data, unclearColumns(widest.texts())); err != nil {
			return fmt.Errorf("row %d: %w", widest.number, err)
		}
	}
	if len(used) < 2 && columnNumber(t.chosen.Name.Text) < 0 {
		t.width = t.columns[roleName][0] + 1
		return nil
	}
	t.findDatedColumns(data)
	t.noteColumns(make([]string, t.width), t.columns)
	return nil
}

// rankedColumns recognizes rows such as "1,harbor.com".
// The names need their dots, as "1,0xab" is a label and its owner.
func rankedColumns(rows []row) (columns, bool) {
	for rank := range 2 {
		name := 1 - rank
		ranks, names := valuesOf(rows, rank), valuesOf(rows, name)
		count := len(names)
		names = slices.DeleteFunc(names, func(s string) bool { return !isHostText(s) && !strings.HasSuffix(s, ".eth") })
		allNumbers := len(ranks) > 0 && len(slices.DeleteFunc(ranks, isNumber)) == 0
		if allNumbers && len(names)*2 > count && len(valuesOf(rows, 2)) == 0 {
			found := columns{roleName: {name}}
			if rank == 0 { // after the name, a number could as well be a count
				found[roleRank] = []int{rank}
			}
			return found, true
		}
	}
	return columns{}, false
}

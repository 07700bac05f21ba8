package sheet

import "strings"

const (
	gutter = 2
	// Prose is wrapped in a column of at least leastProse, and gets fairProse before a minor column gets any room.
	leastProse = 24
	fairProse  = 36
)

// layout has the width of each column of a table. It is zero for one that is empty or has no room.
// A cell that does not fit its column gets a line of its own, so that nothing is cut. Only a minor one is left out.
type layout []int

// fit lays out some rows in a width.
func fit(columns []Column, rows [][]words, width int) layout {
	whole, lacking := share(columns, wantedWidths(columns, rows, width), width)
	if lacking == 0 {
		return whole
	}
	// One long name must not push aside the columns of every row. This limit leaves room for two names and a verdict.
	narrow, stillLacking := share(columns, wantedWidths(columns, rows, width*3/8), width)
	if stillLacking < lacking {
		return narrow
	}
	return whole
}

// share gives room first to names and words, then to prose, and then to minor columns.
// It counts the columns that get none and are not minor.
func share(columns []Column, wanted []int, width int) (l layout, lacking int) {
	l = make(layout, len(columns))
	room := width + gutter
	place := func(takes func(Column) bool, most int) {
		for i, column := range columns {
			size := min(wanted[i], most)
			switch {
			case size == 0 || !takes(column):
			case size+gutter <= room:
				l[i], room = size, room-size-gutter
			case !column.Minor:
				lacking++
			}
		}
	}
	place(func(c Column) bool { return c.Kind != Prose && !c.Minor }, width+1)
	hasEveryName := lacking == 0
	place(func(c Column) bool { return c.Kind == Prose }, leastProse)
	room = l.widen(wanted, fairProse, room)
	place(func(c Column) bool { return c.Minor && hasEveryName }, width+1)
	l.widen(wanted, width, room)
	return l, lacking
}

// wantedWidths returns the widest cell of each column, or zero if it has none. Names past a limit do not count.
func wantedWidths(columns []Column, rows [][]words, nameLimit int) []int {
	wanted := make([]int, len(columns))
	for _, row := range rows {
		for i, cell := range row {
			if len(cell) == 0 {
				continue
			}
			size, _ := cell.widths()
			if columns[i].isName() && size > nameLimit {
				size = 0
			}
			wanted[i] = max(wanted[i], size, widthOf(columns[i].heading()))
		}
	}
	return wanted
}

// widen shares some room among the columns that want more, up to a width, and returns what is left.
func (l layout) widen(wanted []int, most, room int) int {
	for hasGrown := true; hasGrown; {
		hasGrown = false
		for i := range l {
			if room > 0 && l[i] > 0 && l[i] < min(wanted[i], most) {
				l[i]++
				room, hasGrown = room-1, true
			}
		}
	}
	return room
}

// serves reports whether rows that would get another layout can go on under this one's header.
func (l layout) serves(columns []Column, other layout) bool {
	for i, size := range other {
		isWrapped := columns[i].Kind == Prose && l[i] >= leastProse
		if size > l[i] && !isWrapped && !columns[i].Minor {
			return false
		}
	}
	return true
}

// filler returns a row that is as wide as each column, so that a later layout can be no narrower.
func (l layout) filler() []words {
	row := make([]words, len(l))
	for i, size := range l {
		if size > 0 {
			row[i] = words{strings.Repeat("x", size)}
		}
	}
	return row
}

// offset returns where a column starts.
func (l layout) offset(column int) (at int) {
	for _, size := range l[:column] {
		if size > 0 {
			at += size + gutter
		}
	}
	return at
}

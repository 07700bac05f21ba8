package input

import (
	"fmt"
	"slices"
	"strings"
)

// commentedHeader is a header inside a comment, as in "# id,url,status", or on Zeek's "#fields" line.
type commentedHeader struct {
	row       int
	line      string
	delimiter byte
}

const zeekFields = "#fields\t"

// cells returns the line without its comment mark.
func (h *commentedHeader) cells() string {
	if cells, ok := strings.CutPrefix(h.line, zeekFields); ok {
		return cells
	}
	return strings.TrimLeft(h.line, "# ")
}

// read takes a line that starts with a hash, and returns its cells if it is the header.
func (h *commentedHeader) read(line string, row int) (cells string, isComment bool, err error) {
	switch {
	case row == h.row:
		return h.cells(), false, nil
	case strings.HasPrefix(line, zeekFields) && line != h.line:
		return "", false, fmt.Errorf("line %d: the fields change here; give each log as a file of its own", row)
	}
	return line, true, nil
}

// findCommentedHeader looks in the comments that open a file. A header there is the last that has a title for each
// cell of the first row, in a file of hosts. rowsWith reads the start of the file with a delimiter.
func findCommentedHeader(lines []row, rowsWith func(*commentedHeader) []row) *commentedHeader {
	isData := func(r row) bool { return !r.blank() && !strings.HasPrefix(r.cells[0].text, "#") }
	first := slices.IndexFunc(lines, isData)
	if first < 0 {
		first = len(lines)
	}
	for _, comment := range slices.Backward(lines[:first]) {
		line := comment.cells[0].text
		if strings.HasPrefix(line, zeekFields) {
			return &commentedHeader{comment.number, line, '\t'}
		}
	}
	for _, comment := range slices.Backward(lines[:first]) {
		for _, delimiter := range delimiters {
			h := &commentedHeader{comment.number, comment.cells[0].text, delimiter}
			if strings.IndexByte(h.line, delimiter) >= 0 && fitsItsRows(rowsWith(h)) {
				return h
			}
		}
	}
	return nil
}

func fitsItsRows(rows []row) bool {
	rows = slices.DeleteFunc(rows, func(r row) bool { return r.isComment || r.blank() })
	if len(rows) < 2 || len(rows[0].cells) != len(rows[1].cells) || hasHost(rows[0]) {
		return false
	}
	namesColumn := slices.ContainsFunc(rows[0].cells, func(c cell) bool { return isNameHeader(c.text, "") })
	return isTitleRow(&rows[0]) && (namesColumn || slices.ContainsFunc(rows[1:], hasHost))
}

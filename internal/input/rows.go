package input

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
)

// row is a line or a spreadsheet row. Its cells are reused by the next.
type row struct {
	number int
	cells  []cell
	// unfinished is true if the file ends without ending the row.
	unfinished bool
	// isComment marks a comment in a file whose header is inside one.
	isComment bool
}

type cell struct {
	text string
	// exact is true if the format marks where the text starts and ends, so that no space in it is layout.
	exact bool
	// number is a sheet's own value, of which text is how it is shown. flaw is what to note if that is taken as a name.
	number string
	flaw   noteKind
	// isError marks a sheet's #N/A and the like, which is no name and no blank.
	isError bool
}

// value is what a cell holds when it is not a name.
func (c cell) value() string { return cmp.Or(c.number, c.text) }

// at returns a cell, which is empty past the end of the row.
func (r *row) at(column int) cell {
	if column >= len(r.cells) {
		return cell{}
	}
	return r.cells[column]
}

func (r *row) texts() []string {
	texts := make([]string, len(r.cells))
	for i, c := range r.cells {
		texts[i] = c.text
	}
	return texts
}

func (r *row) blank() bool {
	for _, c := range r.cells {
		if c.isError || c.text != "" && (c.exact || trimLayout(c.text) != "") {
			return false
		}
	}
	return true
}

func trimLayout(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t') {
		s = s[1:]
	}
	for s != "" && (s[len(s)-1] == ' ' || s[len(s)-1] == '\t') {
		s = s[:len(s)-1]
	}
	return s
}

// textRows splits text into rows. encoding/csv would not do: it rewrites CRLF inside
// a name, hides which cells were quoted, and has no bound on a cell.
type textRows struct {
	r *bufio.Reader
	// newline is CR in a file that ends its lines so. Otherwise a CR is part of a name unless LF follows.
	newline byte
	// delimiter is zero for plain lines, which have one cell and no quoting.
	delimiter byte
	// commented is set if the header is inside a comment.
	commented *commentedHeader
	lines     int
	held      int // bytes in the current row's quoted cells
	buffer    []byte
	row       row
}

func newlineOf(sample []byte) byte {
	if bytes.Count(sample, []byte("\r"))-bytes.Count(sample, []byte("\r\n")) > bytes.Count(sample, []byte("\n")) {
		return '\r'
	}
	return '\n'
}

// line returns the next line, and apart from it what ended it. At the end of the file both are empty.
func (t *textRows) line() (line, ending string, err error) {
	data, err := t.r.ReadSlice(t.newline)
	if errors.Is(err, bufio.ErrBufferFull) {
		limit := maxRow
		if t.delimiter == 0 {
			limit = MaxName + 2
		}
		for t.buffer = append(t.buffer[:0], data...); errors.Is(err, bufio.ErrBufferFull); {
			if len(t.buffer) > limit {
				return "", "", fmt.Errorf("line %d: %w", t.lines+1, errNameTooLong)
			}
			data, err = t.r.ReadSlice(t.newline)
			t.buffer = append(t.buffer, data...)
		}
		data = t.buffer
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return "", "", fmt.Errorf("line %d: %w", t.lines+1, err)
	}
	t.lines++
	line = string(data)
	end := len(line)
	if err == nil {
		end--
		if end > 0 && line[end] == '\n' && line[end-1] == '\r' {
			end--
		}
		if t.newline == '\r' {
			if next, _ := t.r.Peek(1); string(next) == "\n" {
				_, _ = t.r.Discard(1) // it is buffered
				return line[:end], "\r\n", nil
			}
		}
	} else if line == "\x1A" { // the end-of-file mark of DOS
		return "", "", nil
	}
	return line[:end], line[end:], nil
}

// next returns the next row, or nil at the end.
func (t *textRows) next() (*row, error) {
	line, ending, err := t.line()
	if err != nil || line == "" && ending == "" {
		return nil, err
	}
	r := &t.row
	r.number, r.cells, t.held = t.lines, r.cells[:0], 0
	r.isComment = false
	if t.commented != nil && strings.HasPrefix(line, "#") {
		if line, r.isComment, err = t.commented.read(line, t.lines); r.isComment || err != nil {
			return t.comment(line, err)
		}
	}
	for more := true; more; {
		c := cell{text: line}
		more = false
		if t.delimiter != 0 {
			if rest, quoted := strings.CutPrefix(strings.TrimLeft(line, " "), `"`); quoted {
				c.text, line, ending, err = t.quoted(rest, ending)
				if err != nil {
					return nil, err
				}
				c.exact = true
				line, more = strings.CutPrefix(strings.TrimLeft(line, " "), string(t.delimiter))
				if !more && line != "" {
					return nil, fmt.Errorf("line %d: cell %d has text after its closing quote", t.lines, len(r.cells)+1)
				}
			} else {
				c.text, line, more = strings.Cut(line, string(t.delimiter))
			}
		}
		r.cells = append(r.cells, c)
		if len(r.cells) > maxColumns {
			return nil, fmt.Errorf("line %d: more than %d columns", t.lines, maxColumns)
		}
	}
	r.unfinished = ending == ""
	return r, nil
}

func (t *textRows) comment(line string, err error) (*row, error) {
	if err != nil {
		return nil, err
	}
	t.row.cells = append(t.row.cells, cell{text: line})
	return &t.row, nil
}

// maxColumns is the width of a spreadsheet.
const maxColumns = 16384

// quoted reads a cell from after its opening quote, through as many lines as it takes.
func (t *textRows) quoted(line, ending string) (text, rest, lastEnding string, err error) {
	var out strings.Builder
	for start := t.lines; ; {
		before, after, closed := strings.Cut(line, `"`)
		out.WriteString(before)
		switch {
		case t.held+out.Len() > maxRow:
			return "", "", "", fmt.Errorf("line %d: a quote is not closed, or %w", start, errNameTooLong)
		case closed && strings.HasPrefix(after, `"`):
			out.WriteByte('"')
			line = after[1:]
		case closed:
			t.held += out.Len()
			return out.String(), after, ending, nil
		case ending == "":
			return "", "", "", fmt.Errorf("line %d: a quote is never closed; the file may be cut short", start)
		default:
			out.WriteString(ending)
			line, ending, err = t.line()
			if err != nil {
				return "", "", "", err
			}
		}
	}
}

package input

import (
	"bufio"
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"
)

// parseText reads plain lines or delimited text, as the sample shows it to be.
func (f *file) parseText(c *content, format Format, sample []byte, complete bool) error {
	rows := &textRows{r: c.Reader, newline: newlineOf(sample)}
	if end := bytes.LastIndexByte(sample, rows.newline); !complete && end >= 0 {
		sample = sample[:end+1]
	}
	trial := func(delimiter byte) []row {
		t := textRows{r: bufio.NewReader(bytes.NewReader(sample)), newline: rows.newline, delimiter: delimiter}
		head, _ := readHead(t.next, headRows) // a fault shows again in the real pass
		return head
	}
	kind := tableKind{delimited: true}
	structured := format.isHostList()
	switch {
	case structured:
		kind.lines = hostLines
	case format == Auto:
		kind.lines, structured = f.lineKindOf(trial(0))
	}
	extension := f.extension()
	rows.delimiter = f.chooseDelimiter(format, sample, trial)
	// Without a header, the commas of a link or between brands part no columns.
	if rows.delimiter != 0 && f.chosen.Name.Text == "" && format == Auto {
		head := trial(rows.delimiter)
		_, ranked := rankedColumns(head)
		if (structured || f.Protected && !ranked) && f.headerAt(head) < 0 {
			rows.delimiter = 0
		}
	}
	if f.Protected && format == Auto {
		kind.lines = brandLines
	}
	kind.plain = rows.delimiter == 0
	// A list of one column may have a header too, but in a .txt file the first line is a name.
	kind.mayHaveHeader = !kind.plain || format == Auto && (extension != ".txt" || f.chosen.Name.Text != "")
	f.hosts = kind.lines == hostLines
	if c.cutShort {
		kind.headRows = bytes.Count(sample, []byte{rows.newline})
	}
	return f.parseTable(rows.next, kind)
}

// chooseDelimiter goes by the content, then by the format or the extension. It returns zero for plain lines.
func (f *file) chooseDelimiter(format Format, sample []byte, trial func(byte) []row) byte {
	switch {
	case format == Lines || format.isHostList():
		return 0
	case format == TSV:
		return '\t'
	}
	found := f.delimiterOf(sample, trial)
	switch {
	case found != 0:
		return found
	case format == CSV || f.extension() == ".csv":
		return ','
	case f.extension() == ".tsv":
		return '\t'
	}
	return 0
}

// delimiterOf returns the delimiter that gives the sample a header, or else the
// same number of cells in most rows, or zero if it is plain lines.
func (f *file) delimiterOf(sample []byte, trial func(byte) []row) byte {
	line, _, _ := strings.Cut(string(sample[:min(len(sample), 16)]), "\n")
	if len(line) >= 5 && strings.EqualFold(line[:4], "sep=") && line[4] < utf8.RuneSelf {
		return line[4]
	}
	var best, quotedOnly byte
	bestScore := 0
	for _, delimiter := range []byte{',', '\t', ';', '|'} {
		head := slices.DeleteFunc(trial(delimiter), func(r row) bool { return r.blank() || isProse(r.cells[0].text) })
		widths, quoted := map[int]int{}, 0
		for _, r := range head {
			widths[len(r.cells)]++
			if len(r.cells) == 1 && r.cells[0].exact {
				quoted++
			}
		}
		for width, count := range widths {
			score := 0
			if width > 1 && count*10 >= len(head)*7 && (count > 1 || f.chosen.Name.Text != "") {
				score = count
			}
			if at := f.headerAt(head); at >= 0 && len(head[at].cells) == width && width > 1 {
				score = count + 2*headRows
			}
			if score > bestScore {
				best, bestScore = delimiter, score
			}
		}
		if quoted > 1 && quoted >= len(head)-1 && quotedOnly == 0 {
			quotedOnly = delimiter
		}
	}
	if best == 0 {
		return quotedOnly
	}
	return best
}

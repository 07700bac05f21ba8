package input

import (
	"bufio"
	"bytes"
	"slices"
	"strings"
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
	extension := f.extension()
	if format != Lines && format != TSV {
		rows.delimiter = f.delimiterOf(sample, trial)
	}
	switch {
	case rows.delimiter != 0:
	case format == TSV || format == Auto && extension == ".tsv":
		rows.delimiter = '\t'
	case format == CSV || format == Auto && extension == ".csv":
		rows.delimiter = ','
	}
	// A list of one column may have a header too, but in a .txt file the first line is a name.
	mayHaveHeader := rows.delimiter != 0 || format == Auto && (extension != ".txt" || f.column != "")
	kind := tableKind{mayHaveHeader: mayHaveHeader, plain: rows.delimiter == 0, delimited: true}
	if c.cutShort {
		kind.headRows = bytes.Count(sample, []byte{rows.newline})
	}
	return f.parseTable(rows.next, kind)
}

// delimiterOf returns the delimiter that gives the sample a header, or else the
// same number of cells in most rows, or zero if it is plain lines.
func (f *file) delimiterOf(sample []byte, trial func(byte) []row) byte {
	if line, _, _ := strings.Cut(
		string(sample[:min(len(sample), 16)]),
		"\n",
	); len(line) >= 5 && strings.EqualFold(line[:4], "sep=") &&
		line[4] < 0x80 {
		return line[4]
	}
	var best, quotedOnly byte
	bestScore := 0
	for _, delimiter := range []byte{',', '\t', ';', '|'} {
		head := slices.DeleteFunc(trial(delimiter), func(r row) bool { return r.blank() })
		widths, quoted := map[int]int{}, 0
		for _, r := range head {
			widths[len(r.cells)]++
			if len(r.cells) == 1 && r.cells[0].exact {
				quoted++
			}
		}
		for width, count := range widths {
			score := 0
			if width > 1 && count*10 >= len(head)*7 && (count > 1 || f.column != "") {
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

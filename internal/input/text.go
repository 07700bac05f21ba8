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
	rowsWith := func(delimiter byte, commented *commentedHeader) []row {
		t := textRows{r: bufio.NewReader(bytes.NewReader(sample)), newline: rows.newline}
		t.delimiter, t.commented = delimiter, commented
		head, _ := readHead(t.next, headRows) // a fault shows again in the real pass
		return head
	}
	trial := func(delimiter byte) []row { return rowsWith(delimiter, nil) }
	kind := tableKind{delimited: true}
	if c.cutShort {
		kind.headRows = bytes.Count(sample, []byte{rows.newline})
	}
	if format == Auto || format == CSV || format == TSV {
		rows.commented = findCommentedHeader(trial(0), func(h *commentedHeader) []row { return rowsWith(h.delimiter, h) })
	}
	if h := rows.commented; h != nil {
		rows.delimiter, kind.headerRow, kind.isZeek = h.delimiter, h.row, strings.HasPrefix(h.line, zeekFields)
		return f.parseTable(rows.next, kind)
	}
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
		isListOfHosts := kind.lines == hostLines && !ranked && isAllHosts(head)
		hasColumns := endsLinksAtTheHost(head) || kind.lines < hostLines && hasHostsFurtherOn(head)
		isOfLines := structured && !hasColumns || isListOfHosts
		if (isOfLines || f.Protected && !ranked && !isTableOfBrands(head)) && f.headerAt(head) < 0 {
			rows.delimiter = 0
		}
	}
	isOfWords := kind.lines < hostLines && rows.delimiter == 0 && format == Auto && !f.Verbatim
	if isOfWords && f.looksLikeLog(trial(0)) {
		kind.lines = logLines
	}
	if f.Protected && format == Auto {
		kind.lines = brandLines
	}
	kind.plain = rows.delimiter == 0
	// A list of one column may have a header too, but in a .txt file the first line is a name.
	kind.mayHaveHeader = !kind.plain || format == Auto && (extension != ".txt" || f.chosen.Name.Text != "")
	f.hosts = kind.lines == hostLines || kind.lines > brandLines
	return f.parseTable(rows.next, kind)
}

var delimiters = []byte{',', '\t', ';', '|'}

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
	for _, delimiter := range delimiters {
		head := slices.DeleteFunc(trial(delimiter), func(r row) bool { return r.blank() || isProse(r.cells[0].text) })
		widths, quoted := map[int]int{}, 0
		for _, r := range head {
			widths[len(r.cells)]++
			if len(r.cells) == 1 && r.cells[0].exact {
				quoted++
			}
		}
		for width, count := range widths {
			if width < 2 {
				continue
			}
			score := 0
			if count*10 >= len(head)*7 && (count > 1 || f.chosen.Name.Text != "" || hasHost(head[0])) {
				score = count
			}
			if at := f.headerAt(head); at >= 0 && len(head[at].cells) == width {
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

// isAllHosts reports rows of different lengths that hold nothing but hosts. They are lines with several each.
func isAllHosts(head []row) bool {
	isOther := func(c cell) bool { return trimLayout(c.text) != "" && !isHostText(trimLayout(c.text)) }
	hasOther := func(r row) bool { return !isComment(r.cells[0].text) && slices.ContainsFunc(r.cells, isOther) }
	isRagged := len(head) == 1 || slices.ContainsFunc(head, func(r row) bool { return r.filled() != head[0].filled() })
	return isRagged && !slices.ContainsFunc(head, hasOther)
}

// endsLinksAtTheHost reports rows such as "https://a.com,1000". No host holds a delimiter, so that one parts columns.
func endsLinksAtTheHost(head []row) bool {
	return slices.ContainsFunc(head, func(r row) bool {
		_, rest, isLink := strings.Cut(r.cells[0].text, "://")
		return isLink && r.filled() > 1 && !strings.ContainsAny(rest, "/?#") && !isComment(r.cells[0].text)
	})
}

// hasHostsFurtherOn reports a row with a host in another cell than its first.
func hasHostsFurtherOn(head []row) bool {
	return slices.ContainsFunc(head, func(r row) bool {
		return hasHost(r) && !isComment(r.cells[0].text) && !isHostText(r.cells[0].text)
	})
}

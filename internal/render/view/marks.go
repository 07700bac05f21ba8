package view

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/render/sheet"
)

// names returns the two names, with what differs marked.
func (l *Likeness) names(a, b string) (cellA, cellB sheet.Cell) {
	if len(l.Spans) == 0 && l.ShownB != "" && lower(cmp.Or(l.ShownA, a)) == lower(l.ShownB) {
		label := lower(l.ShownB)
		marksA, marksB := around(label, lower(a), lower(b)), around(label, lower(b), lower(a))
		return sheet.Cell{Text: a, Marks: marksA}, sheet.Cell{Text: b, Marks: marksB}
	}
	cellA = l.markSpans(a, l.ShownA, func(s Span) Side { return s.A })
	return cellA, l.markSpans(b, l.ShownB, func(s Span) Side { return s.B })
}

// markSpans marks nothing if the spans index text that the name does not hold, such as its decoded Punycode.
func (l *Likeness) markSpans(name, shown string, piece func(Span) Side) sheet.Cell {
	c, shift := sheet.Cell{Text: name}, 0
	if shown != "" && !strings.HasPrefix(shown, name) {
		shift = indexOfLabels(name, shown)
		if shift < 0 {
			return c
		}
	}
	for _, s := range l.Spans {
		if p := piece(s); shift+p.End <= len(name) {
			c.Marks = append(c.Marks, [2]int{shift + p.Start, shift + p.End})
		}
	}
	slices.SortFunc(c.Marks, func(x, y [2]int) int { return x[0] - y[0] })
	return c
}

// around returns where a name differs from another with the same label: tailspin[.net] beside tailspin[.io].
func around(label, name, other string) (marks [][2]int) {
	start, otherStart := indexOfLabels(name, label), indexOfLabels(other, label)
	if start < 0 || otherStart < 0 {
		return nil
	}
	end := start + len(label)
	if start > 0 && name[:start] != other[:otherStart] {
		marks = append(marks, [2]int{0, start})
	}
	if name[end:] != other[otherStart+len(label):] {
		marks = append(marks, [2]int{end, len(name)})
	}
	return marks
}

// indexOfLabels finds part of a name, as whole labels if it can.
func indexOfLabels(name, part string) int {
	if at := strings.Index("."+name+".", "."+part+"."); at >= 0 {
		return at
	}
	return strings.Index(name, part)
}

// lower changes only ASCII, so that no offset moves.
func lower(s string) string {
	folded := []byte(s)
	for i, c := range folded {
		if c >= 'A' && c <= 'Z' {
			folded[i] += 'a' - 'A'
		}
	}
	return string(folded)
}

package sheet

import (
	"strings"

	"github.com/olekukonko/tablewriter/pkg/twwidth"

	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// words is text in the pieces that a line may end between. A name is one piece, even if it has spaces.
type words []string

// lineBreak is the word that ends a line wherever it stands.
const lineBreak = "\n"

// wordsOf splits prose at spaces. A number stays with the next word. So does right-to-left text, which a terminal could
// swap with the next column if it ended a line.
func wordsOf(prose string) words {
	var list words
	for i, line := range strings.Split(prose, lineBreak) {
		if i > 0 {
			list = append(list, lineBreak)
		}
		isOpen := false
		for word := range strings.SplitSeq(line, " ") {
			switch {
			case isOpen:
				list[len(list)-1] += " " + word
			case line != "":
				list = append(list, word)
			}
			isOpen = safe.RightToLeft(word) || isCount(word) && !isOpen
		}
	}
	return list
}

func isCount(word string) bool {
	return word != "" && strings.Trim(word, "0123456789,") == "" && !strings.HasSuffix(word, ",")
}

// wrap returns lines of at most a width. A wider word gets a line of its own.
func (ws words) wrap(width int) []string {
	var lines []string
	used, isOpen := 0, false
	for _, word := range ws {
		size := widthOf(word)
		switch {
		case word == lineBreak:
			isOpen = false
		case isOpen && used+1+size <= width:
			lines[len(lines)-1] += " " + word
			used += 1 + size
		default:
			lines, used, isOpen = append(lines, word), size, true
		}
	}
	return lines
}

// widths returns that of the widest line if nothing is wrapped, and that of the widest word.
func (ws words) widths() (line, word int) {
	used := -1
	for _, w := range ws {
		if w == lineBreak {
			used = -1
			continue
		}
		size := widthOf(w)
		used += 1 + size
		line, word = max(line, used), max(word, size)
	}
	return line, word
}

// widthOf returns how many cells of a terminal some text fills.
func widthOf(s string) int {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return len(s)
	}
	return twwidth.Width(s) - overcount(s)
}

// overcount is how much wider tablewriter takes text to be than it is drawn,
// since it adds up code points and a flag or a toned emoji is one glyph.
func overcount(s string) int {
	extra, inFlag := 0, false
	var before rune
	for _, r := range s {
		regional := r >= 0x1F1E6 && r <= 0x1F1FF
		if regional && inFlag || r >= 0x1F3FB && r <= 0x1F3FF && ucd.Of(before).TakesSkinTone() {
			extra += twwidth.Width(string([]rune{before, r})) - 2
		}
		before, inFlag = r, regional && !inFlag
	}
	return max(extra, 0)
}

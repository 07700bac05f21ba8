package normalize

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// maxRepairs bounds the faults mended in one name, and so keeps the work linear.
const maxRepairs = 4

// Suggestion returns a normalized name that the writer may have meant, if a few
// plain repairs lead to one. It is a different name, often the very one that a
// spoof imitates: offer it, and never substitute it.
func (e *Error) Suggestion() (string, bool) {
	for range maxRepairs {
		repaired := e.repair()
		if repaired == e.name || repaired == "" {
			break
		}
		normalized, err := e.profile.Normalize(repaired)
		if !errors.As(err, &e) {
			return normalized, true
		}
		// An emptied label is a lost one, and no repair.
		if e.Code == ErrEmptyLabel {
			break
		}
	}
	return "", false
}

// repair returns the name with this one fault mended, or unchanged.
func (e *Error) repair() string {
	if e.name == "" {
		return ""
	}
	before, after := e.name[:e.Offset], e.name[e.Offset+len(e.Text):]
	switch e.problem {
	case disallowedCharacter:
		if mapped := e.profile.Map(e.name); !strings.Contains(mapped, e.Text) {
			return mapped
		}
		return strings.ReplaceAll(e.name, e.Text, plainer(e.Text))
	case emptyLabel:
		if e.Text == "" {
			return strings.Join(strings.FieldsFunc(e.name, func(r rune) bool { return r == '.' }), ".")
		}
	case underscore:
		return before + "-" + after
	case labelExtension:
		if start := strings.LastIndexByte(before, '.') + 1; punycode.HasPrefix(e.name[start:]) {
			return UTS46.Map(e.name)
		}
		return before + "-" + after
	case edgeHyphen, leadingMark, markAfterEmoji, fenced, outOfContext:
		return before + after
	case mixture, wholeScript:
		start, end := strings.LastIndexByte(before, '.')+1, len(e.name)
		if i := strings.IndexByte(after, '.'); i >= 0 {
			end -= len(after) - i
		}
		return e.name[:start] + strings.Map(asciiTwin, e.profile.Map(e.name[start:end])) + e.name[end:]
	}
	return e.name
}

// plainer drops white space and accents, and swaps a letter for its ASCII twin.
func plainer(s string) string {
	var out []byte
	for _, r := range text.All(nf.NFD(s)) {
		if !ucd.Blank(r) && ucd.Of(r).Category() != ucd.NonspacingMark {
			out = text.Append(out, asciiTwin(r))
		}
	}
	return string(out)
}

func asciiTwin(r rune) rune {
	byFirst := func(pair [2]rune, r rune) int { return cmp.Compare(pair[0], r) }
	i, ok := slices.BinarySearchFunc(asciiTwins[:], r, byFirst)
	if !ok {
		return r
	}
	return asciiTwins[i][1]
}

package safe

import (
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// CanShow reports a few characters that a sentence can hold as they are: each can be seen, and no marks pile up.
func CanShow(s string) bool {
	const most = 8
	count, marks := 0, 0
	for _, r := range text.All(s) {
		count++
		if ucd.Of(r).IsMark() {
			marks++
		}
		if r == ' ' || text.Stray(r) || Hidden(r) || count > most || marks > maxMarks {
			return false
		}
	}
	return true
}

// AppendShown appends text that [CanShow] accepts, and that is not empty.
// A mark with no base stands on a dotted circle, as in the code charts.
func AppendShown(dst []byte, s string) []byte {
	if first, _ := text.Decode(s); ucd.Of(first).IsMark() {
		dst = append(dst, "\u25CC"...)
	}
	return append(dst, s...)
}

// Character returns r as "ö (U+00F6 LATIN SMALL LETTER O WITH DIAERESIS)", or only names it if it cannot be shown.
func Character(r rune) string {
	s := text.String([]rune{r})
	if !CanShow(s) {
		return ucd.Describe(r)
	}
	return string(AppendShown(nil, s)) + " (" + ucd.Describe(r) + ")"
}

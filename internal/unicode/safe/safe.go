// Package safe turns hostile names into text that can be shown.
package safe

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/bidi"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// maxMarks is how many marks may pile up on a character before the rest are escaped.
const maxMarks = 3

// Hidden reports a character that is never shown raw, as it draws nothing or acts on its neighbours.
func Hidden(r rune) bool {
	if r < 0x80 {
		return r < ' ' || r == 0x7F
	}
	p := ucd.Of(r)
	return p.Invisible() || p.Category() == ucd.Format || p.Category() == ucd.Unassigned || ucd.Blank(r)
}

// Text escapes what [Hidden] reports as \u{200D}, a byte that is not UTF-8 as
// \xFF, and a backslash as two. So are spaces at either end, and marks with no
// base or too many to a base. The exact name can be read back from the result.
func Text(s string) string {
	if isPlain(s) {
		return s
	}
	out, marks := make([]byte, 0, len(s)+16), maxMarks
	for i, r := range text.All(s) {
		marks++
		if !ucd.Of(r).IsMark() {
			marks = 0
		}
		switch {
		case r == '\\':
			out = append(out, `\\`...)
		case text.Stray(r):
			out, marks = append(out, `\x`+ucd.Code(r)[2:]...), maxMarks
		case Hidden(r) || marks > maxMarks || r == ' ' && (i == 0 || i == len(s)-1):
			out, marks = append(out, `\u{`+strings.ToUpper(strconv.FormatInt(int64(r), 16))+`}`...), maxMarks
		default:
			out = text.Append(out, r)
		}
	}
	return string(out)
}

// Unescape is the inverse of [Text]. It leaves alone what Text could not have written.
func Unescape(s string) string {
	var out []byte
	for rest := s; rest != ""; {
		var code uint32
		switch {
		case strings.HasPrefix(rest, `\\`):
			out, rest = append(out, '\\'), rest[2:]
		case strings.HasPrefix(rest, `\x`) && len(rest) >= 4 && parseHex(rest[2:4], &code):
			out, rest = append(out, byte(code)), rest[4:]
		case strings.HasPrefix(rest, `\u{`):
			digits, after, _ := strings.Cut(rest[3:], "}")
			if !parseHex(digits, &code) {
				return s
			}
			out, rest = utf8.AppendRune(out, rune(code)), after
		default:
			out, rest = append(out, rest[0]), rest[1:]
		}
	}
	if Text(string(out)) != s {
		return s
	}
	return string(out)
}

func parseHex(digits string, code *uint32) bool {
	n, err := strconv.ParseUint(digits, 16, 24)
	*code = uint32(n)
	return err == nil
}

func isPlain(s string) bool {
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '\\' {
			return false
		}
	}
	return s == "" || s[0] != ' ' && s[len(s)-1] != ' '
}

// Short is [Text] cut to about limit characters, for messages and tables.
func Short(s string, limit int) string {
	if end := Fitting(s, limit); end < len(s) {
		return Text(s[:end]) + "... (" + strconv.Itoa(len(s)) + " bytes)"
	}
	return Text(s)
}

// Fitting returns how many bytes of s take about limit characters once they are escaped. A short rest is not cut off.
func Fitting(s string, limit int) int {
	count := 0
	for i, r := range text.All(s) {
		count++
		if Hidden(r) {
			count += 7
		}
		if count > limit && (len(s)-i > 12 || count > limit+16) {
			return i
		}
	}
	return len(s)
}

// Quote is [Short] in quotes, for a name inside a message.
func Quote(s string) string { return `"` + Short(s, 60) + `"` }

// Message escapes only what [Hidden] reports, bar line breaks,
// for text such as an error that may hold a name or a path.
func Message(s string) string {
	var out []byte
	for _, r := range text.All(s) {
		if Hidden(r) && r != '\n' && r != '\t' {
			out = append(out, Text(text.String([]rune{r}))...)
		} else {
			out = text.Append(out, r)
		}
	}
	return string(out)
}

// RightToLeft reports text that a bidi-aware terminal would reorder with what is beside it.
func RightToLeft(s string) bool { return strings.ContainsFunc(s, bidi.Reordering) }

package sheet

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/normalize"
)

// nameLimit is the width past which a name is cut. No DNS name is wider.
const nameLimit = 255

// marked escapes a name, and passes each run of marks through mark. A long name is cut around its first mark.
func marked(c Cell, plain, mark func(string) string) string {
	var out strings.Builder
	at, last := window(c)
	if at > 0 {
		out.WriteString(plain("..."))
	}
	for i := 0; i < len(c.Marks); i++ {
		start, end := max(c.Marks[i][0], at), c.Marks[i][1]
		for ; i+1 < len(c.Marks) && c.Marks[i+1][0] <= end; i++ {
			end = max(end, c.Marks[i+1][1])
		}
		if end = min(end, last); start < end {
			out.WriteString(plain(safe.Text(c.Text[at:start])) + mark(safe.Text(c.Text[start:end])))
			at = end
		}
	}
	out.WriteString(plain(safe.Text(c.Text[at:last])))
	if last < len(c.Text) {
		out.WriteString(plain("... (" + strconv.Itoa(len(c.Text)) + " bytes)"))
	}
	return out.String()
}

// window returns the bytes of a name that are shown.
func window(c Cell) (start, end int) {
	end = safe.Fitting(c.Text, nameLimit)
	if end == len(c.Text) || len(c.Marks) == 0 || c.Marks[0][0] < end {
		return 0, end
	}
	const context = 12
	for start = max(c.Marks[0][0]-context, 0); start < c.Marks[0][0] && !utf8.RuneStart(c.Text[start]); {
		start++
	}
	return start, start + safe.Fitting(c.Text[start:], nameLimit)
}

// decoded returns the name that one in Punycode stands for, or "".
func decoded(name string) string {
	if len(name) > nameLimit {
		return ""
	}
	if shown := punycode.ReplaceLabels(name, normalize.UTS46.Map); !strings.EqualFold(shown, name) {
		return shown
	}
	return ""
}

// beside returns what follows a name that is in Punycode.
func beside(name string) string {
	if shown := decoded(name); shown != "" {
		return " (" + safe.Short(shown, nameLimit) + ")"
	}
	return ""
}

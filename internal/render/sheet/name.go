package sheet

import (
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/normalize"
)

// nameLimit is the length past which a name is cut. No DNS name is longer.
const nameLimit = 255

// marked escapes a name, cut to about limit characters around its first mark,
// and passes each run of marks through mark.
func marked(c Cell, limit int, plain, mark func(string) string) string {
	if len(c.Marks) == 0 {
		return plain(safe.Short(c.Text, limit))
	}
	var out strings.Builder
	at := 0
	if first := c.Marks[0][0]; first > 4*limit || len([]rune(c.Text[:first])) > limit {
		for at = max(first-12, 0); at < first && !utf8.RuneStart(c.Text[at]); {
			at++
		}
		out.WriteString(plain("..."))
	}
	for i := 0; i < len(c.Marks) && limit > 0; i++ {
		start, end := max(c.Marks[i][0], at), c.Marks[i][1]
		for ; i+1 < len(c.Marks) && c.Marks[i+1][0] <= end; i++ {
			end = max(end, c.Marks[i+1][1])
		}
		if start < end {
			before, inside := safe.Short(c.Text[at:start], limit), safe.Short(c.Text[start:end], limit)
			out.WriteString(plain(before) + mark(inside))
			at, limit = end, limit-len([]rune(before+inside))
		}
	}
	return out.String() + plain(safe.Short(c.Text[at:], max(limit, 0)))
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

package sheet

import (
	"encoding/csv"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/clipperhouse/displaywidth"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

func written(t *testing.T, format Format, names ...string) string {
	var rows []Row
	for _, name := range names {
		rows = append(rows, Texts(name, "end"))
	}
	var out strings.Builder
	w := Writer{Writer: &out, Format: format}
	columns := []Column{{Title: "name", Kind: Name}, {Title: "end"}}
	testenv.Must(t, w.Section(Section{Columns: columns, Rows: ordered.Of(rows...)}))
	return out.String()
}

func hostile() []string {
	chosen := []string{
		"\x1b[31m", "a\r\nb", "\xff", "\u202eabc", "\U000E0041",
		"\u0085\x7f", `\u{41}`, "=1+1", strings.Repeat("\u0301", 20_000),
	}
	return append(slices.Collect(testenv.Names(1, 3000)), chosen...)
}

func TestNothingHiddenIsWrittenRaw(t *testing.T) {
	names := hostile()
	encoded, err := AppendJSON(nil, names)
	testenv.Must(t, err)
	for format, out := range map[Format]string{
		Table:    written(t, Table, names...),
		Markdown: written(t, Markdown, names...),
		JSON:     string(encoded),
		CSV:      strings.ReplaceAll(strings.TrimPrefix(written(t, CSV, names...), "\uFEFF"), "\r\n", "\n"),
	} {
		i := strings.IndexFunc(out, func(r rune) bool { return r != '\n' && safe.Hidden(r) })
		if i >= 0 || !utf8.ValidString(out) {
			t.Errorf("%s has a hidden character or a stray byte near %d", format, i)
		}
	}
	var back []string
	testenv.Must(t, json.Unmarshal(encoded, &back))
	if !slices.Equal(back[:3002], names[:3002]) {
		t.Error("JSON changed a name")
	}
}

func TestTablesStayAligned(t *testing.T) {
	names := []string{
		"abc", "\u6771\u4eac", "\U0001F1FA\U0001F1F8x", "\U0001F44D\U0001F3FD", "e\u0301", "\u05d0\u05d1", "a\u200d\tb",
	}
	out := written(t, Table, names...)
	widths := map[int]bool{}
	for line := range strings.Lines(out) {
		widths[displaywidth.String(strings.TrimSuffix(line, "\n"))] = true
	}
	if len(widths) != 1 || !strings.Contains(out, "\u05d0\u05d1 (rtl)") {
		t.Errorf("got\n%s", out)
	}
}

func TestCSVIsInertAndExact(t *testing.T) {
	guarded := []string{
		"=1+1", "+1", "-a", "@a", "007", "1e5", "1-2", "$5",
		"true", "MAR-1", "sept2", "\u0661\u0662", "\uff1d1", "'a",
	}
	names := slices.Concat(guarded, []string{"wallet", "market", "0xab", "a;=1"}, hostile())
	rows, err := csv.NewReader(strings.NewReader(written(t, CSV, names...))).ReadAll()
	testenv.Must(t, err)
	for i, name := range names {
		cell, twin := rows[i+1][0], rows[i+1][2]
		exact := cell
		if twin != "" {
			raw, err := hex.DecodeString(twin[2:])
			testenv.Must(t, err)
			exact = string(raw)
		}
		unguarded := i < len(guarded) && cell[0] != '\''
		needlesslyChanged := i >= len(guarded) && i < len(guarded)+3 && cell != name
		if exact != name || unguarded || needlesslyChanged || strings.Contains(cell, ";=") {
			t.Errorf("%+.20q is written %+.20q", name, cell)
		}
	}
}

func TestMarkdownEscapes(t *testing.T) {
	want := `| &lt;b&gt;\|\*\[a\](http\://x\.y)\` + "`" + `\\\\ | end |`
	if got := strings.Split(written(t, Markdown, "<b>|*[a](http://x.y)`\\"), "\n")[2]; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

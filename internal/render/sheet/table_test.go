package sheet

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/clipperhouse/displaywidth"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

var testColumns = []Column{
	{Title: "name", Kind: Name},
	{Title: "verdict"},
	{Title: "match", Kind: Name},
	{Title: "score", Kind: Number, Minor: true},
	{Title: "detail", Kind: Prose, Explains: true},
	{Title: "owner", Kind: Prose},
}

func TestATableFitsAndKeepsEveryNameWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "bc", "-", ".", "d e", "\u6771", "\U0001F1FA\U0001F1F8"}
	name := func(most int) string {
		text := "x"
		for size := random.IntN(most); displaywidth.String(text) < size-4; {
			text += pieces[random.IntN(len(pieces))]
		}
		return text + "x"
	}
	for range 300 {
		width := 40 + random.IntN(100)
		var rows []Row
		for range 1 + random.IntN(5) {
			detail := strings.Repeat("some words ", random.IntN(12)) + "end"
			owner := "0x" + strings.Repeat("f", random.IntN(38))
			rows = append(rows, Texts(name(width), "review", name(width), "0.750", detail, owner))
		}
		var out strings.Builder
		w := Writer{Writer: &out, Format: Table, Width: width}
		testenv.Must(t, w.Section(Section{Columns: testColumns, Rows: ordered.Of(rows...)}))
		table := out.String()
		for line := range strings.Lines(table) {
			if displaywidth.String(line) > width {
				t.Fatalf("a line is wider than %d:\n%s", width, table)
			}
		}
		for _, row := range rows {
			for _, whole := range []string{row[0].Text, row[2].Text, row[5].Text} {
				if !strings.Contains(table, whole) {
					t.Fatalf("%q is broken or lost:\n%s", whole, table)
				}
			}
		}
		if strings.Count(table, "end") != len(rows) || strings.Count(table, "review") != len(rows) {
			t.Fatalf("a cell is lost:\n%s", table)
		}
	}
}

func TestAStreamGetsAnotherHeaderOnlyIfItNeedsOne(t *testing.T) {
	stream := func(yield func(Row, error) bool) {
		for _, name := range []string{"notebook", "wallet", "a-much-longer-name", "notebooks"} {
			if !yield(Texts(name, "allow"), nil) || !yield(nil, ordered.ErrPause) {
				return
			}
		}
	}
	var out strings.Builder
	w := Writer{Writer: &out, Format: Table}
	testenv.Must(t, w.Section(Section{Columns: testColumns, Rows: stream}))
	const want = `NAME      VERDICT
notebook  allow
wallet    allow

NAME                VERDICT
a-much-longer-name  allow
notebooks           allow
`
	if out.String() != want {
		t.Errorf("got\n%s", &out)
	}
}

func TestACutNameKeepsItsMarkAndTellsItsWholeSize(t *testing.T) {
	name := Cell{Text: strings.Repeat("a", 1000) + "1" + strings.Repeat("b", 1000), Marks: [][2]int{{1000, 1001}}}
	got := marked(name, func(s string) string { return s }, func(s string) string { return "[" + s + "]" })
	if !strings.HasPrefix(got, "...aaaaaaaaaaaa[1]bb") || !strings.HasSuffix(got, "b... (2001 bytes)") || len(got) > 300 {
		t.Errorf("got %s", got)
	}
}

func TestWhatGivesWayInANarrowTable(t *testing.T) {
	long := strings.Repeat("n", 30)
	for want, rows := range map[string][]Row{
		// A long name does not push the other rows' detail beneath them.
		"NAME  VERDICT  DETAIL\n" + long + "\n      block    1 for l\nb     review   0 for o\n": {
			Texts(long, "block", "", "", "1 for l"), Texts("b", "review", "", "", "0 for o"),
		},
		// A score does not take the room that a match lacked.
		"NAME             VERDICT\n" + long[:15] + "  block\n  match: " + long[:15] + "\n": {
			Texts(long[:15], "block", long[:15], "0.750"),
		},
		// A name that needs the whole width is not indented.
		"NAME  VERDICT  MATCH\nb     block\n  match:\n" + long + long[:10] + "\n": {Texts("b", "block", long+long[:10])},
	} {
		var out strings.Builder
		w := Writer{Writer: &out, Format: Table, Width: 40}
		testenv.Must(t, w.Section(Section{Columns: testColumns, Rows: ordered.Of(rows...)}))
		if out.String() != want {
			t.Errorf("got\n%swant\n%s", &out, want)
		}
	}
}

func TestNoLineOfProseEndsInANumberOrInRightToLeftText(t *testing.T) {
	got := strings.Join(wordsOf("a 1,000 names \u05d0 for b").wrap(1), "|")
	if got != "a|1,000 names|\u05d0 for|b" {
		t.Errorf("got %+q", got)
	}
}

func TestATallyLeavesOutOnlySomeZeros(t *testing.T) {
	tally := Tally{"name", 3019, []Part{{0, "to block", true}, {0, "held", false}, {2, "stored", false}}}
	if got := tally.String(); got != "3,019 names, 0 to block, 2 stored" {
		t.Errorf("got %s", got)
	}
}

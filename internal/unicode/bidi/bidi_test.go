package bidi

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

func TestBidiCharacterTest(t *testing.T) {
	rows := testenv.Rows(t, "corpus/BidiCharacterTest.txt.gz")
	var p paragraph
	for _, row := range rows {
		runes := []rune(testenv.Text(t, row.Fields[0]))
		levels, glyphs := make([]uint8, len(runes)), make([]Glyph, len(runes))
		base := p.resolve(runes, levels, Direction(row.Fields[1][0]-'0'))
		var gotLevels, gotOrder []string
		for i, level := range levels {
			glyphs[i], gotLevels = Glyph{runes[i], int32(i)}, append(gotLevels, strconv.Itoa(int(level)))
			if ClassOf(runes[i]).In(removed) {
				gotLevels[i] = "x"
			}
		}
		reorder(glyphs, levels)
		for _, g := range glyphs {
			if !ClassOf(g.R).In(removed) {
				gotOrder = append(gotOrder, strconv.Itoa(int(g.Index)))
			}
		}
		got := []string{strconv.Itoa(int(base)), strings.Join(gotLevels, " "), strings.Join(gotOrder, " ")}
		if !slices.Equal(got, row.Fields[2:]) {
			t.Fatalf("line %d: got %q, want %q", row.Line, got, row.Fields[2:])
		}
	}
	if len(rows) < 90_000 {
		t.Errorf("read only %d rows", len(rows))
	}
}

func TestDisplay(t *testing.T) {
	for in, want := range map[string]string{
		"a(\u05d0\u05b9\u05d1)":      "a(\u05d1\u05d0\u05b9)",
		"\u05d0(\u05d1)\u05d2":       "\u05d2(\u05d1)\u05d0",
		"\u05d0[\u05d1}\u05d2":       "\u05d2{\u05d1]\u05d0",
		"\u05d0\u05d1\n\u05d2\u05d3": "\u05d1\u05d0\n\u05d3\u05d2",
		"\u0661\u0662.eth":           "\u0661\u0662.eth",
	} {
		if got := Display(in); got != want {
			t.Errorf("Display(%+q) = %+q, want %+q", in, got, want)
		}
	}
}

func checkDisplay(t *testing.T, s string) {
	runes := text.Runes(s)
	fast, plain := AppendDisplay(nil, runes, LeftToRight), appendResolved(nil, runes, LeftToRight)
	if !slices.Equal(fast, plain) {
		t.Fatalf("%+q: the fast path gives %v, and the rules %v", s, fast, plain)
	}
	if !slices.ContainsFunc(runes, Reordering) && Display(s) != s {
		t.Fatalf("%+q has nothing that reorders, and is displayed as %+q", s, Display(s))
	}
	for _, dir := range []Direction{LeftToRight, RightToLeft, Auto} {
		seen := make([]bool, len(runes))
		for _, g := range AppendDisplay(nil, runes, dir) {
			seen[g.Index] = true
		}
		if slices.Contains(seen, false) {
			t.Fatalf("%+q loses a character", s)
		}
	}
}

func TestProperties(t *testing.T) {
	for s := range testenv.Names(1, 20_000) {
		checkDisplay(t, s)
		checkDisplay(t, s+".eth")
	}
}

func FuzzDisplay(f *testing.F) {
	f.Add("\u2067a(\u05d0\u202e1\u2069)\u202c\u0661,\u0662\u0301\n")
	f.Fuzz(checkDisplay)
}

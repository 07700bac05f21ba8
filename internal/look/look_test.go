package look

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/testenv"
)

func (t *Table) side(s string) Side {
	glyphs := AppendGlyphs(nil, s, 0)
	Reorder(glyphs)
	return Side{s, glyphs, t.AppendReadings(nil, glyphs)}
}

func (t *Table) shareKey(a, b string) bool {
	return slices.ContainsFunc(t.side(a).Readings, func(x Reading) bool {
		return slices.ContainsFunc(t.side(b).Readings, func(y Reading) bool { return x.Key == y.Key })
	})
}

func TestTheWorkedExample(t *testing.T) {
	var table Table
	found, ok := table.Align(table.side("coin"), table.side("\u04410\u00edn"), Unproven)
	var weights []string
	for _, d := range found {
		weights = append(weights, fmt.Sprintf("%.2f", d.Weight))
	}
	if !ok || strings.Join(weights, " ") != "0.99 0.72 0.80" || math.Abs(Score(found, 4)-0.6) > 0.01 {
		t.Errorf("got %v, the weights %v and the score %v", ok, weights, Score(found, 4))
	}
}

func TestKeysJoinAndTheAlignmentParts(t *testing.T) {
	var table Table
	for _, tc := range []struct {
		a, b           string
		oneKey, aligns bool
	}{
		{"modem", "rnodenn", true, true},
		{"bar", "ban", false, false},
		{"barn", "bann", true, false},
		{"ab", "a b", true, false},
		{"\u0e01", "\u0e01\u0e34", true, false}, // a Thai vowel is no accent
		{"\u05d0", "\u05d0\u05b8", true, true},  // a Hebrew point is
		{"\u304b", "\u304c", true, false},       // kana voicing is not
		{"\u00a3", "l", true, true},
		{"\u00a3", "1", true, false},
	} {
		_, aligns := table.Align(table.side(tc.a), table.side(tc.b), Unproven)
		if oneKey := table.shareKey(tc.a, tc.b); oneKey != tc.oneKey || aligns != tc.aligns {
			t.Errorf("%+q, %+q: one key %v, aligns %v", tc.a, tc.b, oneKey, aligns)
		}
	}
}

func TestASCIIKeyIsTheFirstKey(t *testing.T) {
	var table Table
	fast := 0
	for name := range testenv.Names(1, 20_000) {
		key, ok := ASCIIKey(name)
		if !ok {
			continue
		}
		fast++
		if readings := table.side(name).Readings; len(readings) != 1 || readings[0].Key != key {
			t.Fatalf("%q has the readings %v, and the fast key %v", name, readings, key)
		}
	}
	if fast < 1000 {
		t.Errorf("only %d names took the fast path", fast)
	}
}

func TestReadingsAreBounded(t *testing.T) {
	var table Table
	var choices strings.Builder
	for r := range rune(0x3000) {
		if table.stepCount(r) > 1 {
			choices.WriteRune(r)
		}
	}
	if n := len(table.side(choices.String()).Readings); n < 2 || n > maxReadings+1 {
		t.Errorf("%d readings", n)
	}
}

func TestCustomPairsCloseNoCycle(t *testing.T) {
	var table Table
	pairs := [][2]string{{"a", "b"}, {"b", "c"}, {"c", "a"}, {"a", "\u0430"}, {"x", "xx"}, {"e", "\u00e9"}}
	for _, p := range pairs {
		testenv.Must(t, table.Add(pairlist.Pair{From: p[0], To: p[1], Weight: 0.7}))
	}
	for _, p := range pairs {
		if !table.shareKey(p[0], p[1]) { // with a cycle, this would not return
			t.Errorf("%+q do not meet", p)
		}
	}
}

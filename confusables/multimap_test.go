package confusables_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/unicode/rangetable"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
	"github.com/ensscan/ensscan/skeleton"
)

func TestCircle(t *testing.T) {
	basic := confusables.BasicMap("circle", scripts.NFKCCharacters())
	m := basic.Filter()
	want := []string{ // Cherokee, Common, Coptic, Cyrillic, Latin
		"ABAF||2CA5|0441|0063 1D04",
		"13A5 AB75|2373|2C93|0456 A647|0069 0131 0269 026A",
		"AB81||2C85|0433|0072 AB47 AB48",
		"ABAF||2CA5|0441|0063 1D04",
		"|0031 007C 2223 23FD|2C92|0406 04C0 04CF|0049 006C 0196 01C0",
		"|212E||0435 04BD|0065 AB32",
	}
	var got []string
	for _, row := range m.Rows() {
		var cells []string
		for script := range m.Scripts().Members() {
			var chars []string
			for _, c := range row {
				if c.Scripts.Has(script) {
					chars = append(chars, fmt.Sprintf("%04X", c.Char))
				}
			}
			cells = append(cells, strings.Join(chars, " "))
		}
		got = append(got, strings.Join(cells, "|"))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	cherokee, _ := scripts.Lookup("Cherokee")
	if count, exact := m.Count(cherokee); count != 12 || !exact || len(slices.Collect(m.Strings(cherokee))) != 12 {
		t.Errorf("Cherokee has %d strings", count)
	}
	for i, row := range basic.Rows() {
		if i == 1 &&
			!slices.ContainsFunc(row, func(c confusables.Choice) bool { return c.Scripts.Has(scripts.Greek) }) {
			t.Error("the basic map should still have Greek")
		}
	}
	if got := confusables.CommonScripts("circle", scripts.AllowedCharacters()).String(); got != "Cyrl Latn Zyyy" {
		t.Errorf("with recommended characters: %s", got)
	}
}

func TestCharactersThatFillSeveralRows(t *testing.T) {
	for _, input := range []string{"mm", "rnrn"} {
		got := slices.Collect(confusables.BasicMap(input, rangetable.New('m', 'n', 'r')).Strings(scripts.Latin))
		if !slices.Equal(got, []string{"mm", "mrn", "rnm", "rnrn"}) {
			t.Errorf("%s: got %q", input, got)
		}
	}
	long := confusables.BasicMap(strings.Repeat("o", 500), nil)
	if _, exact := long.Count(scripts.Latin); exact {
		t.Error("the count should overflow")
	}
	for s := range long.Strings(scripts.Latin) { // listing has to be lazy for this to return
		if skeleton.Of(s) != strings.Repeat("o", 500) {
			t.Errorf("got %+.20q", s)
		}
		break
	}
	hebrew, _ := scripts.Lookup("Hebr")
	inHebrew := confusables.BasicMap("lo", rangetable.New(0x5D5, 0x5E1)).Strings(hebrew)
	if got := slices.Collect(inHebrew); !slices.Equal(got, []string{"\u05e1\u05d5"}) {
		t.Errorf("right to left: got %+q", got)
	}
}

func TestMultimapProperties(t *testing.T) {
	sets := []*unicode.RangeTable{
		nil,
		scripts.NFKCCharacters(),
		scripts.AllowedCharacters(),
		normalize.ENSIP15.Characters(),
	}
	i, listed := 0, 0
	for input := range testenv.Names(4, 1500) {
		i++
		allowed := sets[i%len(sets)]
		m := confusables.BasicMap(input, allowed)
		if fast := confusables.CommonScripts(input, allowed); fast != m.Scripts() || m.Filter().Scripts() != fast {
			t.Fatalf("%+q: scripts-only gives %v, and the map %v", input, fast, m.Scripts())
		}
		for script := range m.Scripts().Members() {
			count, _ := m.Count(script)
			n := uint64(0)
			for s := range m.Filter().Strings(script) {
				if skeleton.Of(s) != skeleton.Of(input) ||
					script != scripts.Common && !scripts.Resolved(s).Has(script) {
					t.Fatalf("%+q: %+q is no %v confusable of it", input, s, script)
				}
				n++
				if n == 5 {
					break
				}
			}
			listed += int(n)
			if n > count || count == 0 && script != scripts.Common ||
				text.IsASCII(input) && script == scripts.Latin && n != min(count, 5) {
				t.Fatalf("%+q, %v: counted %d and listed %d", input, script, count, n)
			}
		}
	}
	if listed < 3000 {
		t.Errorf("only %d strings were listed", listed)
	}
}

func TestClasses(t *testing.T) {
	for _, tc := range [][3]string{
		{"\u01c9eto", "ljeto", "single-script"},
		{"p\u0430y", "pay", "mixed-script"},
		{"\u0455\u0441\u043e\u0440\u0435", "scope", "whole-script"},
		{"a", "b", ""},
	} {
		got := confusables.Classify(tc[0], tc[1])
		inName := confusables.Compare("x."+tc[0]+".eth", "x."+tc[1]+".eth")
		if string(got) != tc[2] || inName.Level == confusables.Confusable && inName.Class != got {
			t.Errorf("%+q: got %q and %q", tc, got, inName.Class)
		}
	}
}

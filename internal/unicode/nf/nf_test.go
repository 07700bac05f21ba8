package nf

import (
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

func TestNormalizationTest(t *testing.T) {
	rows := testenv.Rows(t, "upstream/unicode-17/NormalizationTest.txt")
	listed := map[string]bool{}
	for _, row := range rows {
		var c [5]string
		for i := range c {
			c[i] = testenv.Text(t, row.Fields[i])
		}
		listed[c[0]] = true
		for i, s := range c {
			wantC, wantD := c[1], c[2]
			if i >= 3 {
				wantC, wantD = c[3], c[4]
			}
			is, _ := IsNFC([]rune(s), nil)
			tablesAgree := exact(norm.NFC, s) == wantC && exact(norm.NFD, s) == wantD
			if NFC(s) != wantC || NFD(s) != wantD || !tablesAgree || is != (s == wantC) {
				const format = "line %d, column %d: NFC %+q and NFD %+q, want %+q and %+q"
				t.Fatalf(format, row.Line, i+1, NFC(s), NFD(s), wantC, wantD)
			}
		}
	}
	if len(rows) != 20034 {
		t.Errorf("read %d rows", len(rows))
	}
	for r := range rune(0x110000) {
		if s := string(r); !listed[s] && (NFC(s) != s || NFD(s) != s) {
			t.Fatalf("%U is not in the test, and so should not change", r)
		}
	}
}

func TestLongRunsAndStrayBytes(t *testing.T) {
	for _, n := range []int{15, 16, 40, 5000} {
		in := "a" + strings.Repeat("\u0301\u0323", n)
		if want := "\u1ea1" + strings.Repeat("\u0323", n-1) + strings.Repeat("\u0301", n); NFC(in) != want {
			t.Errorf("%d marks: NFC starts %+.12q", 2*n, NFC(in))
		}
	}
	if got := NFC("e\xff\u0301e\u0301"); got != "e\xff\u0301\u00e9" {
		t.Errorf("got %+q", got)
	}
}

func TestLibraryAgreesWithTables(t *testing.T) {
	for s := range testenv.Names(1, 50_000) {
		tablesAgree := NFC(s) == exact(norm.NFC, s) && NFD(s) == exact(norm.NFD, s)
		if !tablesAgree || NFC(NFD(s)) != NFC(s) || text.String(text.Runes(s)) != s {
			t.Fatalf("%+q: %+q and %+q", s, NFC(s), exact(norm.NFC, s))
		}
	}
}

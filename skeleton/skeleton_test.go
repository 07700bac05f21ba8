package skeleton

import (
	"slices"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/nf"
)

func TestValues(t *testing.T) {
	for _, tc := range [][4]string{ // input, internal, left to right, right to left
		{"49 31 6C 30 4F", "6C 6C 6C 4F 4F"},
		{"2A74", "3A 3A 3D"},
		{"247E", "28 6C 6C 29"},
		{"61 200D 62", "61 62"},
		{"FDFB", "62C 644 20 62C 644 6C 644 6F"},
		{"41 31 3C 5E9 5C2", "", "41 6C 3C 5E9 307", "5E9 307 3E 41 6C"},
		{"391 5E9 5BA 3E 31", "", "41 6C 3C 5E9 307", "6C 3C 5E9 307 41"},
		{"202E 61 62 63", "", "63 62 61", "63 62 61"},
		{"661 2D 662", "", "662 2D 6C", "662 2D 6C"},
	} {
		in := testenv.Text(t, tc[0])
		for i, got := range []string{Internal(in), Of(in), Bidi(in, RightToLeft)} {
			if want := testenv.Text(t, tc[i+1]); want != "" && got != want {
				t.Errorf("%s, column %d: got %+q, want %+q", tc[0], i+1, got, want)
			}
		}
	}
	if in := "\u05e9\u05c2a"; Bidi(in, FirstStrong) != "a\u05e9\u0307" || Of("m\xff") != "rn\xff" {
		t.Errorf("got %+q and %+q", Bidi(in, FirstStrong), Of("m\xff"))
	}
}

func TestEveryCodePoint(t *testing.T) {
	prototypes := map[rune]string{}
	for _, row := range testenv.Rows(t, "upstream/unicode-17/confusables.txt") {
		prototypes[[]rune(testenv.Text(t, row.Fields[0]))[0]] = testenv.Text(t, row.Fields[1])
	}
	testenv.EachCodePoint(t, "upstream/unicode-17/DerivedCoreProperties.txt", func(r rune, value string) {
		if value == "Default_Ignorable_Code_Point" {
			prototypes[r] = ""
		}
	})
	for r := range rune(0x110000) {
		want := ""
		for _, part := range nf.NFD(string(r)) {
			if prototype, ok := prototypes[part]; ok {
				want += prototype
			} else {
				want += string(part)
			}
		}
		want = nf.NFD(want)
		if Internal(string(r)) != want || Of(string(r)) != want {
			t.Fatalf("%U: got %+q and %+q, want %+q", r, Internal(string(r)), Of(string(r)), want)
		}
	}
}

func TestFastPathAgrees(t *testing.T) {
	buffer := []byte("kept")
	for s := range testenv.Names(1, 100_000) {
		buffer = Append(buffer[:4], s)
		if string(buffer) != "kept"+Bidi(s, LeftToRight) {
			t.Fatalf("%+q: got %+q, want %+q", s, buffer[4:], Bidi(s, LeftToRight))
		}
	}
}

func TestAppendDoesNotAllocate(t *testing.T) {
	if testenv.Race {
		t.Skip("the race detector makes pools drop their values")
	}
	buffer := make([]byte, 0, 1024)
	texts := []string{"market", "w\u0430ll\u00e9t", "a\u0301\u0323", "1.\u0633(\u0644)", "\U0001f468\u200d\U0001f4bb"}
	for _, s := range texts {
		if n := testing.AllocsPerRun(20, func() { buffer = Append(buffer[:0], s) }); n != 0 {
			t.Errorf("%+q allocates %v times", s, n)
		}
	}
}

func TestLookKeys(t *testing.T) {
	for other, want := range map[string]bool{
		"W\u00c1LLET":      true,
		"vva11et":          true,
		"w\u0430ll\u0454t": true,
		"ballet":           false,
	} {
		if slices.Contains(LookKeys(other), LookKeys("wallet")[0]) != want {
			t.Errorf("%+q: sharing a key with wallet should be %v", other, want)
		}
	}
	// Every one of these has two readings.
	if n := len(LookKeys("\u0431\u0438\u0447\u00f0\u00fe\u01dd\u03c2\u0454\u03b8")); n < 4 || n > 18 {
		t.Errorf("%d keys", n)
	}
}

package look

import (
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// weakest returns the weight of the most visible difference between two texts, or false if they are not alike.
func weakest(a, b string) (float64, bool) {
	var table Table
	differences, alike := table.Align(table.side(a), table.side(b), Unproven)
	weight := 1.0
	for _, d := range differences {
		weight = min(weight, d.Weight)
	}
	return weight, alike
}

// requireAtLeast fails if two texts weigh less than one of the ways in which they are alike.
func requireAtLeast(t *testing.T, way, a, b string, want float64) {
	t.Helper()
	const rounding = 0.006 // the tables hold hundredths
	if got, _ := weakest(a, b); got < want-rounding {
		t.Errorf("%+q and %+q weigh %.3f, and %.3f as %s", a, b, got, want, way)
	}
}

func TestNoTwinWeighsLessThanItIsListedWith(t *testing.T) {
	tried := 0
	for _, pair := range twins {
		a, b := pair.a.text(), pair.b.text()
		standsAlone := pair.before == 0 && pair.after == 0 && pair.position == anywhere
		isOneForOne := utf8.RuneCountInString(nf.NFC(a)) == 1 && utf8.RuneCountInString(nf.NFC(b)) == 1
		if _, alike := weakest(a, b); standsAlone && isOneForOne && alike {
			requireAtLeast(t, "twins", nf.NFC(a), nf.NFC(b), float64(pair.percent)/100)
			tried++
		}
	}
	if tried < 5000 {
		t.Errorf("only %d twins were tried", tried)
	}
}

func TestNoCuratedPairWeighsLessThanItIsListedWith(t *testing.T) {
	for _, list := range []string{"lookalikes.txt", "emoji.txt"} {
		data, err := os.ReadFile("../../data/" + list)
		testenv.Must(t, err)
		pairs, err := pairlist.Parse(data)
		testenv.Must(t, err)
		for _, pair := range pairs {
			if pair.To != "nothing" {
				requireAtLeast(t, "a curated pair", pair.From, pair.To, pair.Weight)
			}
		}
	}
}

func TestNoAccentWeighsLessForAlsoBeingAVariant(t *testing.T) {
	const firstAccented, lastGreek = 0xC0, 0x1FFF
	byBase := map[rune][]string{}
	for r := rune(firstAccented); r <= lastGreek; r++ {
		parts := []rune(nf.NFD(string(r)))
		if len(parts) == 2 && isCommonMark(parts[1]) && ucd.Of(r).Category() == ucd.Letter {
			byBase[parts[0]] = append(byBase[parts[0]], string(r))
		}
	}
	if !strings.Contains(strings.Join(byBase['a'], ""), "\u00e3\u00e4\u00e5\u0101") {
		t.Fatal("the accented letters were not found")
	}
	for base, letters := range byBase {
		for i, a := range letters {
			for _, b := range append(letters[:i:i], string(base)) {
				requireAtLeast(t, "accents", a, b, weightAccent)
			}
		}
	}
}

func TestSignsThatPassForLetters(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"mosaic", "mo$aic"}: true, {"boss", "bo$$"}: true, {"bos$", "bo$$"}: true,
		{"shop", "$hop"}: false, {"a.shop", "a.$hop"}: false, {"100s", "100$"}: false,
		{"lantern", "l\U0001f170ntern"}: true, {"mosaic", "m\u2b55saic"}: true, {"pool", "\U0001f17f\U0001f17eol"}: true,
	} {
		if _, alike := weakest(pair[0], pair[1]); alike != want {
			t.Errorf("%+q: got %v", pair, alike)
		}
	}
}

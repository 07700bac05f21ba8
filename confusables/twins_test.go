package confusables_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/unicode/ucdfile"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
)

func meet(m *confusables.Matcher, a, b string) bool {
	keys := m.Name(a).Keys(nil)
	shared := slices.ContainsFunc(m.Name(b).Keys(nil), func(key uint64) bool { return slices.Contains(keys, key) })
	return shared && m.Compare(a, b).Level >= confusables.Similar
}

func TestAlikeCases(t *testing.T) {
	data, err := os.ReadFile("../testdata/cases/alike.jsonl")
	testenv.Must(t, err)
	for _, tc := range testenv.JSON[struct {
		A, B, Why string
		Profile   normalize.Profile
	}](t, data) {
		if !meet(matcher(t, confusables.Options{Profile: tc.Profile}), tc.A, tc.B) {
			t.Errorf("%s: %+q and %+q do not meet", tc.Why, tc.A, tc.B)
		}
	}
}

// letterFor returns a letter of the script of some marks.
func letterFor(marks string) string {
	for _, mark := range marks {
		for r := rune(0x5D0); r < 0x1800; r++ {
			if script := scripts.Of(r); ucd.Of(r).IsLetter() && script != scripts.Common && scripts.Of(mark) == script {
				return string(r)
			}
		}
	}
	return "\u0628"
}

func TestWhatIsDrawnTheSameMeets(t *testing.T) {
	data, err := os.ReadFile("../data/measured.txt")
	testenv.Must(t, err)
	m := matcher(t, confusables.Options{Profile: normalize.UTS46, Labels: true})
	identical, near, nearMissed := 0, 0, 0
	for _, row := range ucdfile.Parse(data) {
		a, b := testenv.Text(t, row.Fields[0]), testenv.Text(t, row.Fields[1])
		if ucd.Of([]rune(a)[0]).IsMark() {
			a, b = letterFor(a+b)+a, letterFor(a+b)+b
		}
		if row.Fields[3] == "joined" {
			a, b = a+"\u0627", b+"\u0627"
		}
		switch {
		case strings.ContainsAny(a+b, "."), row.Fields[3] == "published":
		case row.Fields[2] == "1":
			identical++
			if !meet(m, a, b) {
				t.Errorf("line %d: %+q and %+q do not meet", row.Line, a, b)
			}
		default:
			near++
			if !meet(m, a, b) {
				nearMissed++
			}
		}
	}
	t.Logf("%d identical pairs; %d of %d near ones do not meet", identical, nearMissed, near)
	if identical < 1000 || nearMissed*100 > near {
		t.Error("too few pairs meet")
	}
}

func TestTwins(t *testing.T) {
	m := matcher(t, confusables.Options{Profile: normalize.UTS46})
	for _, tc := range []struct {
		a, b, why string
		want      bool
	}{
		{"6ob", "\u0431o\u0431", "one character read in two ways", true},
		{"\u767c", "\u9aee", "two traditional forms of one simplified character", false},
		{"\u0628\u064a\u062a", "\u0628\u06cc\u062a", "yeh and Farsi yeh inside a word", true},
		{"\u0646\u0627", "\u06ba\u0627", "noon and noon ghunna at the start of a word", true},
		{"\u0c2c\u0c02", "\u0cac\u0c82", "a letter and its mark, each a twin", true},
		{"wallet", "wal\u2009let", "a thin space", true},
		{"wallet", "wal let", "a space", false},
		{"\uac08", "\uce7c", "Hangul syllables that differ by a stroke of their own", false},
	} {
		if meet(m, tc.a, tc.b) != tc.want {
			t.Errorf("%s: got %v", tc.why, !tc.want)
		}
	}
	if cause := m.Compare("\u94f6\u884c", "\u9280\u884c").Spans[0].Cause; cause != confusables.CauseVariant {
		t.Errorf("simplified for traditional has the cause %s", cause)
	}
}

func TestKeysStaySelective(t *testing.T) {
	m := new(confusables.Matcher)
	for _, language := range []string{"ko", "zh_cn", "ar", "th", "ru"} {
		words := strings.Fields(string(testenv.Shared(t, "corpus/honest/words-"+language+".txt.gz")))
		under, pairs := map[uint64]int{}, 0
		for _, word := range words {
			for _, key := range m.Name(word).Keys(nil) {
				pairs += under[key]
				under[key]++
			}
		}
		t.Logf("%s: %d pairs of %d words share a key", language, pairs, len(words))
		if pairs > 3*len(words) {
			t.Fail()
		}
	}
}

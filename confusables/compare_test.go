package confusables_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/skeleton"
)

func matcher(t testing.TB, options confusables.Options) *confusables.Matcher {
	t.Helper()
	m, err := confusables.NewMatcher(options)
	testenv.Must(t, err)
	return m
}

func shareKey(a, b *confusables.Name) bool {
	keys := b.Keys(nil)
	return slices.ContainsFunc(a.Keys(nil), func(key uint64) bool { return slices.Contains(keys, key) })
}

// checkPair holds what every comparison promises.
func checkPair(t testing.TB, a, b *confusables.Name) confusables.Comparison {
	t.Helper()
	c, back := a.Compare(b), b.Compare(a)
	if c.Level != back.Level || c.Score != back.Score || len(c.Spans) != len(back.Spans) {
		const format = "%+q, %+q: %v %v one way and %v %v the other"
		t.Fatalf(format, a.Text, b.Text, c.Level, c.Score, back.Level, back.Score)
	}
	if a.Confusable(b) != (c.Level >= confusables.Confusable) {
		t.Fatalf("%+q and %+q are %v, but Confusable says %v", a.Text, b.Text, c.Level, a.Confusable(b))
	}
	if c.Level != confusables.None && !shareKey(a, b) {
		t.Fatalf("%+q and %+q are %v but share no key", a.Text, b.Text, c.Level)
	}
	if (c.Score > 0) != (c.Level != confusables.None) || c.Score > 1 {
		t.Fatalf("%+q, %+q: score %v at %v", a.Text, b.Text, c.Score, c.Level)
	}
	for _, s := range c.Spans {
		if c.A[s.A.Start:s.A.End] != s.A.Text || c.B[s.B.Start:s.B.End] != s.B.Text || s.A.Text == s.B.Text ||
			s.Reason() == "" {
			t.Fatalf("%+q, %+q: bad span %+v", a.Text, b.Text, s)
		}
	}
	return c
}

func TestCases(t *testing.T) {
	type row struct {
		A, B, Why string
		Level     confusables.Level
	}
	for _, file := range []string{"pairs.jsonl", "more-pairs.jsonl"} {
		data, err := os.ReadFile("../testdata/cases/" + file)
		testenv.Must(t, err)
		var m confusables.Matcher
		for _, r := range testenv.JSON[row](t, data) {
			if c := checkPair(t, m.Name(r.A), m.Name(r.B)); c.Level != r.Level {
				t.Errorf("%+q, %+q: %v, want %v (%s)", r.A, r.B, c.Level, r.Level, r.Why)
			}
		}
	}
}

func TestSpans(t *testing.T) {
	const acutes = "e + U+0301 COMBINING ACUTE ACCENT for U+00E9 LATIN SMALL LETTER E WITH ACUTE"
	for _, tc := range [][3]string{
		{"wallet", "w\u0430llet", "homoglyph 1:3 \u0430 for a (U+0430 CYRILLIC SMALL LETTER A)"},
		{"market", "rnarket", "sequence 0:2 rn for m"},
		{"wallet", "wa11et", "shape 2:3 1 for l|shape 3:4 1 for l"},
		{"wallet", "Wallet", "case 0:1 W for w"},
		{"wallet", "wal\u200dlet", "invisible 3:6 extra U+200D ZERO WIDTH JOINER"},
		{"wallet\x00", "wallet", "invisible 6:6 missing U+0000 NULL"},
		{"wallet", "w\u00e1llet", "accent 1:3 \u00e1 for a (U+00E1 LATIN SMALL LETTER A WITH ACUTE)"},
		{"w\u00e1llet", "wallet", "accent 1:2 a for \u00e1 (U+00E1 LATIN SMALL LETTER A WITH ACUTE)"},
		{"quick", "\u0323quick", "accent 0:2 extra \u25cc\u0323 (U+0323 COMBINING DOT BELOW)"},
		{"caf\u00e9", "cafe\u0301", "composition 3:6 e\u0301 for \u00e9 (" + acutes + ")"},
		{"fine", "\ufb01ne", "mapping 0:3 \ufb01 for fi (U+FB01 LATIN SMALL LIGATURE FI)"},
		{"wallet", "wallet ", "space 6:7 extra U+0020 SPACE"},
		{"wallet", "ballet", "other 0:1 b for w"},
		{"1.\u0633.eth", "\u0633.1.eth", "order 0:4 another order of the same text, displayed the same"},
	} {
		var got []string
		for _, s := range confusables.Compare(tc[0], tc[1]).Spans {
			got = append(got, fmt.Sprintf("%s %d:%d %s", s.Cause, s.B.Start, s.B.End, s.Reason()))
		}
		if strings.Join(got, "|") != tc[2] {
			t.Errorf("%+q, %+q:\n got %s\nwant %s", tc[0], tc[1], strings.Join(got, "|"), tc[2])
		}
	}
}

func TestScoresRank(t *testing.T) {
	tiers := [][][2]string{
		{
			{"wallet", "wallet\u200b"},
			{"wallet", "w\u0430llet"},
			{"apple", "\u0430\u0440\u0440\u04cf\u0435"},
			{"wallet", "waIIet"},
		},
		{{"wallet", "wa11et"}},
		{{"wallet", "vvallet"}, {"wallet", "w\u00e1llet"}, {"coin", "c0in"}, {"modern", "modem"}},
		{{"mail", "mall"}, {"clear", "dear"}, {"wallet", "wa\u0323\u0330\u0301\u0308\u0302llet"}},
	}
	ceiling := 1.0
	for _, tier := range tiers {
		lowest := ceiling
		for _, pair := range tier {
			score := confusables.Compare(pair[0], pair[1]).Score
			if score >= ceiling || score == 0 {
				t.Errorf("%+q scores %v, want between 0 and %v", pair, score, ceiling)
			}
			lowest = min(lowest, score)
		}
		ceiling = lowest
	}
}

// typed is a name as it is shown, without the case that DNS ignores.
func typed(n *confusables.Name) string { return (*name.Name)(n).Typed() }

func TestProperties(t *testing.T) {
	custom := []confusables.Pair{{A: "3", B: "e"}, {A: "ax", B: "be"}, {A: "\u0436", B: "x"}, {A: "l", B: "b"}}
	for i, options := range []confusables.Options{
		{},
		{Profile: normalize.UTS46},
		{Profile: normalize.Draft, Pairs: custom},
		{Profile: normalize.IDNA2008, Labels: true},
	} {
		m := matcher(t, options)
		var names []*confusables.Name
		for name := range testenv.Names(uint64(i), 450) {
			names = append(names, m.Name(name))
		}
		alike := 0
		for j, a := range names {
			for _, b := range names[:j] {
				level := checkPair(t, a, b).Level
				if level != confusables.None {
					alike++
				}
				if skeleton.Of(typed(a)) == skeleton.Of(typed(b)) && level < confusables.Confusable {
					t.Fatalf("%+q and %+q have one skeleton, but are %v", a.Text, b.Text, level)
				}
			}
		}
		if alike < 100 {
			t.Errorf("only %d pairs were alike, too few to test much", alike)
		}
	}
}

func TestPublishedPairsMeet(t *testing.T) {
	m := matcher(t, confusables.Options{Labels: true})
	meet := func(source, a, b string) {
		if checkPair(t, m.Name(a), m.Name(b)).Level == confusables.None {
			t.Errorf("%s: %+q and %+q do not meet", source, a, b)
		}
	}
	for _, row := range testenv.Rows(t, "upstream/unicode-17/DoNotEmit.txt") {
		meet("DoNotEmit", testenv.Text(t, row.Fields[0]), testenv.Text(t, row.Fields[1]))
	}
	for _, row := range testenv.Rows(t, "upstream/unicode-17/kSpoofingVariant.txt") {
		variants := []rune(testenv.Text(t, row.Fields[0]))
		for _, r := range variants[1:] {
			meet("kSpoofingVariant", string(variants[0]), string(r))
		}
	}
	// Each pair of characters that can be registered and have one prototype in Unicode 18.
	classes := map[string][]string{}
	for _, row := range testenv.Rows(t, "upstream/unicode-18/confusables.txt") {
		source, prototype := testenv.Text(t, row.Fields[0]), testenv.Text(t, row.Fields[1])
		if classes[prototype] == nil && len([]rune(prototype)) == 1 {
			classes[prototype] = []string{prototype}
		}
		classes[prototype] = append(classes[prototype], source)
	}
	for _, class := range classes {
		class = slices.DeleteFunc(class, func(s string) bool {
			r := []rune(s)[0]
			return nf.Decomposes(r) || !unicode.In(r, normalize.ENSIP15.Characters(), normalize.UTS46.Characters())
		})
		for i, a := range class {
			for _, b := range class[:i] {
				meet("Unicode 18", a, b)
			}
		}
	}
}

func TestCustomPairs(t *testing.T) {
	pairs, err := confusables.ParsePairs([]byte("# leet\n5 ; s ; 0.6 ; a five\nph;f\nU+0031;U+0037\nab;xy\n"))
	testenv.Must(t, err)
	m := matcher(t, confusables.Options{Pairs: pairs})
	alike := [][2]string{{"shop", "5hop"}, {"phone", "fone"}, {"100", "700"}, {"cab", "cxy"}, {"shop", "5h0p"}}
	for _, pair := range alike {
		c := checkPair(t, m.Name(pair[0]), m.Name(pair[1]))
		if c.Level != confusables.Similar || confusables.Compare(pair[0], pair[1]).Level != confusables.None {
			t.Errorf("%q: %v with the pairs, want similar only with them", pair, c.Level)
		}
	}
	if c := m.Compare("orchid", "orch1d"); c.Level != confusables.Similar {
		t.Errorf("a custom pair for 1 lost its built-in readings: %v", c.Level)
	}
	for list, want := range map[string]string{
		"a":       "line 1: want",
		"\na;b;2": "line 2: the weight",
		"a;a":     "paired with itself",
		"a.;b":    "without a dot",
		"U+ZZ;a":  "not a code point",
	} {
		if _, err := confusables.ParsePairs([]byte(list)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ParsePairs(%q) = %v, want %q", list, err, want)
		}
	}
}

func TestNames(t *testing.T) {
	hash := "[" + strings.Repeat("ab", 32) + "]"
	dns := confusables.Options{Profile: normalize.UTS46, Parent: "COM"}
	for _, tc := range []struct {
		options    confusables.Options
		input      string
		status     confusables.Status
		normalized string
	}{
		{confusables.Options{}, "Wallet", confusables.Unnormalized, "wallet"},
		{confusables.Options{}, "", confusables.Invalid, ""},
		{confusables.Options{}, hash, confusables.Unknown, ""},
		{confusables.Options{}, "a_." + hash + ".eth", confusables.Invalid, ""},
		{confusables.Options{Labels: true}, "a.b", confusables.Invalid, ""},
		{dns, "xn--bcher-kva", confusables.Normalized, "b\u00fccher"},
		{dns, "XN--BCHER-KVA.de.", confusables.Unnormalized, "b\u00fccher.de"},
		{dns, strings.Repeat("a", 64), confusables.Invalid, ""},
	} {
		if n := matcher(t, tc.options).Name(tc.input); n.Status() != tc.status || n.Normalized() != tc.normalized {
			t.Errorf("%+q is %s %+q, want %s %+q", tc.input, n.Status(), n.Normalized(), tc.status, tc.normalized)
		}
	}
	if m := matcher(t, dns); m.Name("xn--bcher-kva").ID() != m.Name("b\u00fccher.com.").ID() {
		t.Error("the Unicode and Punycode spellings are two names")
	}
}

func TestVariants(t *testing.T) {
	const cyclist, lightSkin = "\U0001f6b4", "\U0001f3fb"
	const us, um = "\U0001f1fa\U0001f1f8", "\U0001f1fa\U0001f1f2" // flags
	for _, tc := range []struct {
		profile normalize.Profile
		name    string
		want    []string
	}{
		{normalize.ENSIP15, "wallet", []string{"wa11et", "wal1et", "vvallet", "w\u00e1llet"}},
		{normalize.ENSIP15, cyclist + us + ".eth", []string{cyclist + lightSkin + us + ".eth", cyclist + um + ".eth"}},
		{normalize.ENSIP15, "Modern", []string{"modem", "rnodern"}},
		{normalize.UTS46, "apple.com", []string{"\u0430pple.com", "\u0430\u0440\u0440\u04cf\u0435.com"}},
	} {
		m := matcher(t, confusables.Options{Profile: tc.profile})
		variants := m.Variants(tc.name, 300)
		for i, v := range variants {
			if !tc.profile.IsNormalized(v.Name) ||
				checkPair(t, m.Name(tc.name), m.Name(v.Name)).Level != v.Comparison.Level ||
				v.Comparison.Level == confusables.None {
				t.Errorf("%+q: the variant %+q is invalid or unlike it", tc.name, v.Name)
			}
			if i > 0 && (v.Comparison.Score > variants[i-1].Comparison.Score || v.Name == variants[i-1].Name) {
				t.Errorf("%+q: %+q is out of order", tc.name, v.Name)
			}
		}
		for _, want := range tc.want {
			if !slices.ContainsFunc(variants, func(v confusables.Variant) bool { return v.Name == want }) {
				t.Errorf("%+q: %+q is not among %d variants", tc.name, want, len(variants))
			}
		}
	}
	var m confusables.Matcher
	for name := range testenv.Names(9, 60) {
		for _, v := range m.Variants(name, 5) {
			if m.Name(v.Name).Status() != confusables.Normalized || m.Compare(name, v.Name).Level == confusables.None {
				t.Errorf("%+q: the variant %+q is invalid or unlike it", name, v.Name)
			}
		}
	}
}

func FuzzCompare(f *testing.F) {
	for name := range testenv.Names(3, 40) {
		f.Add(name, skeleton.Of(name), uint8(len(name)))
	}
	f.Fuzz(func(t *testing.T, a, b string, variant uint8) {
		m := matcher(t, confusables.Options{Profile: normalize.Profiles()[variant%4], Labels: variant&4 != 0})
		for _, other := range []string{b, a + b, skeleton.Of(a), strings.ToUpper(a)} {
			checkPair(t, m.Name(a), m.Name(other))
		}
	})
}

func TestVariantsKeepAWholePublicSuffix(t *testing.T) {
	variants := new(confusables.Matcher).Variants("harbor.co.uk", 200)
	for _, v := range variants {
		if !strings.HasSuffix(v.Name, ".co.uk") || len(variants) != 200 {
			t.Fatalf("%+q is one of %d", v.Name, len(variants))
		}
	}
}

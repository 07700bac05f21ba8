package inspect

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/verdict"
	"github.com/ensscan/ensscan/normalize"
)

// asciiNames are seeded names at the edges of what is plain.
func asciiNames() []string {
	const edges = "a b 0 1 - -- . xn-- xn--bcher-kva 0x ox abcdef0123456789 A _ $ [ ] .com .ru .eth \x7f \x01"
	pieces := strings.Fields(edges)
	random := rand.New(rand.NewPCG(3, 3))
	names := slices.Collect(testenv.Names(4, 3000))
	for range 10_000 {
		var text strings.Builder
		for range 1 + random.IntN(6) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		names = append(names, text.String())
	}
	return append(names, "0x"+strings.Repeat("a", 31), "0x"+strings.Repeat("a", 32), strings.Repeat("a1", 20))
}

func TestThePlainShortcutsChangeNothing(t *testing.T) {
	for _, options := range []name.Options{
		{}, {Labels: true}, {Parent: "."}, {Profile: normalize.Draft},
		{Profile: normalize.UTS46, Parent: "com"}, {Profile: normalize.UTS46, Parent: "\u0440\u0444"},
		{Profile: normalize.IDNA2008, Parent: "."}, {Pairs: []pairlist.Pair{{From: "a", To: "b"}}},
	} {
		parser, err := name.NewParser(options)
		testenv.Must(t, err)
		plain := 0
		for _, input := range asciiNames() {
			n := parser.ParseText(input)
			in := inspection{name: n}
			in.labels()
			if name.IsPlain(n.Shown()) {
				plain++
				if len(in.findings) > 0 {
					t.Fatalf("%+v: %+q is plain, and has the findings %v", options, input, in.findings)
				}
			}
			id, key, ok := parser.ParsePlain(nil, n.Spelling)
			agrees := string(id) == n.ID() && slices.Equal(n.AppendKeys(nil), []uint64{key}) &&
				n.Status() == name.Normalized && len(in.findings) == 0
			var parents []string
			for _, parent := range name.AppendPlainParents(nil, id) {
				parents = append(parents, string(parent))
			}
			isParent := func(id string, parent name.Parent) bool { return id == parent.Name.ID() }
			if ok && (!agrees || !slices.EqualFunc(parents, n.ChosenParents(), isParent)) {
				t.Fatalf("%+v: the fast path misreads %+q", options, input)
			}
		}
		if plain < 500 {
			t.Errorf("%+v: only %d names were plain", options, plain)
		}
	}
}

func TestASecondVowelSignBesideATwoPartOne(t *testing.T) {
	for _, tc := range []struct {
		script, text string
		flagged      bool
	}{
		{"Tamil", "\u0b95\u0bca\u0bbe", true},
		{"Tamil, the other way round", "\u0b95\u0bbe\u0bcb", true},
		{"Tamil, in parts", "\u0b95\u0bc6\u0bc6\u0bd7", true},
		{"Bengali", "\u0995\u09cb\u09c7", true},
		{"Oriya, with a nukta", "\u0b21\u0b3c\u0b4b\u0b3e", true},
		{"Telugu", "\u0c15\u0c48\u0c3f", true},
		{"Kannada", "\u0c95\u0cca\u0cc2", true},
		{"Malayalam", "\u0d15\u0d4a\u0d46", true},
		{"Sinhala", "\u0d9a\u0ddc\u0dcf", true},
		{"Khmer", "\u1780\u17c4\u17b6", true},
		{"Balinese", "\u1b13\u1b40\u1b35\u1b3e", true},
		{"a Tamil word", "\u0b95\u0bcb\u0bb5\u0bbf\u0bb2\u0bcd", false},
		{"a Tamil sign in its two parts", "\u0b95\u0bc6\u0bbe", false},
		{"a Kannada sign in its three parts", "\u0c95\u0cc6\u0cc2\u0cd5", false},
		{"a Khmer vowel with a final sign", "\u1780\u17c4\u17c7", false},
		{"a Burmese vowel of two signs", "\u1000\u1031\u102c", false},
	} {
		findings := Name(new(name.Parser).ParseText(tc.text), false)
		isHidden := func(f verdict.Finding) bool { return f.Code == verdict.HiddenMark }
		if slices.ContainsFunc(findings, isHidden) != tc.flagged {
			t.Errorf("%s: %+v", tc.script, findings)
		}
	}
}

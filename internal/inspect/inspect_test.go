package inspect

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
)

// asciiNames are seeded names at the edges of what is quiet.
func asciiNames() []string {
	pieces := strings.Fields(
		"a b 0 1 - -- . xn-- xn--bcher-kva 0x ox abcdef0123456789 A _ $ [ ] .com .ru .eth \x7f \x01",
	)
	random := rand.New(rand.NewPCG(3, 3))
	names := slices.Collect(testenv.Names(4, 3000))
	for range 10_000 {
		var name strings.Builder
		for range 1 + random.IntN(6) {
			name.WriteString(pieces[random.IntN(len(pieces))])
		}
		names = append(names, name.String())
	}
	return append(names, "0x"+strings.Repeat("a", 31), "0x"+strings.Repeat("a", 32), strings.Repeat("a1", 20))
}

func TestTheQuietShortcutsChangeNothing(t *testing.T) {
	for _, options := range []confusables.Options{
		{}, {Labels: true}, {Parent: "."}, {Profile: normalize.Draft},
		{Profile: normalize.UTS46, Parent: "com"}, {Profile: normalize.UTS46, Parent: "\u0440\u0444"},
		{Profile: normalize.IDNA2008, Parent: "."}, {Pairs: []confusables.Pair{{A: "a", B: "b"}}},
	} {
		m, err := confusables.NewMatcher(options)
		testenv.Must(t, err)
		stage := match.New(match.Options{Matcher: m}, match.Policy[match.Code, match.Verdict, match.Kind]{})
		quiet := 0
		for _, input := range asciiNames() {
			name := m.Name(input)
			in := inspection{stage: stage, name: name}
			in.labels()
			if match.IsQuiet(name.Shown()) {
				quiet++
				if len(in.findings) > 0 {
					t.Fatalf("%+v: %+q is quiet, and has the findings %v", options, input, in.findings)
				}
			}
			id, key, ok := stage.QuietName(nil, name.Spelling)
			agrees := string(id) == name.ID() && slices.Equal(name.Keys(nil), []uint64{key}) &&
				name.Status() == confusables.Normalized && len(in.findings) == 0
			if ok && !agrees {
				t.Fatalf("%+v: the fast path misreads %+q", options, input)
			}
		}
		if quiet < 500 {
			t.Errorf("%+v: only %d names were quiet", options, quiet)
		}
	}
}

package inspect

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/testenv"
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
			if ok && !agrees {
				t.Fatalf("%+v: the fast path misreads %+q", options, input)
			}
		}
		if plain < 500 {
			t.Errorf("%+v: only %d names were plain", options, plain)
		}
	}
}

package tld

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/scripts"
)

func TestSuffixLengths(t *testing.T) {
	for name, want := range map[string][2]int{
		"wallet":             {0, 0},
		"wallet.eth":         {1, 1},
		"a.co.uk.eth":        {1, 1},
		"www.meadow.com":     {1, 1},
		"www.meadow.com.au":  {2, 2},
		"com.au":             {1, 1},
		"a.meadow.github.io": {2, 1},
		"github.io":          {1, 1},
		"a.school.k12.ak.us": {3, 3},
		"a.b.c.unlisted":     {1, 1},
		"a.\u043e\u0440\u0433.\u0441\u0440\u0431": {2, 2},
	} {
		labels := strings.Split(name, ".")
		if got := [2]int{SuffixLength(labels), RegistryLength(labels)}; got != want {
			t.Errorf("%+q: got %v, want %v", name, got, want)
		}
	}
}

func TestASCIISuffixIsTheSuffix(t *testing.T) {
	pieces := strings.Fields("a www co uk com au github io eth k12 ak us ck s3 amazonaws compute kawasaki jp city")
	random := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		labels := make([]string, 1+random.IntN(5))
		for i := range labels {
			labels[i] = pieces[random.IntN(len(pieces))]
		}
		name := strings.Join(labels, ".")
		want := strings.Join(labels[len(labels)-SuffixLength(labels):], ".")
		if got := string(ASCIISuffix([]byte(name))); got != want {
			t.Fatalf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestScripts(t *testing.T) {
	cyrillic, _ := scripts.Lookup("Cyrl")
	for suffix, want := range map[string][2]bool{
		"com": {true, false}, "ru": {true, true}, "com.ua": {true, true}, "\u0440\u0444": {false, true},
	} {
		owned := Scripts(strings.Split(suffix, "."))
		if got := [2]bool{owned.Has(scripts.Latin), owned.Has(cyrillic)}; got != want {
			t.Errorf("%+q has Latin and Cyrillic: %v", suffix, got)
		}
	}
}

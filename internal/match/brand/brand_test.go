package brand

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func hits(set *Set, name string) []Hit {
	var s Scanner
	if !s.Load(set, AppendASCII(nil, name)) {
		return nil
	}
	suffixAt := strings.LastIndexByte(name, '.') + 1
	return slices.Collect(s.Hits(Scope{End: suffixAt, SuffixAt: suffixAt, Suffix: name[suffixAt:]}))
}

func compile(brand string) *Set {
	return Compile([]Brand{{Letters: AppendASCII(nil, brand), Suffix: "com"}}, nil)
}

// The typos are made without the filter, so any that it drops shows here.
func TestEveryTypoOfACoinedBrandIsFound(t *testing.T) {
	for _, brand := range []string{"kyvuqo", "zorvanex", "brelmuntix", "quixovallumbrez"} {
		set := compile(brand)
		for typo := range Typos(brand) {
			names := []string{typo + "-login.com", "secure" + typo + ".net"}
			if len(brand) >= 8 {
				names = append(names, typo+".com")
			}
			if len(brand) >= 10 {
				names = append(names, "xq"+typo+"qz.com", strings.Repeat("xq.", 40)+typo+".com")
			}
			for _, name := range names {
				if len(hits(set, name)) == 0 {
					t.Errorf("%s is not found in %s", brand, name)
				}
			}
		}
	}
}

func TestJudgement(t *testing.T) {
	for _, tc := range []struct{ brand, hits, misses string }{
		{"harbor", "harbor-login harborwallet harb0r-news harrbor harbor-xq", "pearlharbor pearl-harbor harboring arbor login.pearlharbor"},
		{"kivo", "kivo-claim kivoairdrop kivocom", "kivotos tivo kilo skivo 51kivos"},
		{"zorvanex", "xxzorvanexx zor-van-ex z0rv4n3x zcrvanax", "zorro vanex zorvabbbx"},
		{"zemalig", "zerrialig zemcilig zemalicj", "zemal"},
		{"mail", "", "mail.example mail-xq webmail"},
	} {
		set := compile(tc.brand)
		for want, names := range map[bool]string{true: tc.hits, false: tc.misses} {
			for name := range strings.FieldsSeq(names) {
				if found := hits(set, name+".com"); len(found) > 0 != want {
					t.Errorf("%s in %s: %+v", tc.brand, name, found)
				}
			}
		}
	}
}

// distance is the textbook edit distance with swaps.
func distance(a, b []symbol) int {
	if len(a) == 0 || len(b) == 0 {
		return len(a) + len(b)
	}
	if a[0] == b[0] {
		return distance(a[1:], b[1:])
	}
	best := min(distance(a[1:], b), distance(a, b[1:]), distance(a[1:], b[1:]))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		best = min(best, distance(a[2:], b[2:]))
	}
	return 1 + best
}

func TestNearnessIsEditDistance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	word := func() []symbol {
		w := make([]symbol, 1+random.IntN(7))
		for i := range w {
			w[i] = 'a' + symbol(random.IntN(3))
		}
		return w
	}
	var n nearness
	for range 5000 {
		pattern, text, edits := word(), word(), random.IntN(4)
		n.reset(text)
		if got := n.isWord(pattern, edits, 0, len(text)); got != (distance(pattern, text) <= edits) {
			t.Fatalf("%s and %s within %d: got %v", pattern, text, edits, got)
		}
	}
}

package brand

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/name"
)

var parser = new(name.Parser)

// compile takes domains, and bare labels.
func compile(listed ...string) *Set {
	var brands []Brand
	for _, entry := range listed {
		label, suffix, _ := strings.Cut(entry, ".")
		n := parser.Parse(name.Spelling{Text: label, OneLabel: true})
		brands = append(brands, Brand{n, strings.Fields(suffix)})
	}
	return Compile(brands, Options{})
}

func (s *Scanner) hits(set *Set, text string) []Hit {
	var hits []Hit
	for reading := range new(Text).Readings(parser.ParseText(text)) {
		hits, _ = s.Scan(hits, set, reading, learned.Needed.High, Unbounded)
	}
	return hits
}

func evidenceOf(set *Set, text string) (best Hit) {
	for _, hit := range new(Scanner).hits(set, text) {
		if hit.Evidence > best.Evidence {
			best = hit
		}
	}
	return best
}

func isFound(set *Set, text string) bool {
	return evidenceOf(set, text).Evidence >= learned.Needed.Normal
}

func TestEveryTypoOfACoinedBrandIsFound(t *testing.T) {
	for _, brand := range []string{"zorvanex", "brelmuntix", "quixovallumbrez"} {
		set := compile(brand + ".com")
		for typo := range Typos(brand) {
			for _, text := range []string{typo + "-login.com", "secure" + typo + ".net", typo + ".com"} {
				if !isFound(set, text) {
					t.Errorf("%s is not found in %s", brand, text)
				}
			}
		}
	}
}

func TestJudgement(t *testing.T) {
	for _, tc := range []struct{ brand, hits, misses string }{
		{"harbor", "harbor-login harborwallet harb0r-news harrbor", "pearlharbor harboring arbor login.pearlharbor"},
		{"kivo", "kivo-claim kivoairdrop kivocom kivo.example", "tivo kilo"},
		{"google", "gogle gooogle g00gle-mail", "goggles"},
		{"zorvanex", "xxzorvanexx zor-van-ex z0rv4n3x zcrvanax zrvnx-jp", "zorro vanex zorbaplan"},
		{"zemalig", "zerrialig zemcilig zemalicj", "zemal"},
		{"barnes & noble", "barnesandnoble-shop barnesnoblebooks", "noblebarn"},
		{"m\u00fcllerkraft", "muellerkraft-shop mullerkraft-shop", "kraftwerk"},
		{"зорванекс", "зорванекс-24", "zorvanex"},
		{"mail", "", "mail.example webmail"},
	} {
		set := compile(tc.brand + ".com")
		for want, names := range map[bool]string{true: tc.hits, false: tc.misses} {
			for text := range strings.FieldsSeq(names) {
				if isFound(set, text+".com") != want {
					t.Errorf("%s in %s: %+v", tc.brand, text, evidenceOf(set, text+".com"))
				}
			}
		}
	}
}

func TestWhatAddsEvidence(t *testing.T) {
	set := compile("zorvanex.co.jp")
	for _, pair := range [][2]string{
		{"zorvanex-login.com", "zorvanex-garden.com"},
		{"zorvanex-login.com", "zorvanex-login.se"},
		{"zorvanexlogin.com", "zorvanxlogin.com"},
		{"zorvanex.example.se", "zorvanex.se"},
	} {
		if more, less := evidenceOf(set, pair[0]), evidenceOf(set, pair[1]); more.Evidence <= less.Evidence {
			t.Errorf("%s has %d, and %s has %d", pair[0], more.Evidence, pair[1], less.Evidence)
		}
	}
	for _, text := range []string{"zorvanex-co-se.top", "zorvanexlogin.se"} {
		if evidenceOf(compile("zorvanex.co.se"), text).Evidence <= evidenceOf(set, text).Evidence {
			t.Errorf("its own suffix adds nothing to %s", text)
		}
	}
}

// mangler makes names that are near some brands, in few letters so that they are often near several.
type mangler struct{ *rand.Rand }

func (m mangler) word(least, most int) string {
	const letters = "aeorrnnmlcvs01"
	word := make([]byte, least+m.IntN(most-least+1))
	for i := range word {
		word[i] = letters[m.IntN(len(letters))]
	}
	return string(word)
}

func (m mangler) mangle(brand string) string {
	s := brand
	for range m.IntN(4) {
		at := m.IntN(len(s))
		added := []string{"", m.word(1, 1), m.word(1, 1) + s[at:at+1], s[at:at+1] + s[at:at+1], "-" + s[at:at+1]}
		s = s[:at] + added[m.IntN(len(added))] + s[at+1:]
		if len(s) < 2 {
			s = brand
		}
		if at := m.IntN(len(s) - 1); m.IntN(4) == 0 {
			s = s[:at] + s[at+1:at+2] + s[at:at+1] + s[at+2:]
		}
	}
	beside := func() string { return []string{"", "", "-", ".", "login", m.word(1, 6)}[m.IntN(6)] }
	if at := 1 + m.IntN(len(s)-1); m.IntN(8) == 0 { // the suffix completes it
		return beside() + s[:at] + "." + s[at:]
	}
	return beside() + beside() + s + beside() + beside() + []string{".com", ".se"}[m.IntN(2)]
}

// Invariant 5 of docs/architecture.md: the filter and the bounds lose no hit.
func TestShortcutsChangeNothing(t *testing.T) {
	m, total := mangler{rand.New(rand.NewPCG(20, 5))}, 0
	for range 60 {
		listed := []string{m.word(2, 5), m.word(4, 8) + ".com", m.word(8, 16), m.word(4, 7) + "-" + m.word(4, 7) + ".se"}
		set := compile(listed...)
		for i := range 200 {
			brand, _, _ := strings.Cut(listed[i%len(listed)], ".")
			text := m.mangle(brand)
			got, want := new(Scanner).hits(set, text), (&Scanner{exhaustive: true}).hits(set, text)
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%q in %s:\n got %+v\nwant %+v", listed, text, got, want)
			}
			total += len(want)
		}
	}
	if total < 5000 {
		t.Errorf("only %d hits were compared", total)
	}
}

func TestTheSieveLosesNoHit(t *testing.T) {
	m := mangler{rand.New(rand.NewPCG(20, 6))}
	for range 3000 {
		brand := m.word(2, 16)
		text, sieve := m.mangle(brand), NewSieve(Options{})
		for reading := range new(Text).Readings(parser.ParseText(text)) {
			sieve.Add(reading)
		}
		if len(new(Scanner).hits(compile(brand), text)) > 0 && !sieve.Passes([]byte(brand)) {
			t.Fatalf("%s is in %s, and is sifted out", brand, text)
		}
	}
}

func TestAnUnrelatedSubdomainChangesNothing(t *testing.T) {
	m, set := mangler{rand.New(rand.NewPCG(20, 7))}, compile("zorvanex.com", "kivo", "harbor.com")
	for i := range 1500 {
		text := strings.TrimLeft(m.mangle([]string{"zorvanex", "kivo", "harbor"}[i%3]), ".")
		under := strings.Repeat("xq7.", 1+i%40) + text
		if alone, padded := evidenceOf(set, text), evidenceOf(set, under); alone.Evidence > padded.Evidence {
			t.Fatalf("%s has %d, and %s has %d", text, alone.Evidence, under, padded.Evidence)
		}
	}
}

func TestWorkIsBounded(t *testing.T) {
	var text Text
	text.SetASCII([]byte(strings.Repeat("zorvanex", 1000)), "")
	hits, work := new(Scanner).Scan(nil, compile("zorvanex"), &text, learned.Needed.Normal, 100)
	if len(hits) > 0 || work <= 100 {
		t.Errorf("got %d hits for %d work", len(hits), work)
	}
}

func TestSpellings(t *testing.T) {
	var got []string
	for brand, spelling := range compile("b&q", "gr\u00fcn", "l'eau").Spellings {
		got = append(got, fmt.Sprint(brand, spelling))
	}
	if want := []string{"0bq", "0bandq", "1grun", "1gruen", "2leau"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

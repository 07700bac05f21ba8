package screen_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

func protecting(t *testing.T, profile normalize.Profile, options screen.Options, names ...string) *screen.Screener {
	t.Helper()
	m, err := confusables.NewMatcher(confusables.Options{Profile: profile})
	testenv.Must(t, err)
	index := registry.New(m)
	_, err = index.Add(t.Context(), registry.Protect(registry.Entries(m, names...)))
	testenv.Must(t, err)
	options.Indexes = []*registry.Index{index}
	s, err := screen.New(options)
	testenv.Must(t, err)
	return s
}

func check(t *testing.T, s *screen.Screener, name string) screen.Result {
	t.Helper()
	r, err := s.Check(t.Context(), name)
	testenv.Must(t, err)
	return r
}

func imitatesProtected(r *screen.Result) bool {
	return r.Has(screen.LookalikeProtected) || r.Has(screen.TypoProtected) || r.Has(screen.ContainsProtected)
}

func TestProtectedCases(t *testing.T) {
	var data []byte
	for _, file := range []string{"protected.jsonl", "ownership.jsonl", "brands.jsonl"} {
		rows, err := os.ReadFile("../testdata/cases/" + file)
		testenv.Must(t, err)
		data = append(data, rows...)
	}
	for _, row := range testenv.JSON[struct {
		Protect    []string
		Profile    normalize.Profile
		Name, Want string
	}](t, data) {
		r := check(t, protecting(t, row.Profile, screen.Options{}, row.Protect...), row.Name)
		flagged := row.Want == "flag" && r.Verdict > screen.Allow && imitatesProtected(&r)
		if !flagged && r.Verdict.String() != row.Want {
			t.Errorf("%+q against %q: got %v, want %s", row.Name, row.Protect, r.Findings, row.Want)
		}
	}
}

func TestKindsSpansAndReasons(t *testing.T) {
	const bank = "\u0441\u0431\u0435\u0440\u0431\u0430\u043d\u043a"
	const swapped = `"Bright Harbor" with its words swapped`
	brands := []string{"zorvanex.com", "Bright Harbor", bank + ".ru", "meadow.github.io"}
	s := protecting(t, normalize.UTS46, screen.Options{MinScore: 0.4}, brands...)
	for name, want := range map[string]string{
		"z0rvanex-login.com":     `contains z0rvanex: "zorvanex" with 0 for o, and "login" added`,
		"WWW.ZORVNEX.NET":        `typo ZORVNEX: misspells "zorvanex", with a missing a`,
		"my.zor.vanex.com":       `contains zor.vanex: "zorvanex" with an extra .`,
		"zorvanexcom.net":        `contains zorvanex: "zorvanex" with "com" added`,
		"a.z0rvanex.org":         `elsewhere z0rvanex: has a label like "zorvanex", with 0 for o`,
		"brightharbor.com":       `elsewhere brightharbor: has "Bright Harbor" as a label`,
		"harborbright-login.com": `contains harborbright: ` + swapped + `, and "login" added`,
		"brightnewharbor.com":    `typo brightnewharbor: misspells "Bright Harbor", with an extra new`,
		"mead0w.github.io":       `lookalike 0: looks like the protected name "meadow.github.io" (similar): 0 for o`,
		bank + "24.ru":           `contains ` + bank + `: "` + bank + `" with "24" added`,
		"goldzorvanexs.eu":       `contains zorvanex: "zorvanex" with "gold" and "s" added`,
		"_zorvanex-.a.com":       `contains zorvanex: "zorvanex" with "_" and "-" added`,
	} {
		r := check(t, s, name)
		if len(r.Matches) != 1 {
			t.Errorf("%+q has the matches %v", name, r.Matches)
			continue
		}
		m := r.Matches[0]
		got := fmt.Sprintf("%s %s: %s", m.Kind, name[m.Start:m.End], m.Reason)
		if got != want || m.Comparison.Level == confusables.None {
			t.Errorf("%+q:\n got %s at %v\nwant %s", name, got, m.Comparison.Level, want)
		}
	}
}

func TestScoresRankAcrossKinds(t *testing.T) {
	s := protecting(t, normalize.UTS46, screen.Options{}, "zorvanex.com")
	ceiling := 1.0
	names := "z\u043ervanex.com z0rvanex-login.com zorvanex-shoes.com zorvnex.com zorbanix.com"
	for name := range strings.FieldsSeq(names) {
		r := check(t, s, name)
		if len(r.Matches) != 1 || r.Matches[0].Comparison.Score >= ceiling {
			t.Fatalf("%+q should score under %v: %v", name, ceiling, r.Matches)
		}
		ceiling = r.Matches[0].Comparison.Score
	}
}

func TestNamesInheritFromRegisteredParents(t *testing.T) {
	expect(t, screener(t, confusables.Options{}, screen.Options{}, "wallet wa11et market c0.uk", ""), map[string]string{
		"pay.wa11et.eth":      "review lookalike",
		"a.b.rnarket.eth":     "review lookalike",
		"pay.w\u0430llet.eth": "block invalid lookalike mixed-script",
		"pay.wallet.eth":      "allow",
		"pay.Wallet.eth":      "allow unnormalized",
		"shop.co.uk":          "allow",
	})
}

func TestPolicyForProtectedNames(t *testing.T) {
	policy, err := screen.ParsePolicy([]byte(`[protect]
lures = ["Pearl"]
[protect.kinds]
"zorvanex.com" = ["lookalike", "typo"]
Brelmont = ["elsewhere"]`))
	testenv.Must(t, err)
	want := map[string]string{
		"z0rvanex.com":       "block lookalike-protected",
		"zorvnex.net":        "review typo-protected",
		"zorvanex.net":       "allow",
		"zorvanex-login.com": "allow",
		"brelmont.net":       "review lookalike-protected",
		"brelmnt.com":        "allow",
		"pearlharbor.com":    "review contains-protected",
	}
	brands := []string{"zorvanex.com", "brelmont.com", "harbor.com"}
	expect(t, protecting(t, normalize.UTS46, screen.Options{Policy: policy}, brands...), want)
	byDefault := protecting(t, normalize.UTS46, screen.Options{}, brands...)
	expect(t, byDefault, map[string]string{"pearlharbor.com": "allow"})
	for file, want := range map[string]string{
		"[protect]\nlures = ['a b']":     "line 2: protect.lures",
		"[protect.kinds]\na = ['typos']": "unknown kind",
		"[protect.kinds]\na = []":        "no kind",
	} {
		if _, err := screen.ParsePolicy([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

// spoofs returns seeded brands, and names made from them by a few tricks each.
func spoofs(seed uint64, count int) (brands, names []string) {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(list string) string {
		parts := strings.Split(list, "|")
		return parts[random.IntN(len(parts))]
	}
	for range 60 {
		var brand strings.Builder
		for range 1 + random.IntN(4) {
			brand.WriteString(pick("zor|va|mm|nex|rn|wal|let|bright|harbor|my|d|cl|o|ki|1|-a|vv|pay"))
		}
		brands = append(brands, brand.String()+pick("|.com|.co.uk|.app|.github.io"))
	}
	for range count {
		name, _, _ := strings.Cut(brands[random.IntN(len(brands))], ".")
		for range random.IntN(3) {
			at := random.IntN(len(name) + 1)
			name = name[:at] + pick("|a|l|0|-|.|n|m|\u00e9") + name[min(at+random.IntN(2), len(name)):]
			name = strings.ToValidUTF8(name, "")
		}
		if random.IntN(3) == 0 {
			disguises := []string{"m", pick("rn|nn|rri"), "w", "vv", "d", "cl", "o", pick("0|\u043e"), "rn", "m"}
			name = strings.NewReplacer(disguises...).Replace(name)
		}
		name = pick("|||www.|my|login-|xq") + name + pick("|||-login|com|s|qz")
		names = append(names, name+pick("|.com|.co.uk|.app|.github.io"))
	}
	return brands, names
}

// A scan has a fast path, and a screener's first check compiles only some brands. Neither may change an answer.
func TestShortcutsChangeNoAnswer(t *testing.T) {
	flagged := 0
	for seed, profile := range []normalize.Profile{normalize.UTS46, normalize.ENSIP15} {
		brands, names := spoofs(uint64(seed), 1200)
		s := protecting(t, profile, screen.Options{}, brands...)
		index := registry.New(s.Matcher())
		_, err := index.Add(t.Context(), registry.Protect(registry.Entries(s.Matcher(), brands...)))
		testenv.Must(t, err)
		i := 0
		for scanned, err := range s.Scan(t.Context(), registry.Entries(s.Matcher(), names...), screen.Allow) {
			testenv.Must(t, err)
			fresh, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
			testenv.Must(t, err)
			want := check(t, s, names[i])
			first := check(t, fresh, names[i])
			if !reflect.DeepEqual(scanned, want) || !reflect.DeepEqual(first, want) {
				t.Fatalf("%+q:\n    check %+v\n     scan %+v\nfirst one %+v", names[i], want, scanned, first)
			}
			if imitatesProtected(&want) {
				flagged++
			}
			i++
		}
		if i != len(names) {
			t.Errorf("the scan gave %d results for %d names", i, len(names))
		}
	}
	if flagged < 1000 {
		t.Errorf("only %d names were flagged", flagged)
	}
}

func FuzzProtected(f *testing.F) {
	brands, names := spoofs(3, 60)
	for i, name := range names {
		f.Add(brands[i], name, uint8(i))
	}
	f.Fuzz(func(t *testing.T, brand, name string, variant uint8) {
		s := protecting(t, normalize.Profiles()[variant%4], screen.Options{}, brand, "zorvanex.com")
		for _, name := range []string{name, name + brand, brand + "." + name, strings.Replace(brand, "a", name, 1)} {
			for _, m := range check(t, s, name).Matches {
				if m.Start > m.End || m.End > len(s.Matcher().Name(name).Shown()) ||
					strings.ContainsFunc(m.Reason, safe.Hidden) {
					t.Fatalf("%+q: bad match %+v", name, m)
				}
			}
		}
	})
}

// flaggedBy returns, for each of the names that imitates a protected one, the brands that it imitates.
func flaggedBy(t *testing.T, brands, names []string) map[string][]string {
	s := protecting(t, normalize.UTS46, screen.Options{}, brands...)
	flagged := map[string][]string{}
	for r, err := range s.Scan(t.Context(), registry.Entries(s.Matcher(), names...), screen.Review) {
		testenv.Must(t, err)
		for _, m := range r.Matches {
			if brand, _, _ := strings.Cut(m.Text, "."); m.Code != "" {
				flagged[r.Text] = append(flagged[r.Text], brand)
			}
		}
	}
	return flagged
}

func TestReportedPhishingAndHonestSites(t *testing.T) {
	list := func(name string) []string { return strings.Fields(string(testenv.Shared(t, "corpus/"+name))) }
	brands, sites := list("phishing/brands.txt"), list("honest/sites.txt.gz")
	reported := map[string][]string{}
	var names []string
	for row := range slices.Chunk(list("phishing/reported.tsv")[2:], 2) {
		reported[row[1]] = append(reported[row[1]], row[0])
		names = append(names, row[0])
	}
	flagged := flaggedBy(t, brands, names)
	var sum, count float64
	for brand, names := range reported {
		if len(names) >= 10 {
			isFound := func(name string) bool { return slices.Contains(flagged[name], brand) }
			missed := slices.DeleteFunc(slices.Clone(names), isFound)
			sum += 1 - float64(len(missed))/float64(len(names))
			count++
		}
	}
	alarms := flaggedBy(t, brands, sites)
	isOwn := func(site string, brands []string) bool { return slices.Contains(strings.Split(site, "."), brands[0]) }
	maps.DeleteFunc(alarms, isOwn)
	universities := list("honest/universities.txt.gz")
	suspected := len(flaggedBy(t, sites[:1000], universities))
	t.Logf("mean recall %.3f, %d alarms, %d of %d universities", sum/count, len(alarms), suspected, len(universities))
	if sum/count < 0.78 || len(alarms) > 30 || suspected*200 > len(universities) {
		t.Fail()
	}
}

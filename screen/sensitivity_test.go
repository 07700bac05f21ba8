package screen_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/corpus"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

const contains = "review contains-protected"

func TestSensitivity(t *testing.T) {
	policy, err := screen.ParsePolicy([]byte(`[protect]
sensitivity = "Low"
[protect.sensitivities]
"harbor.com" = "high"`))
	testenv.Must(t, err)
	s := protecting(t, normalize.UTS46, screen.Options{Policy: policy}, "harbor.com", "kov.com")
	expect(t, s, map[string]string{
		"pearlharbor.org": contains, "kov-paket.de": "allow", "kov-.de": "block invalid lookalike-protected",
	})
	expect(t, s.WithSensitivity(screen.SensitivityNormal), map[string]string{
		"pearlharbor.org": contains, "kov-paket.de": contains, "kovbloom.com": "allow",
	})
	expect(t, s.WithSensitivity(screen.SensitivityHigh), map[string]string{"kovbloom.com": contains})
	expect(t, s, map[string]string{"kov-paket.de": "allow"})
	for file, want := range map[string]string{
		"[protect]\nsensitivity = 'max'":      "line 2: protect.sensitivity: unknown sensitivity",
		"[protect]\nsensitivity = ''":         "unknown sensitivity",
		"[protect]\nsensitivity = 3":          `takes "low", "normal" or "high"`,
		"[protect.sensitivities]\na = 'some'": "line 2: protect.sensitivities.a",
	} {
		if _, err := screen.ParsePolicy([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
	if _, err := screen.New(screen.Options{Policy: screen.Policy{Sensitivity: 9}}); err == nil {
		t.Error("a sensitivity of 9 was taken")
	}
}

func TestAHigherSensitivityOnlyAdds(t *testing.T) {
	brands, names := spoofs(4, 800)
	s, added := protecting(t, normalize.UTS46, screen.Options{}, brands...), 0
	for _, name := range names {
		low := check(t, s.WithSensitivity(screen.SensitivityLow), name)
		high := check(t, s.WithSensitivity(screen.SensitivityHigh), name)
		if low.Verdict > high.Verdict || len(low.Matches) > len(high.Matches) {
			t.Fatalf("%+q: %+v, and then %+v", name, low, high)
		}
		added += len(high.Matches) - len(low.Matches)
	}
	if added < 50 {
		t.Errorf("only %d matches were added", added)
	}
}

func TestALabelThatIsABrandWithoutItsSignsAlwaysMatches(t *testing.T) {
	low := screen.Options{Policy: screen.Policy{Sensitivity: screen.SensitivityLow}}
	brands := []string{"home", "x", "Barnes & Noble", "l'or\u00e9al", "e.on", "St. Luke's", "hm.com", "A+"}
	s := protecting(t, normalize.ENSIP15, low, brands...)
	names := "ho-me _home home\u2705 home1\u20e3 h\U0001F600ome $home x- home-.base.eth barnesandnoble barnes-noble " +
		"loreal eon stlukes hm.net aplus"
	for name := range strings.FieldsSeq(names) {
		first := check(t, protecting(t, normalize.ENSIP15, low, brands...), name)
		for scanned, err := range s.Scan(t.Context(), registry.Entries(s.Matcher(), name), screen.Allow) {
			if err != nil || !imitatesProtected(&scanned) || !imitatesProtected(&first) {
				t.Errorf("%+q: %v in a scan and %v in a first check: %v", name, scanned.Findings, first.Findings, err)
			}
		}
	}
	expect(t, s, map[string]string{"homes-x1": "allow"})
	if got := check(t, s, "-ho_me").Matches[0].Reason; got != `"home" with "-" and "_" added` {
		t.Errorf("got %s", got)
	}
}

// The targets of docs/protection.md, on marks and names that the model has not seen.
func TestDisputedDomainsAndOrdinaryNames(t *testing.T) {
	c := corpus.Corpus{Dir: testenv.SharedPath(t, "corpus")}
	rows := c.Imitations(corpus.Disputes)
	marks := corpus.Brands(rows)
	rows = slices.DeleteFunc(rows, func(r corpus.Imitation) bool { return !corpus.IsHeldOut(r.Brand) })
	var ordinary []string
	for _, one := range corpus.Registries {
		ordinary = append(ordinary, c.Ordinary(one, corpus.HeldOut)...)
	}
	testenv.Must(t, c.Err())
	all := protecting(t, normalize.UTS46, screen.Options{}, marks...)
	for sensitivity, target := range map[screen.Sensitivity]struct{ found, alarms float64 }{
		screen.SensitivityLow: {0.72, 400}, screen.SensitivityNormal: {0.86, 1200}, screen.SensitivityHigh: {0.94, 5000},
	} {
		s, found, alarms := all.WithSensitivity(sensitivity), 0.0, 0.0
		for _, row := range rows {
			if slices.ContainsFunc(check(t, s, row.Name).Matches, func(m screen.Match) bool { return m.Text == row.Brand }) {
				found += 1 / float64(len(rows))
			}
		}
		for r, err := range s.Scan(t.Context(), registry.Entries(s.Matcher(), ordinary...), screen.Review) {
			testenv.Must(t, err)
			if imitatesProtected(&r) {
				alarms += 100_000 / float64(len(ordinary)) * 2450 / float64(len(marks))
			}
		}
		if found < target.found || alarms > target.alarms {
			t.Errorf("at %v it finds %.3f, with %.0f alarms", sensitivity, found, alarms)
		}
	}
}

func TestSignsAtTheEndsOfALabelLeaveItAWholeLabel(t *testing.T) {
	const foxes = "\U0001F98A\U0001F98A\U0001F98A"
	wholeOnly := []screen.Kind{screen.KindLookalike, screen.KindElsewhere}
	policy := screen.Policy{Kinds: map[string][]screen.Kind{"zorvanex": wholeOnly, "mosaic": wholeOnly}}
	s := protecting(t, normalize.ENSIP15, screen.Options{Policy: policy}, "zorvanex", "mosaic", foxes)
	const blocked = "block lookalike-protected"
	want := map[string]string{"zorvanex-login": "allow"}
	for _, name := range []string{"zorvanex-", "zorvanex\u2705", "z0rvanex-", "_mo$aic", foxes + "-"} {
		want[name] = blocked
		for r, err := range s.Scan(t.Context(), registry.Entries(s.Matcher(), name), screen.Allow) {
			if err != nil || r.Verdict != screen.Block {
				t.Errorf("%+q in a scan: %v, %v", name, r.Findings, err)
			}
		}
	}
	expect(t, s, want)
}

func TestAFirstCheckTakesSignsOutOfEachLabel(t *testing.T) {
	expect(t, protecting(t, normalize.ENSIP15, screen.Options{}, "ens"), map[string]string{"e$ns.caf\u00e9.eth": contains})
}

func TestABrandsOwnSignsAreNotCalledAdded(t *testing.T) {
	s := protecting(t, normalize.ENSIP15, screen.Options{}, "coca-cola", "zorvanex", "Barnes & Noble")
	for name, want := range map[string]string{
		"coca-cola-login": `"coca-cola" with "login" added`,
		"coca-cola\u2705": `"coca-cola" with "` + "\u2705" + `" added`,
		"barnes&noble":    `has "Barnes & Noble" as a label`,
		"z0rvanex-":       `"zorvanex" with 0 for o, and "-" added`,
	} {
		if got := check(t, s, name).Matches[0].Reason; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestBrandsInOtherScripts(t *testing.T) {
	for brand, added := range map[string]string{
		"アマゾン": "ログイン", "メルカリ": "公式", "楽天": "ログイン", "腾讯": "登录", "삼성": "카드", "сбербанк": "онлайн",
	} {
		s := protecting(t, normalize.UTS46, screen.Options{}, brand)
		expect(t, s, map[string]string{brand + added + ".com": contains})
	}
}

func TestDollarsAndLetterEmojiPassForLettersOfRegisteredNames(t *testing.T) {
	index := registry.New(nil)
	_, err := index.Add(t.Context(), registry.Entries(index.Matcher(), "boss", "bob", "100s"))
	testenv.Must(t, err)
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
	testenv.Must(t, err)
	const held = "review lookalike"
	expect(t, s, map[string]string{
		"bo$$": held, "b0$$": held, "b\U0001F17E$$": held, "\U0001F171\U0001F17E\U0001F171": held, "100$": "allow",
	})
}

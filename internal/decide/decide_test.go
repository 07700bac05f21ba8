package decide_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

func ens(t *testing.T) world { return newWorld(t, confusables.Options{}) }

func dns(t *testing.T) world {
	return newWorld(t, confusables.Options{Profile: normalize.UTS46, Parent: "com"})
}

const (
	blocked  = "block lookalike-protected"
	reviewed = "review lookalike-protected"
	contains = "review contains-protected"
	listed   = "allow registered"
)

func TestOwnership(t *testing.T) {
	ens(t).protecting("zorvanex.base.eth", "base.eth").expect(map[string]string{
		"z0rvanex.base.eth":         blocked,
		"pay.z0rvanex.base.eth":     blocked,
		"zorvanex-airdrop.base.eth": contains,
		"zorvanex.base.eth":         listed,
		"pay.zorvanex.base.eth":     "allow",
		"alice.base.eth":            "allow",
		"base-login.base.eth":       "allow",
	})
	dns(t).protecting("zorvanex.com", "zorvanex-shop.com", "brelmont.com").expect(map[string]string{
		"zorvanex-shop.com":           listed,
		"www.zorvanex-shop.com":       "allow",
		"brelmont-login.brelmont.com": "allow",
		"brelmont-login.zorvanex.com": contains,
	})
}

func TestOfTwoListedLookalikesTheLikelierIsTheOriginal(t *testing.T) {
	dns(t).protecting("Wallet.com", "wa11et.com").expect(map[string]string{
		"wallet.com":     listed,
		"www.wallet.com": "allow",
		"wa11et.com":     blocked + " registered",
	})
	ens(t).protecting("Wallet", "wa11et").expect(map[string]string{"wallet": listed})
}

func TestListedNamesThatAreOnlyFaintlyAlikeAreBothAllowed(t *testing.T) {
	dns(t).protecting("cnn.com", "cm.com").expect(map[string]string{
		"cnn.com": listed, "cm.com": listed, "edition.cnn.com": "allow",
	})
}

func TestANameThatIsProtectedByItsHash(t *testing.T) {
	hashed := "[" + strings.TrimPrefix(store.Labelhash("wallet").String(), "0x") + "].eth"
	w := ens(t).protecting(hashed).registering("wallet", "w\u00e1llet", "["+strings.Repeat("0", 64)+"]")
	w.registered[2].Date = year(2015)
	w.expect(map[string]string{"w\u00e1llet": blocked + " registered"})
	if groups := w.audit().Groups; len(groups) != 1 || groups[0].Verdict != screen.Block {
		t.Errorf("got %+v", groups)
	}
}

func TestABrandAtHomeIsNotElsewhere(t *testing.T) {
	dns(t).protecting("shop.brelmont.com").expect(map[string]string{
		"brelmont.com": "allow", "news.brelmont.com": "allow", "brelmont.net": reviewed, "sh0p.brelmont.com": blocked,
	})
	ens(t).protecting("app.zorvanex.eth").expect(map[string]string{
		"zorvanex.eth": "allow", "app.meadow.eth": "allow", "zorvanex.meadow.eth": reviewed,
	})
}

func TestProtectionAddsToBeingRegistered(t *testing.T) {
	w := ens(t).registering("zorvanex").protecting("zorvanex")
	w.policy.Kinds = map[string][]screen.Kind{"zorvanex": {screen.KindTypo}}
	w.expect(map[string]string{"z0rvanex": "review lookalike", "zorvanex.com": "allow"})

	w = ens(t).protecting("mail")
	w.policy.Verdicts = map[screen.Code]screen.Verdict{screen.Lookalike: screen.Block}
	w.expect(map[string]string{"mall": blocked})
	w.policy.Verdicts[screen.LookalikeProtected] = screen.Review
	w.expect(map[string]string{"mall": reviewed})
}

func TestEntriesOfOneBrandAreOneHit(t *testing.T) {
	w := dns(t).protecting("zorvanex.com", "zorvanex.net", "shop.zorvanex.org", "Zorvanex")
	for text, want := range map[string]string{"z0rvanex.net": "zorvanex.net", "zorvanex-login.com": "Zorvanex"} {
		if r := w.check(w.screener(), text); len(r.Matches) != 1 || r.Matches[0].Text != want {
			t.Errorf("%s has the matches %+v", text, r.Matches)
		}
	}
}

func TestExemptions(t *testing.T) {
	address := "0x" + strings.Repeat("ab", 20)
	w := ens(t).registering("wallet").protecting("zorvanex")
	w.expect(map[string]string{"pay.vvallet.eth": "review lookalike"})
	w.policy.ExemptNames = []string{"vvallet", "z0rvanex", address}
	w.expect(map[string]string{
		"vvallet":               "allow",
		"pay.vvallet.eth":       "allow",
		"pay.z0rvanex.eth":      "allow",
		"z0rvanex.vvallet.eth":  blocked,
		"zorvanex.z0rvanex.eth": blocked,
		"Vvallet":               "review lookalike unnormalized",
		address:                 "allow",
	})
	w.policy.ExemptNames = []string{"*.vvallet"}
	w.expect(map[string]string{"z0rvanex.vvallet.eth": "allow"})
	w.policy = screen.Policy{ExemptPairs: [][2]string{{"zorvanex", "z0rvanex"}}}
	w.expect(map[string]string{"pay.z0rvanex.eth": "allow", "zorvanex-login.z0rvanex.eth": contains})

	w = dns(t).protecting("zorvanex.com", "brelmont.com")
	w.policy.ExemptNames = []string{"z0rvanex.com", "*.Meadow.org"}
	w.policy.ExemptPairs = [][2]string{{"*.partner.net", "zorvanex.com"}}
	w.expect(map[string]string{
		"Z0RVANEX.COM.":               "allow",
		"zorvanex-login.MEADOW.org":   "allow",
		"a.zorvanex-login.meadow.org": "allow",
		"zorvanex-login.meadow.net":   contains,
		"zorvanex-login.xmeadow.org":  contains,
		"zorvanex-login.partner.net":  "allow",
		"brelmont-login.partner.net":  contains,
	})
	w.policy.ExemptNames = []string{"*.z0rvanex.com"}
	w.expect(map[string]string{"www.z0rvanex.com": "allow", "z0rvanex.com": blocked})
}

func TestATieThatWouldBlockReviewsBoth(t *testing.T) {
	const arabic, persian = "\u0664\u0665\u0666", "\u06f4\u06f5\u06f6"
	ens(t).registering(arabic).expect(map[string]string{persian: "block lookalike"})
	w := ens(t).registering(arabic, persian)
	w.expect(map[string]string{arabic: "review lookalike registered", persian: "review lookalike registered"})
	if got := w.audit().Summary.Verdicts[screen.Review]; got != 2 {
		t.Errorf("the audit reviews %d names", got)
	}
}

func TestCaseInDNS(t *testing.T) {
	w := dns(t).registering("meadow.net", "MEADOW.NET", "Meadow.net.", "ORCHARD.ORG", "0RCHARD.ORG")
	r := w.audit()
	if r.Summary.Names != 3 || len(r.Flagged) != 0 || len(r.Groups) != 1 || r.Summary.Live != 1 {
		t.Errorf("got %+v", r)
	}
	if r := dns(t).registering("\u00e9cole.fr", "\u00c9COLE.FR").audit(); len(r.Groups)+len(r.Flagged) > 0 {
		t.Errorf("got %+v", r)
	}
	w = dns(t).protecting("zorvanex.com", "paypal.com")
	upper, lower := w.check(w.screener(), "Z0RVANEX.COM"), w.check(w.screener(), "z0rvanex.com")
	if upper.Matches[0].Reason != strings.ReplaceAll(lower.Matches[0].Reason, "z0", "Z0") ||
		upper.Matches[0].Comparison.Score != lower.Matches[0].Comparison.Score {
		t.Errorf("got %+v and %+v", upper.Matches, lower.Matches)
	}
	for text, want := range map[string]confusables.Level{
		"paypaI.com": confusables.Confusable, "PAYPAI.com": confusables.Similar, "paypai.com": confusables.Similar,
	} {
		if got := w.check(w.screener(), text).Matches[0].Comparison.Level; got != want {
			t.Errorf("%s is %v", text, got)
		}
	}
}

func TestAnAuditMergesRowsAsAnIndexDoes(t *testing.T) {
	hashed := "[" + strings.TrimPrefix(store.Labelhash("wallet").String(), "0x") + "]"
	for _, earlier := range []string{"wallet", "wallet.eth", hashed} {
		w := ens(t).registering(earlier, "wallet", "wa11et")
		w.registered[0].Date, w.registered[0].Expiry, w.registered[0].Owner = year(2017), year(2020), "first"
		w.registered[1].Date, w.registered[1].Expiry, w.registered[1].Owner = year(2024), year(3035), "second"
		w.registered[2].Date = year(2023)
		w.expect(map[string]string{"wallet": listed, "wa11et": "review lookalike registered"})
		groups := w.audit().Groups
		if len(groups) != 1 || groups[0].Members[0].Text != "wa11et" || groups[0].Anchor.Owner != "second" {
			t.Errorf("with %s: %+v", earlier, groups)
		}
	}
}

func TestAParentKnownOnlyByItsHashCanBeTheOriginal(t *testing.T) {
	hashed := "[" + strings.TrimPrefix(store.Labelhash("wallet").String(), "0x") + "]"
	w := ens(t).registering(hashed, "wa11et", "pay.wallet.eth")
	w.expect(map[string]string{"pay.wallet.eth": listed})
	if groups := w.audit().Groups; len(groups) != 0 {
		t.Errorf("got %+v", groups)
	}
}

func TestOneNameListedBareAndWhole(t *testing.T) {
	for _, list := range [][]string{{"zorvanex.base.eth", "zorvanex"}, {"zorvanex", "zorvanex.base.eth"}} {
		w := newWorld(t, confusables.Options{Parent: "base.eth"})
		w = w.protecting(list...).registering("alice", "zorvanex.eth")
		w.expect(map[string]string{"alice": listed, "zorvanex.eth": blocked + " registered"})
		if got := fmt.Sprint(w.audit().Summary.Verdicts); got != "map[allow:1 review:0 block:1]" {
			t.Errorf("%q: %s", list, got)
		}
	}
}

func TestAnAuditedEntryCanBeProtected(t *testing.T) {
	w := ens(t).registering("zorvanex-login", "zorvanex", "zorvanex")
	w.registered[2].Protection = registry.ProtectedLabel
	if groups := w.audit().Groups; len(groups) != 1 || groups[0].Members[0].Code != screen.ContainsProtected {
		t.Errorf("got %+v", groups)
	}
}

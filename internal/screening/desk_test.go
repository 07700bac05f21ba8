package screening

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/pgtest"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/internal/verdict"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/postgres"
	"github.com/ensscan/ensscan/registry/sqlite"
)

// desk is a screener on an empty index.
type desk struct {
	*Screener
	t     *testing.T
	index *registry.Index
}

func eachStore(t *testing.T, profile normalize.Profile, test func(*desk)) {
	options := registry.Options{Create: true, Profile: &profile}
	for store, open := range map[string]func(*testing.T) (*registry.Index, error){
		"memory": func(*testing.T) (*registry.Index, error) {
			m, err := confusables.NewMatcher(confusables.Options{Profile: profile})
			return registry.New(m), err
		},
		"sqlite": func(t *testing.T) (*registry.Index, error) {
			return sqlite.Open(t.Context(), filepath.Join(t.TempDir(), "cases.db"), options)
		},
		"postgres": func(t *testing.T) (*registry.Index, error) { return postgres.Open(t.Context(), pgtest.URL(t), options) },
	} {
		t.Run(store, func(t *testing.T) {
			index, err := open(t)
			testenv.Must(t, err)
			defer index.Close()
			s, err := New(Options{Indexes: []*registry.Index{index}})
			testenv.Must(t, err)
			test(&desk{s, t, index})
		})
	}
}

func (d *desk) entries(names string) Entries {
	return registry.Entries(d.Matcher(), strings.Fields(names)...)
}

func (d *desk) register(names string) {
	_, err := d.index.Add(d.t.Context(), d.entries(names))
	testenv.Must(d.t, err)
}

func (d *desk) protect(names string) {
	_, err := d.index.Add(d.t.Context(), registry.Protect(d.entries(names)))
	testenv.Must(d.t, err)
}

// alerts watches some names, and returns those that are alerted.
func (d *desk) alerts(names string) string {
	var alerted []string
	for r, err := range d.Watch(d.t.Context(), d.entries(names), new(Tally)) {
		if err == nil {
			alerted = append(alerted, r.Text)
		} else if ordered.Failed(err) {
			d.t.Error(err)
		}
	}
	return strings.Join(alerted, " ")
}

func (d *desk) order(state store.State, name string) Order {
	return Order{Name: d.Matcher().Spell(name), State: state, Author: "reviewer"}
}

func (d *desk) decide(state store.State, name string) Outcome {
	outcome, err := d.Decide(d.t.Context(), d.order(state, name))
	testenv.Must(d.t, err)
	return outcome
}

// verdicts screens some names one by one and in a scan, which must agree.
func (d *desk) verdicts(names string) string {
	var all []string
	for scanned, err := range d.Scan(d.t.Context(), d.entries(names), verdict.Allow) {
		testenv.Must(d.t, err)
		checked, err := d.Check(d.t.Context(), scanned.Entry)
		testenv.Must(d.t, err)
		d.expect("a scan of "+scanned.Text, scanned.Verdict.String(), checked.Verdict.String())
		all = append(all, checked.Verdict.String())
	}
	return strings.Join(all, " ")
}

func (d *desk) listed(filter store.Filter, states ...store.State) string {
	var names []string
	for c, err := range d.Index().Listed(d.t.Context(), states, filter) {
		testenv.Must(d.t, err)
		names = append(names, string(c.Name))
	}
	return strings.Join(names, " ")
}

func (d *desk) expect(what, got, want string) {
	d.t.Helper()
	if got != want {
		d.t.Errorf("%s: got %+q, want %+q", what, got, want)
	}
}

func (d *desk) claim(name, owner string, failOn verdict.Verdict) (Result, bool) {
	e := store.Entry{Spelling: d.Matcher().Spell(name), Owner: owner, Date: time.Now(), Expiry: time.Unix(4e9, 0)}
	r, stored, err := d.Claim(d.t.Context(), e, failOn)
	testenv.Must(d.t, err)
	return r, stored
}

func TestARegistrationHasOneCase(t *testing.T) {
	eachStore(t, normalize.UTS46, func(d *desk) {
		d.protect("zorvanex.com kivobank")
		const feed = "zorvanex-login.net a.z0rvanex.com Z0RVANEX.COM. meadow.org xn--zrvanex-90a.com z\u00f6rvanex.com"
		d.expect("the first day", d.alerts(feed), "zorvanex-login.net a.z0rvanex.com xn--zrvanex-90a.com")
		d.expect("the second", d.alerts(feed+" b.z0rvanex.com kivobank.a.co.uk"), "kivobank.a.co.uk")
		const byDanger = "a.co.uk z0rvanex.com xn--zrvanex-90a.com zorvanex-login.net"
		d.expect("the open cases", d.listed(store.Filter{}, store.CaseOpen), byDanger)
		d.expect("those of a brand", d.listed(store.Filter{Brand: "kivobank"}, store.CaseOpen), "a.co.uk")
		d.expect("later ones", d.listed(store.Filter{Since: time.Now().Add(time.Hour)}, store.CaseOpen), "")
		d.expect("earlier ones", d.listed(store.Filter{Until: time.Now().Add(time.Hour)}, store.CaseOpen), byDanger)
		if stats, err := d.index.Stats(d.t.Context()); stats.Names != 2 || err != nil {
			d.t.Errorf("the feed was registered: %+v, %v", stats, err)
		}
	})
}

func TestADecisionCoversOnlyWhatItWasMadeOn(t *testing.T) {
	eachStore(t, normalize.UTS46, func(d *desk) {
		d.protect("zorvanex.com kivobank")
		d.alerts("zorvanex-login.net zorvanex-pay.net")
		d.decide(store.CaseAllowed, "WWW.zorvanex-login.net")
		d.decide(store.CaseBlocked, "meadow.org")
		const names = "zorvanex-login.net a.zorvanex-login.net kivobank.zorvanex-login.net zorvanex-pay.net " +
			"meadow.org a.meadow.org meadow.net"
		d.expect("verdicts", d.verdicts(names), "allow allow block review block block allow")
		d.expect("alerts", d.alerts(names+" zorvanex.meadow.org"), "kivobank.zorvanex-login.net")
		d.expect("blocked", d.listed(store.Filter{}, store.CaseBlocked), "meadow.org")
		d.expect("once reopened", d.verdicts("zorvanex-login.net kivobank.zorvanex-login.net"), "allow block")
		history := d.decide(store.CaseOpen, "zorvanex-login.net").Case.Decisions
		d.expect("taken back", d.verdicts("zorvanex-login.net x.org"), "review allow")
		if len(history) != 3 || history[0].Author != "reviewer" || history[1].Author != "" {
			d.t.Errorf("the history is %+v", history)
		}
	})
}

func TestSpellingsInENS(t *testing.T) {
	eachStore(t, normalize.ENSIP15, func(d *desk) {
		d.register("wallet")
		d.expect("alerts", d.alerts("wa11et Wa11et.eth wallet\u200b pay.wa11et.eth"), "wa11et wallet\u200b pay.wa11et.eth")
		d.decide(store.CaseBlocked, "wallet\u200b")
		d.decide(store.CaseBlocked, "wa11et")
		d.expect("verdicts", d.verdicts("wallet wallet\u200b \uff57a11et"), "allow block block")
	})
}

func TestWhatCannotBeDecided(t *testing.T) {
	eachStore(t, normalize.ENSIP15, func(d *desk) {
		hashed := "[" + strings.Repeat("ab", 32) + "]"
		d.alerts("a\xffb " + hashed)
		for _, tc := range []struct {
			order Order
			want  error
		}{
			{d.order(store.CaseAllowed, "a\xffb"), ErrCannotAllow},
			{Order{Case: new(store.TextDigest(hashed + ".eth")), State: store.CaseAllowed, Author: "a"}, ErrCannotAllow},
			{d.order(store.CaseAllowed, "meadow"), ErrNoCase},
			{d.order(store.CaseOpen, "meadow"), ErrNoCase},
		} {
			if _, err := d.Decide(d.t.Context(), tc.order); !errors.Is(err, tc.want) {
				d.t.Errorf("%+v: got %v", tc.order, err)
			}
		}
		d.expect("still open", d.listed(store.Filter{}, store.CaseOpen), "a\xffb "+hashed)
	})
}

func TestAllowingLetsAHeldClaimThrough(t *testing.T) {
	eachStore(t, normalize.ENSIP15, func(d *desk) {
		d.register("wallet")
		first, stored := d.claim("Wa11et", "first", verdict.Review)
		second, _ := d.claim("wa11et", "second", verdict.Review)
		if stored || !first.details.Held || second.details.Held {
			d.t.Fatalf("stored %v; held %v and %v", stored, first.details.Held, second.details.Held)
		}
		outcome := d.decide(store.CaseAllowed, "wa11et")
		r, _ := d.claim("wa11et", "second", verdict.Review)
		own := r.Matches[slices.IndexFunc(r.Matches, func(m Match) bool { return m.Text == "wa11et" })]
		if !outcome.Stored || outcome.Case.Held != nil || own.Owner != "first" || own.Expiry.Unix() != 4e9 {
			d.t.Errorf("got %+v, and then %+v", outcome, own)
		}
		if _, stored := d.claim("vvallet", "", verdict.Block); !stored {
			d.t.Error("a claim below --fail-on was held")
		}
		d.claim("w\u0430llet", "", verdict.Block)
		d.expect("only review opens a case", d.listed(store.Filter{}, store.CaseOpen), "vvallet")
	})
}

func TestALookalikeRegisteredMeanwhileStopsAnAllowedClaim(t *testing.T) {
	eachStore(t, normalize.ENSIP15, func(d *desk) {
		d.protect("zorvanex")
		d.claim("zorvanex-mail", "", verdict.Review)
		d.claim("zorvanex-pay", "", verdict.Review)
		d.register("zorvanex-rnail zorvanex-pay")
		outcome := d.decide(store.CaseAllowed, "zorvanex-mail")
		if outcome.Stored || outcome.Case.State != store.CaseOpen || outcome.Case.Held == nil {
			d.t.Fatalf("got %+v", outcome.Case)
		}
		unseen := d.order(store.CaseAllowed, "zorvanex-mail")
		unseen.OnlyIfOpen = true
		if _, err := d.Decide(d.t.Context(), unseen); !errors.Is(err, ErrChanged) {
			d.t.Fatalf("a reviewer who has not seen the new finding gets %v", err)
		}
		if again := d.decide(store.CaseAllowed, "zorvanex-mail"); !again.Stored || again.Replaced == nil {
			d.t.Error("it was not stored once the new finding was allowed too")
		}
		if taken := d.decide(store.CaseAllowed, "zorvanex-pay"); taken.Stored || taken.Case.Held != nil {
			d.t.Errorf("a name that was taken meanwhile: %+v", taken)
		}
	})
}

// Each of two look-alikes is held, and then both are allowed at once.
func TestAHeldClaimThatHasRunOutIsNotStored(t *testing.T) {
	eachStore(t, normalize.ENSIP15, func(d *desk) {
		d.register("wallet")
		claim := store.Entry{Spelling: d.Matcher().Spell("wa11et"), Expiry: time.Now().Add(-time.Hour)}
		_, _, err := d.Claim(d.t.Context(), claim, verdict.Review)
		testenv.Must(d.t, err)
		if outcome := d.decide(store.CaseAllowed, "wa11et"); outcome.Stored || outcome.Case.Held != nil {
			d.t.Errorf("got %+v", outcome)
		}
	})
}

func TestOfTwoHeldLookalikesOneIsStored(t *testing.T) {
	eachStore(t, normalize.ENSIP15, func(d *desk) {
		d.protect("zorvanex")
		for round := range 10 {
			var stored atomic.Int32
			var reviewers sync.WaitGroup
			names := []string{fmt.Sprint("zorvanex-mail", round+2), fmt.Sprint("zorvanex-rnail", round+2)}
			for _, name := range names {
				d.claim(name, "", verdict.Review)
			}
			for _, name := range names {
				reviewers.Go(func() {
					if outcome, _ := d.Decide(d.t.Context(), d.order(store.CaseAllowed, name)); outcome.Stored {
						stored.Add(1)
					}
				})
			}
			reviewers.Wait()
			d.expect("stored", fmt.Sprint(stored.Load()), "1")
		}
	})
}

func TestOfReviewersWhoSawOneVersionOneDecides(t *testing.T) {
	eachStore(t, normalize.ENSIP15, func(d *desk) {
		d.register("wallet")
		d.alerts("wa11et")
		var refused atomic.Int32
		var reviewers sync.WaitGroup
		for i := range 8 {
			reviewers.Go(func() {
				order := d.order(store.States[1+i%2], "wa11et")
				order.Version = 1
				if outcome, err := d.Decide(d.t.Context(), order); errors.Is(err, ErrChanged) && outcome.Case.Version == 2 {
					refused.Add(1)
				}
			})
		}
		reviewers.Wait()
		d.expect("refused", fmt.Sprint(refused.Load()), "7")
	})
}

func TestAnAlertThatFailsComesAgain(t *testing.T) {
	eachStore(t, normalize.ENSIP15, func(d *desk) {
		d.register("wallet")
		for _, err := range d.Watch(d.t.Context(), d.entries("wa11et"), new(Tally)) {
			if err != nil { // the pause, at which the output would be flushed
				break
			}
		}
		failing := func([]Result) error { return context.Canceled }
		err := d.WatchWhole(d.t.Context(), d.entries("wa11et"), new(Tally), failing)
		d.expect("the error", fmt.Sprint(err), context.Canceled.Error())
		d.expect("the next run", d.alerts("wa11et"), "wa11et")
	})
}

func TestWatchersAtOnceAlertEachCaseOnceAndPagesListEachOnce(t *testing.T) {
	eachStore(t, normalize.UTS46, func(d *desk) {
		d.protect("zorvanex.com")
		var feed []string
		for i := range 1500 {
			feed = append(feed, fmt.Sprintf("%s.n%d.com", []string{"zorvanex", "z0rvanex", "zorvanex-login"}[i%3], i))
		}
		var alerted [3]string
		var watchers sync.WaitGroup
		for i := range alerted {
			watchers.Go(func() { alerted[i] = d.alerts(strings.Join(slices.Concat(feed[i*100:], feed), " ")) })
		}
		watchers.Wait()
		all := strings.Fields(strings.Join(alerted[:], " "))
		slices.Sort(all)
		if !slices.Equal(all, slices.Sorted(slices.Values(feed))) {
			d.t.Errorf("%d alerts for %d cases", len(all), len(feed))
		}
		d.decide(store.CaseBlocked, "n7.com")
		listed := strings.Fields(d.listed(store.Filter{}, store.States[:]...))
		exported, err := ordered.Collect(d.Index().AllCases(d.t.Context(), false))
		slices.Sort(listed)
		if len(listed) != len(feed) || len(slices.Compact(listed)) != len(feed) || len(exported) != len(feed) {
			d.t.Errorf("%d are listed, and %d exported: %v", len(listed), len(exported), err)
		}
	})
}

func TestReservedWords(t *testing.T) {
	for profile, want := range map[normalize.Profile]map[string]string{
		normalize.ENSIP15: {
			"admin Admin adrnin \u00e1dmin admin.base.eth pay.adrnin.eth": "block block block block block block",
			"admins badminton admin-x":                                    "allow allow allow",
		},
		normalize.UTS46: {
			"admin.com www.ADRNIN.co.uk xn--dmin-43d.com": "block block block",
			"admin.meadow.org admins.com":                 "allow allow",
		},
	} {
		eachStore(t, profile, func(d *desk) {
			d.expect("before", d.verdicts("admin.eth adrnin.eth"), "allow allow")
			_, err := d.Index().Reserve(d.t.Context(), []string{"admin"})
			testenv.Must(d.t, err)
			for names, verdicts := range want {
				d.expect(names, d.verdicts(names), verdicts)
			}
			_, err = d.Index().Release(d.t.Context(), []string{"admin"})
			testenv.Must(d.t, err)
			d.expect("after", d.verdicts("admin.eth adrnin.eth"), "allow allow")
		})
	}
}

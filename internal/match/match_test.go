package match

import (
	"testing"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/registry"
)

func known(m *confusables.Matcher, name string, protection registry.Protection) Known {
	return Known{Entry: &registry.Entry{Spelling: m.Spell(name), Protection: protection}, Name: m.Name(name)}
}

func TestRelate(t *testing.T) {
	s := New(Options{}, Policy[Code, Verdict, Kind]{ExemptPairs: [][2]string{{"coin", "c0in.eth"}}})
	for _, tc := range []struct {
		known, name string
		protection  registry.Protection
		code        Code
		verdict     Verdict
		place       Place
	}{
		{"wallet", "wa11et", registry.Unprotected, CodeLookalike, Review, Place{0, 2, 3}},
		{"wallet", "w\u0430llet", registry.Unprotected, CodeLookalike, Block, Place{0, 1, 3}},
		{"a.wallet.eth", "a.vvallet.eth", registry.ProtectedName, CodeLookalikeProtected, Block, Place{1, 2, 4}},
		{"mail", "mall", registry.ProtectedName, CodeLookalikeProtected, Review, Place{0, 2, 3}},
		{known: "wallet", name: "ballet"},
		{known: "coin", name: "c0in"},
	} {
		name := s.Matcher.Name(tc.name)
		m, ok := s.Relate(name, known(s.Matcher, tc.known, tc.protection))
		if ok != (tc.code != "") || m.Code != tc.code || m.Verdict != tc.verdict || ok && m.Place(name) != tc.place {
			t.Errorf("%+q: got %q, %v at %v", tc.name, m.Code, m.Verdict, m.Place(name))
		}
	}
}

func TestRanks(t *testing.T) {
	m := new(confusables.Matcher)
	dated := known(m, "wa11et", registry.Unprotected)
	dated.Entry.Date = time.Unix(1e9, 0)
	order := []Known{known(m, "Wa11et", registry.ProtectedName), dated}
	for _, name := range []string{"wallet", "wal1et", "w\u00e1llet", "Wallet", "w\u0430llet", "wallet\u200b"} {
		order = append(order, known(m, name, registry.Unprotected))
	}
	for i := 1; i < len(order); i++ {
		before, after := RankOf(order[i-1]), RankOf(order[i])
		if before.Compare(&after) >= 0 || after.Compare(&before) <= 0 {
			t.Errorf("%+q should outrank %+q", order[i-1].Entry.Text, order[i].Entry.Text)
		}
	}
}

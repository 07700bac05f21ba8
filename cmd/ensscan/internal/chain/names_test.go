package chain

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/chaintest"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// late is a block long after the migration.
const late = chaintest.FirstBlock + 1_000_000

var alice, bob = chaintest.Number(7), chaintest.Number(8)

// recordOf returns nil for a name that is not stored.
func recordOf(t *testing.T, s *Syncer, text string) *store.Record {
	digest := s.Index.Prepare(store.Record{Spelling: s.Index.Matcher().Spell(text)}).Digest
	for r, err := range s.Index.All(t.Context(), store.Selection{}) {
		testenv.Must(t, err)
		if r.Digest == digest {
			return &r
		}
	}
	return nil
}

func protect(t *testing.T, s *Syncer, text string) {
	r := store.Record{Spelling: s.Index.Matcher().Spell(text), Protection: store.ProtectedName, Date: store.NoDate}
	_, err := s.Index.Add(t.Context(), ordered.Of(r))
	testenv.Must(t, err)
}

// following makes a follower of a Syncer, and returns the names that it is alerted to.
func following(s *Syncer) *[]string {
	alerted := new([]string)
	s.Alert = func(_ context.Context, records []store.Record, _ bool) error {
		for _, r := range records {
			*alerted = append(*alerted, r.Text)
		}
		return nil
	}
	return alerted
}

func TestTheOrderOfTheMigrationDatesNoName(t *testing.T) {
	for _, stopAt := range []uint64{chaintest.FirstBlock + 1, late} { // a first sync may end in the midst of it
		node := new(chaintest.Node)
		node.RegisterIn2019(8_000_000, "first")
		node.RegisterIn2019(8_100_000, "second")
		node.RegisterIn2019(8_200_000, "again")
		for i, label := range []string{"second", "again", "first", "ancient", "as-ancient"} {
			node.RegisterHash(chaintest.FirstBlock+uint64(i), label, alice, 16e8)
		}
		node.Register(chaintest.FirstBlock+9, "new", alice, 4e9)
		node.Register(late, "again", bob, 4e9)
		node.RegisterHash(late, "textless", bob, 4e9)
		s := syncerOf(t, node)
		for _, node.Head = range []uint64{stopAt, late} {
			testenv.Must(t, catchUp(t, s))
		}
		for label, want := range map[string]uint64{
			"ancient": migratedDate, "as-ancient": migratedDate,
			"first": chaintest.Time(8_000_000), "second": chaintest.Time(8_100_000),
			"new": chaintest.Time(chaintest.FirstBlock + 9), "again": chaintest.Time(late), "textless": chaintest.Time(late),
		} {
			if got := recordOf(t, s, label).Date; got != int64(want) {
				t.Errorf("%s has the date %d, want %d", label, got, want)
			}
		}
	}
}

func TestADeletedSubnameIsGoneAndItsReturnIsNews(t *testing.T) {
	for _, hasTwin := range []bool{false, true} {
		node := new(chaintest.Node)
		node.Wrap(late, "pay.shop.eth", alice, 0, 0)
		node.Wrap(late, "own.shop.eth", alice, 0, 0)
		s := syncerOf(t, node)
		protect(t, s, "own.shop.eth")
		alerted := following(s)
		testenv.Must(t, catchUp(t, s))
		node.Unwrap(late+1, "pay.shop.eth", chaintest.Word{})
		node.Unwrap(late+1, "own.shop.eth", chaintest.Word{})
		testenv.Must(t, s.CatchUp(t.Context()))
		if got := stored(t, s.Index); !slices.Equal(got, []string{"own.shop.eth  0"}) {
			t.Errorf("after the deletions: %q", got)
		}
		node.Wrap(late+2, "pay.shop.eth", bob, 0, 0)
		node.Wrap(late+2, "own.shop.eth", bob, 0, 0)
		if hasTwin {
			twin := syncerOf(t, node)
			twin.Index = s.Index
			testenv.Must(t, catchUp(t, twin))
		}
		testenv.Must(t, s.CatchUp(t.Context()))
		if got := fmt.Sprint(*alerted); got != "[pay.shop.eth own.shop.eth]" {
			t.Errorf("alerted to %s", got)
		}
	}
}

func TestWrappingASubnameAgainKeepsItsDate(t *testing.T) {
	node := new(chaintest.Node)
	node.Wrap(late, "pay.shop.eth", alice, 0, chaintest.Time(late+1))
	node.Unwrap(late+2, "pay.shop.eth", alice)
	node.Wrap(late+3, "pay.shop.eth", alice, 0, 0)
	s := syncerOf(t, node)
	testenv.Must(t, catchUp(t, s))
	if got := recordOf(t, s, "pay.shop.eth").Date; got != int64(chaintest.Time(late)) {
		t.Errorf("it has the date %d", got)
	}
}

func TestWhenASubnameEnds(t *testing.T) {
	node, yesterday, longAgo := new(chaintest.Node), uint64(time.Now().Unix()-86400), chaintest.Time(late+9)
	node.Register(late, "shop", alice, yesterday)
	node.Wrap(late, "free.shop.eth", alice, chaintest.Emancipated, yesterday)
	node.Wrap(late, "running.shop.eth", alice, chaintest.Emancipated, 4e9)
	node.Wrap(late, "tied.shop.eth", alice, 0, longAgo)
	node.Wrap(late, "freed.shop.eth", alice, 0, yesterday)
	_, freed := chaintest.Wire("freed", "shop", "eth")
	fuses := chaintest.Number(chaintest.Emancipated)
	node.Emit(late+1, chaintest.Wrapper, "FusesSet(bytes32,uint32)", []chaintest.Word{freed}, fuses)
	s := syncerOf(t, node)
	testenv.Must(t, catchUp(t, s))
	for name, want := range map[string]bool{
		"shop": false, "free.shop.eth": true, "running.shop.eth": false, "tied.shop.eth": false, "freed.shop.eth": true,
	} {
		if e := recordOf(t, s, name).Entry(); e.Lapsed(time.Now()) != want {
			t.Errorf("%s: lapsed is not %v", name, want)
		}
	}
}

func TestOtherChainsAreBuiltIn(t *testing.T) {
	const base, linea = 8453, 59144
	for _, tc := range []struct {
		chain               uint64
		registered, renewed string
		want                string
	}{
		{base, "NameRegistered", "NameRenewed", "base.eth"},
		{linea, "PohNameRegistered", "NameRenewedPoh", "linea.eth"},
		{linea, "OwnerNameRegistered", "NameRenewedPoh", "linea.eth"},
	} {
		c, err := BuiltIn(tc.chain)
		testenv.Must(t, err)
		node, n := &chaintest.Node{ChainID: tc.chain}, chaintest.Number
		registrar, controller, block := c.Registrar.Address.String(), c.Controllers[0].Address.String(), c.Registrar.From
		const withRecord = "NameRegisteredWithRecord(uint256,address,uint256,address,uint64)"
		sold, kept := []chaintest.Word{chaintest.Keccak("sold"), alice}, []chaintest.Word{chaintest.Keccak("kept"), bob}
		node.Emit(block, controller, tc.registered+"(string,bytes32,address,uint256)", sold, chaintest.Text("sold"), n(3e9))
		node.Emit(block, registrar, withRecord, kept, n(3e9), n(1), n(2))
		node.Emit(block+1, controller, tc.renewed+"(string,bytes32,uint256)", kept[:1], chaintest.Text("kept"), n(4e9))
		s := syncerOf(t, node)
		s.Contracts = nil
		testenv.Must(t, catchUp(t, s))
		want := []string{"kept " + bob.Address() + " 4000000000", "sold " + alice.Address() + " 3000000000"}
		if got := stored(t, s.Index); !slices.Equal(got, want) || recordOf(t, s, "sold."+tc.want) == nil {
			t.Errorf("%+v: got %q", tc, got)
		}
	}
	if _, err := BuiltIn(5); err == nil || !strings.Contains(err.Error(), "--contracts") {
		t.Errorf("another chain gives %v", err)
	}
}

func TestNamesThatKeepArrivingWithNoTextAreWarnedOf(t *testing.T) {
	node := new(chaintest.Node)
	s, warnings := syncerOf(t, node), 0
	s.Warn = func(string) { warnings++ }
	for i, want := range []int{0, 0, 0, 0, 0, 1, 1} {
		if i == 2 {
			node.Register(late+uint64(i), "spelled", alice, 4e9)
		} else {
			node.RegisterHash(late+uint64(i), fmt.Sprint(i), alice, 4e9)
		}
		testenv.Must(t, catchUp(t, s))
		if warnings != want {
			t.Fatalf("%d warnings after name %d", warnings, i)
		}
	}
}

func TestAGraveyardIsNoOwner(t *testing.T) {
	node := new(chaintest.Node)
	node.Register(late, "moved", alice, 4e9)
	node.Transfer(late+1, "moved", bob)
	s := syncerOf(t, node)
	const format = `{"chain_id":1,"parent":"eth","registrar":{"address":%q,"from_block":%d},"no_owner":[%q]}`
	var err error
	s.Contracts, err = ParseContracts(fmt.Appendf(nil, format, chaintest.Registrar, late, bob.Address()))
	testenv.Must(t, err)
	testenv.Must(t, catchUp(t, s))
	if owner := recordOf(t, s, "moved").Owner; owner != "" {
		t.Errorf("the owner is %s", owner)
	}
}

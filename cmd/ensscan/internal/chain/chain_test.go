package chain

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/chaintest"
)

const secret = "s3cretKey"

func syncerOf(t *testing.T, handler http.Handler) *Syncer {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return syncerAt(t, server.URL)
}

func syncerAt(t *testing.T, url string) *Syncer {
	node, err := Dial(url+"/v3/"+secret, 5*time.Second)
	testenv.Must(t, err)
	node.firstDelay = time.Microsecond
	contracts, err := BuiltIn(1)
	testenv.Must(t, err)
	index := store.NewMemory(new(confusables.Matcher))
	return &Syncer{Node: node, Contracts: contracts, Index: index, Warn: func(note string) { t.Log(note) }}
}

func catchUp(t *testing.T, s *Syncer) error {
	if err := s.Connect(t.Context()); err != nil {
		return err
	}
	if err := s.Start(t.Context()); err != nil {
		return err
	}
	return s.CatchUp(t.Context())
}

func stored(t *testing.T, index *store.Index) []string {
	var lines []string
	for r, err := range index.All(t.Context(), store.Selection{}) {
		testenv.Must(t, err)
		lines = append(lines, fmt.Sprintf("%.12s %s %d", r.Text, r.Owner, r.Expiry))
	}
	slices.Sort(lines)
	return lines
}

func TestRealLogs(t *testing.T) {
	logs := testenv.JSON[[]log](t, testenv.Shared(t, "corpus/ens-logs.json"))[0]
	slices.SortStableFunc(logs, func(a, b log) int { return int(*a.Block) - int(*b.Block) })
	s := syncerOf(t, nil)
	var events []event
	for i := range logs {
		var err error
		events, err = s.Contracts.decode(events, &logs[i])
		testenv.Must(t, err)
	}
	testenv.Must(t, s.Index.Update(t.Context(), nil, func(tx store.Tx) error {
		l, err := s.replay(t.Context(), tx, events, new(cursor))
		testenv.Must(t, err)
		if len(events) != len(logs) || l.rejected > 0 {
			t.Errorf("%d events of %d logs, and %d texts rejected", len(events), len(logs), l.rejected)
		}
		_, err = l.write(t.Context(), s.Index, tx)
		return err
	}))
	testenv.Golden(t, "testdata/real.golden", strings.Join(stored(t, s.Index), "\n")+"\n")
}

func registrations(count, perBlock int) *chaintest.Node {
	node := new(chaintest.Node)
	for i := range count {
		node.Register(chaintest.FirstBlock+uint64(i/perBlock)*700, fmt.Sprint("name", i), chaintest.Number(7), 2e9)
	}
	return node
}

func TestTheRangeFitsTheNode(t *testing.T) {
	node := registrations(300, 1)
	node.MaxBlocks, node.Batches = 2000, true
	s := syncerOf(t, node)
	s.Contracts.TextControllers = nil
	testenv.Must(t, catchUp(t, s))
	const least = 2 * 300 * 700 / 2000 // so few logs leave each range a tail, which is read twice
	if calls := node.LogCalls.Load(); s.Stats.Added != 300 || calls > least*3/2 || node.BlockCalls.Load() > calls {
		t.Errorf("%+v, in %d calls for logs and %d for blocks", s.Stats, calls, node.BlockCalls.Load())
	}
	node.MaxBlocks, node.Head = 0, node.Head+5_000_000
	before := node.LogCalls.Load()
	testenv.Must(t, s.CatchUp(t.Context()))
	if calls := node.LogCalls.Load() - before; calls > 2*(mostPatience+20) {
		t.Errorf("the range did not grow again: %d calls", calls)
	}
}

func TestABusyChainIsReadOnce(t *testing.T) {
	node := registrations(3000, 1)
	node.MaxBlocks = 10_000
	s := syncerOf(t, node)
	s.Contracts.TextControllers = nil
	testenv.Must(t, catchUp(t, s))
	const least = 3000 * 700 / 10_000
	if s.Stats.Added != 3000 || s.Stats.Requests > least*3/2 {
		t.Errorf("got %+v", s.Stats)
	}
}

func TestABlockWithTooManyLogs(t *testing.T) {
	node := registrations(20, 10)
	node.MaxLogs = 12
	s := syncerOf(t, node)
	testenv.Must(t, catchUp(t, s))
	if got := stored(t, s.Index); len(got) != 20 || !strings.HasPrefix(got[0], "name0 0x") {
		t.Errorf("got %q", got)
	}
}

func TestNoBadReplyIsTakenForNoLogs(t *testing.T) {
	for _, reply := range []string{
		``, `{}`, `{"result":null}`, `{"result":[`, `{"result":[null]}`,
		`{"result":[{}]}`, `{"result":"0x"}`, `<html>`, `[]`,
		`{"result":[],"error":{"code":1,"message":"pruned /v3/` + secret + `"}}`,
	} {
		node := registrations(3, 1)
		var broken atomic.Bool
		broken.Store(true)
		s := syncerOf(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			if strings.Contains(string(body), "eth_getLogs") && broken.Load() {
				fmt.Fprint(w, reply)
				return
			}
			r.Body = io.NopCloser(strings.NewReader(string(body)))
			node.ServeHTTP(w, r)
		}))
		err := catchUp(t, s)
		if err == nil || !strings.Contains(err.Error(), "old logs") || strings.Contains(err.Error(), secret) {
			t.Fatalf("%s: %v", reply, err)
		}
		broken.Store(false)
		testenv.Must(t, s.CatchUp(t.Context()))
		if s.Stats.Added != 3 {
			t.Errorf("%s: then %+v", reply, s.Stats)
		}
	}
}

func TestTextControllersAddNoName(t *testing.T) {
	node, owner := new(chaintest.Node), chaintest.Number(7)
	renew := func(block uint64, label string) {
		const signature = "NameRenewed(string,bytes32,uint256,uint256)"
		topics := []chaintest.Word{chaintest.Keccak(label)}
		node.Emit(block, chaintest.TextController, signature, topics, chaintest.Text(label), owner, owner)
	}
	renew(8_000_000, "early")
	renew(8_000_000, "dropped")
	renew(chaintest.FirstBlock+1, "late")
	for _, label := range []string{"early", "late"} {
		const signature = "NameMigrated(uint256,address,uint256)"
		topics := []chaintest.Word{chaintest.Keccak(label), owner}
		node.Emit(chaintest.FirstBlock+2, chaintest.Registrar, signature, topics, chaintest.Number(99))
	}
	s := syncerOf(t, node)
	testenv.Must(t, catchUp(t, s))
	want := []string{"early " + owner.Address() + " 99", "late " + owner.Address() + " 99"}
	if got := stored(t, s.Index); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func FuzzDecode(f *testing.F) {
	contracts, err := BuiltIn(1)
	testenv.Must(f, err)
	wire, node := chaintest.Wire("a.b", "eth")
	one := chaintest.Number(1)
	for kind := range layouts {
		f.Add(uint8(kind), chaintest.Encode(chaintest.Text(wire), one, one, one), registrations(1, 1).Logs[kind%3].JSON)
		f.Add(uint8(kind), chaintest.Encode(chaintest.List{node}, chaintest.List{one}), []byte("{}"))
	}
	emitters := []Address{
		registrar:  contracts.Registrar.Address,
		controller: contracts.Controllers[0].Address,
		wrapper:    contracts.Wrapper.Address,
	}
	f.Fuzz(func(t *testing.T, kind uint8, data, text []byte) {
		at := int(kind) % len(layouts)
		made := log{Address: emitters[layouts[at].emitter], Data: data, Block: new(quantity(1))}
		made.Topics = []Hash{signatures()[at], Hash(node), Hash(one), Hash(one)}[:layouts[at].topics]
		events, err := contracts.decode(nil, &made)
		var parsed log
		if json.Unmarshal(text, &parsed) == nil && parsed.Block != nil && err == nil {
			events, err = contracts.decode(events, &parsed)
		}
		if err != nil {
			return
		}
		index := store.NewMemory(new(confusables.Matcher))
		testenv.Must(t, index.Update(t.Context(), nil, func(tx store.Tx) error {
			l, err := (&Syncer{Contracts: contracts}).replay(t.Context(), tx, events, new(cursor))
			for digest, a := range l.accounts {
				if a.listed && index.Prepare(a.Record).Digest != digest {
					t.Errorf("%+v is not the name of its hash", a.Spelling)
				}
			}
			return err
		}))
	})
}

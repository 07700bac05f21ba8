package chain

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/chaintest"
)

// randomChain has a migration, and then every kind of event. It returns the block at which following starts.
func randomChain(r *rand.Rand) (node *chaintest.Node, followFrom uint64) {
	node = new(chaintest.Node)
	names := []string{"old0", "old1", "old2"}
	node.RegisterIn2019(9_000_000, "old1")
	for i, label := range names {
		node.RegisterHash(chaintest.FirstBlock+uint64(i), label, alice, 16e8)
	}
	block, exists := uint64(late), map[string]bool{}
	for i := range 80 {
		block += r.Uint64N([]uint64{2, 40, 3000}[r.IntN(3)])
		owner, label := chaintest.Number(1+r.Uint64N(5)), names[r.IntN(len(names))]
		subname := fmt.Sprint("sub", r.IntN(4), ".shop.eth")
		switch kind := r.IntN(7); {
		case kind < 2:
			names = append(names, fmt.Sprint("name", i))
			node.Register(block, names[len(names)-1], owner, 17e8)
		case kind == 2:
			node.Renew(block, label, 4e9+uint64(i))
		case kind == 3:
			node.Transfer(block, label, owner)
		case !exists[subname]:
			node.Wrap(block, subname, owner, r.Uint64N(2)*chaintest.Emancipated, 3e9)
			exists[subname] = true
		case kind == 4:
			node.MoveToken(block, subname, owner)
		default:
			node.Unwrap(block, subname, chaintest.Word{})
			exists[subname] = false
		}
		if i == 50 {
			node.Renew(block, "old0", 4e9) // this gives a pruned node away
			followFrom, block = block, block+1
		}
	}
	node.Head += r.Uint64N(3)
	return node, followFrom
}

// unreliable limits, lags, cuts replies and fails at random, and now and then has the sync killed.
func unreliable(r *rand.Rand, node *chaintest.Node, kill *atomic.Pointer[context.CancelFunc]) http.Handler {
	lag, limited := r.Uint64N([]uint64{50, 5000, 1_100_000}[r.IntN(3)]), 0
	return provider(func(w http.ResponseWriter, body []byte) {
		head := node.Head
		if r.IntN(5) == 0 {
			head -= lag
		}
		reply := node.Reply(body, head)
		switch luck := r.IntN(60); {
		case limited > 0:
			limited--
			reply = []byte(`{"error":{"code":-32005,"message":"no"}}`)
		case luck == 0:
			limited = r.IntN(8)
		case luck == 1:
			w.WriteHeader([]int{402, 429, 502}[r.IntN(3)])
		case luck == 2:
			reply = reply[:r.IntN(len(reply))]
		case luck == 3:
			reply = []byte(`{"result":null}`)
		case luck == 4 && r.IntN(2) == 0:
			(*kill.Load())()
		}
		reply200(w, reply)
	})
}

func everything(t *testing.T, index *store.Index) []string {
	var lines []string
	for r, err := range index.All(t.Context(), store.Selection{}) {
		testenv.Must(t, err)
		lines = append(lines, fmt.Sprint(r.Text, r.Owner, r.Date, r.Expiry, r.Ending))
	}
	slices.Sort(lines)
	return lines
}

// restarts runs a sync again and again, until it has reached the head or says that something is missing.
func restarts(t *testing.T, r *rand.Rand, node *chaintest.Node, first *Syncer) (kills int, _ error) {
	var kill atomic.Pointer[context.CancelFunc]
	server := httptest.NewServer(unreliable(r, node, &kill))
	defer server.Close()
	for range 500 {
		s := syncerAt(t, server.URL)
		s.Index = first.Index
		s.Alert, s.Repair = first.Alert, first.Repair
		ctx, cancel := context.WithCancel(t.Context())
		kill.Store(&cancel)
		err := s.Start(ctx)
		if err == nil {
			err = s.CatchUp(ctx)
		}
		wasKilled := ctx.Err() != nil
		cancel()
		switch {
		case wasKilled:
			kills++
		case err == nil && s.Stats.Block != node.Head:
			return kills, fmt.Errorf("it ends with no error at block %d of %d", s.Stats.Block, node.Head)
		case err == nil || !IsPassing(err):
			return kills, err
		}
	}
	return kills, errors.New("it gets nowhere")
}

func TestEveryRunEndsWholeOrSaysWhatIsMissing(t *testing.T) {
	const seeds = 25
	kills, gaps := 0, 0
	for seed := range uint64(seeds) {
		r := rand.New(rand.NewPCG(seed, 23))
		node, followFrom := randomChain(r)
		heads := []uint64{followFrom, node.Head}
		whole, s := syncerOf(t, node), syncerOf(t, node)
		wanted, alerted := following(whole), following(s)
		for _, node.Head = range heads {
			testenv.Must(t, catchUp(t, whole))
		}
		node.Batches, node.MaxBlocks, node.MaxLogs = r.IntN(2) == 0, 100_000, 10+r.IntN(50)
		if r.IntN(5) == 0 {
			node.Pruned = late
		}
		for _, node.Head = range heads {
			killed, err := restarts(t, r, node, s)
			kills += killed
			if err != nil && node.Pruned > 0 && strings.Contains(err.Error(), "never read") && incomplete(t, s) != "" {
				gaps++
				node.Pruned, s.Repair = 0, true
				_, err = restarts(t, r, node, s)
				s.Repair = false
			}
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		if got, want := everything(t, s.Index), everything(t, whole.Index); !slices.Equal(got, want) {
			t.Fatalf("seed %d:\n got %q\nwant %q", seed, got, want)
		}
		if i := slices.IndexFunc(*wanted, func(name string) bool { return !slices.Contains(*alerted, name) }); i >= 0 {
			t.Fatalf("seed %d: there was no alert for %s", seed, (*wanted)[i])
		}
	}
	if kills < seeds || gaps == 0 {
		t.Errorf("%d kills and %d gaps test too little", kills, gaps)
	}
}

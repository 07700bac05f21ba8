package chain

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/chaintest"
)

// provider answers one request at a time.
func provider(answer func(w http.ResponseWriter, body []byte)) http.Handler {
	var mu sync.Mutex
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		mu.Lock()
		defer mu.Unlock()
		answer(w, body)
	})
}

func reply200(w http.ResponseWriter, reply []byte) { _, _ = w.Write(reply) }

func isForLogs(body []byte) bool { return bytes.Contains(body, []byte("eth_getLogs")) }

func incomplete(t *testing.T, s *Syncer) string {
	history, err := s.Index.History(t.Context())
	testenv.Must(t, err)
	return history.Incomplete()
}

// again returns the Syncer of another run on the same index.
func again(t *testing.T, s *Syncer, handler http.Handler) *Syncer {
	next := syncerOf(t, handler)
	next.Index = s.Index
	return next
}

func TestAPrunedNodeIsToldAndRepaired(t *testing.T) {
	for what, mention := range map[string]func(*chaintest.Node){
		"a renewal":      func(n *chaintest.Node) { n.Renew(late+9, "wallet", 5e9) },
		"a transfer":     func(n *chaintest.Node) { n.Transfer(late+9, "wallet", bob) },
		"a token's move": func(n *chaintest.Node) { n.MoveToken(late+9, "pay.wallet.eth", bob) },
	} {
		node := new(chaintest.Node)
		node.Register(chaintest.FirstBlock, "wallet", alice, 4e9)
		node.Wrap(chaintest.FirstBlock, "pay.wallet.eth", alice, 0, 0)
		node.Register(late, "wa11et", bob, 4e9)
		mention(node)
		whole := syncerOf(t, node)
		testenv.Must(t, catchUp(t, whole))

		node.Pruned = late
		s := syncerOf(t, node)
		protect(t, s, "wallet")
		if err := catchUp(t, s); err == nil || !strings.Contains(err.Error(), "pruned") || incomplete(t, s) == "" {
			t.Fatalf("%s: %v", what, err)
		}
		s.AllowPartial = true
		testenv.Must(t, catchUp(t, s))
		if what != "a token's move" && recordOf(t, s, "wallet").Date >= recordOf(t, s, "wa11et").Date {
			t.Errorf("%s: the look-alike is the older name", what)
		}
		repair := again(t, s, node)
		repair.Repair = true
		if catchUp(t, again(t, s, node)) == nil || catchUp(t, repair) == nil || incomplete(t, s) == "" {
			t.Errorf("%s: the gap is forgotten", what)
		}

		node.Pruned = node.Head + 1
		if catchUp(t, repair) == nil || incomplete(t, s) == "" {
			t.Errorf("%s: a node with no logs at all mends the gap", what)
		}

		node.Pruned = 0
		testenv.Must(t, catchUp(t, repair))
		got, want := recordOf(t, s, "wallet"), recordOf(t, whole, "wallet")
		isSame := slices.Equal(stored(t, s.Index), stored(t, whole.Index)) && got.Date == want.Date
		if !isSame || got.Protection == 0 || incomplete(t, s) != "" {
			t.Errorf("%s: after the repair: %q, %s", what, stored(t, s.Index), incomplete(t, s))
		}
	}
}

func TestPrunedTextControllersMakeAHistoryPartial(t *testing.T) {
	node := new(chaintest.Node)
	node.RegisterIn2019(8_000_000, "name0")
	for i := range manyMigrated {
		node.RegisterHash(chaintest.FirstBlock, fmt.Sprint("name", i), alice, 4e9)
	}
	s := syncerOf(t, node)
	for _, node.Pruned = range []uint64{9_000_000, 0} {
		s = again(t, s, node)
		s.Repair = true
		testenv.Must(t, catchUp(t, s))
		if got := incomplete(t, s); (got != "") != (node.Pruned > 0) {
			t.Errorf("pruned to %d: %q", node.Pruned, got)
		}
	}
}

func TestANameThatAnEarlierReleaseLeftUndatedIsNoGap(t *testing.T) {
	node := new(chaintest.Node)
	node.Transfer(late, "wallet", bob)
	s := syncerOf(t, node)
	protect(t, s, "wallet")
	_, err := s.step(t.Context(), func(_ store.Tx, c *cursor) error {
		c.Rules, c.Next, c.RecentFrom = 0, late, 0
		return nil
	})
	testenv.Must(t, errors.Join(err, catchUp(t, s)))
}

func TestAGapThatTheLastBlocksFillIsGone(t *testing.T) {
	node, head := registrations(1, 1), uint64(chaintest.FirstBlock)
	node.Register(head+1, "missed", alice, 4e9)
	node.Head += 5
	s := syncerOf(t, node)
	testenv.Must(t, catchUp(t, again(t, s, &chaintest.Node{Logs: node.Logs[:3], Head: node.Head})))
	node.Transfer(head+9, "missed", bob)
	if catchUp(t, again(t, s, &chaintest.Node{Logs: node.Logs, Head: node.Head, Pruned: head + 2})) == nil {
		t.Fatal("there is no gap")
	}
	if err := catchUp(t, s); err != nil || incomplete(t, s) != "" {
		t.Errorf("got %v, %s", err, incomplete(t, s))
	}
}

func TestOneRequestAtATimeIsEnough(t *testing.T) {
	node := registrations(30, 1)
	node.MaxBlocks, node.Batches = 2000, true
	var isSpent atomic.Bool
	s := syncerOf(t, provider(func(w http.ResponseWriter, body []byte) {
		if body[0] == '[' || isSpent.Swap(true) {
			w.WriteHeader(http.StatusTooManyRequests)
		} else {
			reply200(w, node.Reply(body, node.Head))
		}
	}))
	s.Contracts.TextControllers = nil
	s.Node.Waiting = func(Wait) { isSpent.Store(false) }
	if err := catchUp(t, s); err != nil || s.Stats.Added != 30 {
		t.Errorf("%d names, %v", s.Stats.Added, err)
	}
}

func TestWordsThatOnlySoundLikeALimitAreBelievedOnce(t *testing.T) {
	node, waits := registrations(300, 1), 0
	node.MaxBlocks = 2000
	s := syncerOf(t, provider(func(w http.ResponseWriter, body []byte) {
		reply200(w, bytes.Replace(node.Reply(body, node.Head), []byte(`"no"`), []byte(`"over the request limit"`), 1))
	}))
	s.Contracts.TextControllers = nil
	s.Node.Waiting = func(Wait) { waits++ }
	if err := catchUp(t, s); err != nil || waits > 4 {
		t.Errorf("%d waits, %v", waits, err)
	}
}

func TestNoNameLapsesDuringARepair(t *testing.T) {
	node := new(chaintest.Node)
	node.Register(chaintest.FirstBlock, "wallet", alice, 16e8)
	node.Renew(late, "wallet", 4e9)
	s := syncerOf(t, node)
	testenv.Must(t, catchUp(t, s))
	s, steps := again(t, s, node), 0
	s.Repair = true
	s.Progress = func(done, total uint64) {
		steps++
		if done < total && !IsPassing(catchUp(t, again(t, s, node))) {
			t.Errorf("after %d blocks, another sync takes over the repair", done)
		}
		if recordOf(t, s, "wallet").Lapsed(time.Now()) || done < total && incomplete(t, s) == "" {
			t.Errorf("after %d blocks: %+v", done, recordOf(t, s, "wallet"))
		}
	}
	testenv.Must(t, catchUp(t, s))
	if steps < 2 {
		t.Errorf("the repair took %d steps", steps)
	}
}

func TestABackendThatLagsLosesNoName(t *testing.T) {
	for what, lags := range map[string]func(request, ofLogs int, body []byte) bool{
		"every other request": func(request, _ int, _ []byte) bool { return request%2 == 0 },
		"two in three":        func(request, _ int, _ []byte) bool { return request%3 != 0 },
		"from the first logs": func(request, ofLogs int, _ []byte) bool { return ofLogs > 0 && request < 12 },
		"only for logs, once": func(_, ofLogs int, body []byte) bool { return ofLogs == 1 && isForLogs(body) },
	} {
		for _, batches := range []bool{false, true} {
			node, requests, ofLogs := registrations(10, 1), 0, 0
			node.Batches, node.Head = batches, node.Head+5
			s := syncerOf(t, provider(func(w http.ResponseWriter, body []byte) {
				requests++
				if isForLogs(body) {
					ofLogs++
				}
				head := node.Head
				if lags(requests, ofLogs, body) {
					head = chaintest.FirstBlock + 1000
				}
				reply200(w, node.Reply(body, head))
			}))
			if err := catchUp(t, s); err != nil || s.Stats.Added != 10 {
				t.Errorf("%s, batches %v: %d names, %v", what, batches, s.Stats.Added, err)
			}
		}
	}
}

func TestAFollowerReadsTheLastBlocksAgain(t *testing.T) {
	for _, hasNewBlock := range []bool{true, false} {
		node := registrations(1, 1)
		hidden := uint64(0)
		s := syncerOf(t, provider(func(w http.ResponseWriter, body []byte) {
			if isForLogs(body) {
				reply200(w, node.Reply(body, node.Head-hidden))
			} else {
				reply200(w, node.Reply(body, node.Head))
			}
		}))
		alerted := following(s)
		testenv.Must(t, catchUp(t, s))
		node.Register(node.Head+1, "early", alice, 4e9)
		node.Register(node.Head+1, "missed", alice, 4e9)
		hidden = 1
		testenv.Must(t, s.CatchUp(t.Context()))
		hidden = 0
		if hasNewBlock {
			node.Transfer(node.Head+1, "missed", bob)
		}
		for range 5 {
			testenv.Must(t, s.CatchUp(t.Context()))
		}
		if got := fmt.Sprint(*alerted); got != "[early missed]" || s.Stats.Added != 3 || incomplete(t, s) != "" {
			t.Errorf("alerted to %s; %+v", got, s.Stats)
		}
	}
}

func TestAnIdlePollCostsOneRequest(t *testing.T) {
	for _, confirmations := range []*uint64{nil, new(uint64(0))} {
		s := syncerOf(t, registrations(3, 1))
		s.Confirmations = confirmations
		testenv.Must(t, catchUp(t, s))
		before := s.Stats.Requests
		const polls, rereads = 100, 3
		for range polls {
			testenv.Must(t, s.CatchUp(t.Context()))
		}
		if got := s.Stats.Requests - before; got != polls+rereads {
			t.Errorf("%d polls cost %d requests", polls, got)
		}
	}
}

// The limit's clock is the sum of the client's pauses, so the test takes no time and measures none.
func TestALimitOnTheRateKeepsTheRange(t *testing.T) {
	const asForTheRange = `{"error":{"code":-32005,"message":"no"}}`
	run := func(refusal string, allowed int, window time.Duration) (answered int64, waited time.Duration) {
		node, used, since := registrations(300, 1), 0, time.Duration(0)
		node.MaxBlocks = 5000
		var mu sync.Mutex
		s := syncerOf(t, provider(func(w http.ResponseWriter, body []byte) {
			mu.Lock()
			defer mu.Unlock()
			if waited-since >= window {
				used, since = 0, waited
			}
			used++
			switch {
			case used <= allowed:
				reply200(w, node.Reply(body, node.Head))
			case refusal == "":
				w.WriteHeader(http.StatusTooManyRequests)
			default:
				reply200(w, []byte(refusal))
			}
		}))
		s.Contracts.TextControllers = nil
		s.Node.Waiting = func(w Wait) {
			mu.Lock()
			defer mu.Unlock()
			waited += w.For / s.Node.firstDelay * 200 * time.Millisecond
		}
		if err := catchUp(t, s); err != nil || s.Stats.Added != 300 {
			t.Fatalf("%s: %d names, %v", refusal, s.Stats.Added, err)
		}
		return node.LogCalls.Load(), waited
	}
	for allowed, window := range map[int]time.Duration{15: time.Second, 40: 10 * time.Second} {
		calls, waited := run("", allowed, window)
		for _, refusal := range []string{asForTheRange, `{"error":{"code":-32007,"message":"?"}}`} {
			if c, w := run(refusal, allowed, window); c > calls*5/4 || w > waited*3/2 {
				t.Errorf("%s: %d calls and %v, where 429 takes %d and %v", refusal, c, w, calls, waited)
			}
		}
	}
}

func TestAFollowerWaitsOutALimitOrAnOutageAndSaysWhy(t *testing.T) {
	for status, want := range map[int]string{402: "midnight", 429: "too many"} {
		node, failures := registrations(2, 1), 50
		s := syncerOf(t, provider(func(w http.ResponseWriter, body []byte) {
			failures--
			if failures >= 0 {
				w.WriteHeader(status)
			} else {
				reply200(w, node.Reply(body, node.Head))
			}
		}))
		if err := catchUp(t, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("HTTP %d ends a plain sync with %v", status, err)
		}
		var said string
		s.Node.firstDelay, s.Node.Tireless = 0, true
		s.Node.Waiting = func(Wait) { said = s.Status().WaitingFor }
		testenv.Must(t, catchUp(t, s))
		if now := s.Status(); !strings.Contains(said, want) || now.WaitingFor != "" || now.Block != node.Head {
			t.Errorf("HTTP %d: it said %q, and is now at %+v", status, said, now)
		}
	}
}

func TestRetryAfterIsHeededAndTold(t *testing.T) {
	s := syncerOf(t, provider(func(w http.ResponseWriter, _ []byte) {
		w.Header().Set("Retry-After", "600")
		w.WriteHeader(http.StatusServiceUnavailable)
	}))
	ctx, cancel := context.WithCancel(t.Context())
	var told Wait
	s.Node.Waiting = func(w Wait) {
		told = w
		cancel()
	}
	if err := s.Connect(ctx); err == nil || errors.Is(err, told.Why) || told.For != 10*time.Minute {
		t.Errorf("got %v after %+v", err, told)
	}
}

package main

import (
	"bufio"
	"cmp"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/chaintest"
)

type exported struct {
	Name, Parent, Owner, Protection string
	NameHex                         string `json:"name_hex"`
	Date, Expiry                    time.Time
}

func export(t *testing.T, db string) []exported {
	list := result[exported](t, "", "index", "export", "--db", db)
	slices.SortFunc(list, func(a, b exported) int { return strings.Compare(a.Name, b.Name) })
	return list
}

func hashed(label string) string { return "[" + chaintest.Keccak(label).Hex()[2:] + "]" }

// everyEvent makes a history, and returns each name's text, holder and expiry after it.
func (c *testChain) everyEvent() (want []string) {
	n, id := chaintest.Number, chaintest.Keccak
	expect := func(name string, owner, expiry uint64) {
		want = append(want, fmt.Sprintf("%q %s %d", name, n(owner).Address(), expiry))
	}
	wrap := func(expiry uint64, labels ...string) chaintest.Word {
		wire, node := chaintest.Wire(labels...)
		c.call(c.wrapper, "wrap(bytes32,bytes,address,uint64)", node, chaintest.Text(wire), n(5), n(expiry))
		return node
	}
	transfer := func(label string, to chaintest.Word) {
		c.call(c.registrar, "transfer(uint256,address)", id(label), to)
	}

	for i, label := range []string{"Wallet", "a.b", "nul\x00", "", "<b>\x1b[2J", strings.Repeat("long", 500)} {
		c.sell([]uint64{2020, 2023, 2025}[i%3], label, label, 1, 4e9)
		expect(label, 1, 4e9)
	}
	c.register("\xff")
	expect("ff", 1, 4e9)
	c.register(hashed("Wallet"))
	expect(hashed(hashed("Wallet")), 1, 4e9)
	c.sell(2020, "lie", "truth", 1, 4e9)
	expect(hashed("truth"), 1, 4e9)

	c.call(c.registrar, "migrate(uint256,address,uint256)", id("old"), n(2), n(3e9))
	c.call(c.controller, "renewLabel(uint256,bytes,uint256)", n(2020), chaintest.Text("old"), n(4e9))
	expect("old", 2, 4e9)
	c.call(c.registrar, "register(uint256,address,uint256)", id("guessed"), n(1), n(2e9))
	c.call(c.registrar, "renew(uint256,uint256)", id("guessed"), n(3e9))
	transfer("guessed", n(3))
	expect("guessed", 3, 3e9)
	c.sell(2020, "again", "again", 1, 1e9)
	c.sell(2025, "again", "again", 4, 4e9)
	c.call(c.controller, "renewLabel(uint256,bytes,uint256)", n(2025), chaintest.Text("again"), n(5e9))
	expect("again", 4, 5e9)

	for _, label := range []string{"shop", "back"} {
		c.call(c.registrar, "register(uint256,address,uint256)", id(label), n(1), n(4e9))
		transfer(label, chaintest.Parse(c.wrapper))
	}
	shop, back := wrap(4e9+90*86400, "shop", "eth"), wrap(4e9+90*86400, "back", "eth")
	pay, gift := wrap(3e9, "pay", "shop", "eth"), wrap(3e9, "gift", "shop", "eth")
	c.call(c.wrapper, "move(uint256,address)", shop, n(6))
	tokens, amounts := chaintest.List{pay, shop}, chaintest.List{n(1), n(0)}
	c.call(c.wrapper, "moveAll(uint256[],uint256[],address)", tokens, amounts, n(7))
	c.call(c.wrapper, "extend(bytes32,uint64)", pay, n(35e8))
	c.call(c.wrapper, "unwrap(bytes32,address)", gift, n(8))
	c.call(c.wrapper, "unwrap(bytes32,address)", back, n(8))
	transfer("back", n(9))
	wire, _ := chaintest.Wire("forged", "eth")
	c.call(c.wrapper, "wrap(bytes32,bytes,address,uint64)", n(1), chaintest.Text(wire), n(1), n(1))
	expect("shop", 6, 4e9)
	expect("pay.shop.eth", 7, 35e8)
	expect("gift.shop.eth", 8, 3e9)
	expect("back", 9, 4e9)
	slices.Sort(want)
	return want
}

func TestSyncAppliesEveryEventThroughABadProvider(t *testing.T) {
	c := newTestChain(t)
	want := c.everyEvent()
	eachDatabase(t, func(t *testing.T, db string) {
		result[counts](t, "shop\n", "index", "add", "--protected", "--db", db)
		result[counts](t, "", "index", "claim", "claimed", "--db", db)
		result[counts](t, "", c.syncArgs(c.badProxy(), db, "--timeout", "2s")...)
		known := writeFile(t, "guessed\nother\n")
		again := result[counts](t, "", c.syncArgs(c.url, db, "--known", known)...)[0]
		if again.Added > 0 {
			t.Errorf("the second run added %d", again.Added)
		}
		var got []string
		kept := 0
		for _, e := range export(t, db) {
			if e.Name == "claimed" || e.Name == "shop" && e.Protection == "brand" {
				kept++
			}
			if e.Name != "claimed" {
				got = append(got, fmt.Sprintf("%q %s %d", cmp.Or(e.NameHex, e.Name), e.Owner, e.Expiry.Unix()))
			}
			if e.Date.IsZero() {
				t.Errorf("%.20q has the date %v", e.Name, e.Date)
			}
		}
		slices.Sort(got)
		if !slices.Equal(got, want) || kept != 2 {
			t.Errorf("%d kept, and\n%.120s\nwant\n%.120s", kept, got, want)
		}
	})
}

func TestSyncReadsOnlyWhatIsFinalAndRefusesAnotherChain(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db string) {
		c := newTestChain(t)
		c.register("final")
		rpc[*string](c, "anvil_mine", `"0x60"`)
		snapshot := rpc[string](c, "evm_snapshot", "")
		c.register("undone")
		if s := result[counts](t, "", "sync", "--rpc", c.url, "--db", db, "--contracts", c.contracts)[0]; s.Added != 1 {
			t.Errorf("%d names were taken for final", s.Added)
		}
		result[counts](t, "", c.syncArgs(c.url, db)...)
		rpc[bool](c, "evm_revert", `"`+snapshot+`"`)
		c.register("other")
		c.register("more")
		out := failure(t, c.syncArgs(c.url, db)...)
		if !strings.Contains(out, "reorganized") || len(export(t, db)) != 2 {
			t.Errorf("after a reorganization: %s", out)
		}
		result[counts](t, "", c.syncArgs(c.url, db, "--repair")...)
		if got := export(t, db); len(got) != 4 {
			t.Errorf("after a repair: %v", got)
		}
		if out := failure(t, "sync", "--rpc", c.badProxy(), "--db", db); !strings.Contains(out, "chain id 31337") {
			t.Errorf("with mainnet's contracts: %s", out)
		}
	})
}

func TestSyncSurvivesKillsAndATwin(t *testing.T) {
	c := newTestChain(t)
	for i := range 60 {
		c.sell(2023, fmt.Sprint("name", i%40), fmt.Sprint("name", i%40), uint64(i+1), 4e9)
	}
	eachDatabase(t, func(t *testing.T, db string) {
		whole := db + "-whole"
		if strings.Contains(db, "://") {
			whole = t.TempDir() + "/whole.db"
		}
		result[counts](t, "", c.syncArgs(c.url, whole)...)
		result[counts](t, "", "index", "add", "--db", db)
		proxy := c.badProxy()
		args := c.syncArgs(proxy, db, "--timeout", "1s")
		for seen := 0; seen < 20; { // each run is killed as soon as it has stored something
			cmd := command(t, args...)
			testenv.Must(t, cmd.Start())
			for before := seen; seen == before; {
				seen = len(export(t, db))
			}
			testenv.Must(t, cmd.Process.Kill())
			_ = cmd.Wait() // it was killed
		}
		var twins sync.WaitGroup
		for range 2 {
			twins.Go(func() {
				if out, err := command(t, args...).CombinedOutput(); err != nil {
					t.Errorf("%v: %s", err, out)
				}
			})
		}
		twins.Wait()
		if got, want := export(t, db), export(t, whole); !slices.Equal(got, want) || len(got) != 40 {
			t.Errorf("got %v\nwant %v", got, want)
		}
	})
}

// start runs a command, and returns a function that waits for its next line with some text.
func start(t *testing.T, args ...string) (*exec.Cmd, func(text string) string) {
	cmd := command(t, args...)
	return cmd, follow(t, cmd)
}

func follow(t *testing.T, cmd *exec.Cmd) func(text string) string {
	out, err := cmd.StdoutPipe()
	testenv.Must(t, err)
	cmd.Stderr = cmd.Stdout
	testenv.Must(t, cmd.Start())
	// The timer ends a wait for a line that never comes.
	timer := time.AfterFunc(2*time.Minute, func() { _ = cmd.Process.Kill() })
	t.Cleanup(func() {
		timer.Stop()
		_ = cmd.Wait() // the test's end has killed it
	})
	lines := bufio.NewScanner(out)
	return func(text string) string {
		t.Helper()
		var read string
		for lines.Scan() {
			read += lines.Text() + "\n"
			if strings.Contains(lines.Text(), text) {
				return read
			}
		}
		t.Fatalf("no line has %q:\n%s", text, read)
		return ""
	}
}

func TestFollowDropsNoAlert(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db string) {
		c := newTestChain(t)
		c.register("wallet")
		c.register("vvallet")
		brands := writeFile(t, "zorvanex\n")
		following := []string{"--follow", "--poll", "20ms", "--min-verdict", "review", "-f", "jsonl", "--protect", brands}
		args := c.syncArgs(c.url, db, following...)
		cmd, await := start(t, args...)
		await("following")
		c.register("honest")
		c.register("wa11et")
		c.register("Wallet")
		out := await(`"input":"Wallet"`)
		if strings.Count(out, `"input"`) != 2 || !strings.Contains(out, `"verdict":"block"`) {
			t.Errorf("got %s", out)
		}
		testenv.Must(t, cmd.Process.Kill())
		c.register("zorvanex-login")
		result[counts](t, "", c.syncArgs(c.url, db)...) // another sync gets there first
		c.register("market")
		c.register("rnarket")
		cmd, await = start(t, args...)
		out = await("following")
		if !strings.Contains(out, "contains-protected") || !strings.Contains(out, `"input":"rnarket"`) {
			t.Errorf("after a restart: %s", out)
		}
		testenv.Must(t, cmd.Process.Signal(os.Interrupt))
		testenv.Must(t, cmd.Wait())
		cases := fmt.Sprint(result[struct{ Name string }](t, "", "review", "list", "--db", db))
		if !strings.Contains(cases, "{zorvanex-login}") || !strings.Contains(cases, "{rnarket}") {
			t.Errorf("the cases are %s", cases)
		}
	})
}

func TestAServiceSeesSyncedNames(t *testing.T) {
	node := new(chaintest.Node)
	node.Register(chaintest.FirstBlock, "wallet", chaintest.Number(1), 4e9)
	server := httptest.NewServer(node)
	defer server.Close()
	eachDatabase(t, func(t *testing.T, db string) {
		result[counts](t, "other\n", "index", "add", "--db", db)
		check := startChecker(t, db)
		cmd := command(t, "sync", "--db", db)
		cmd.Env = append(os.Environ(), rpcVariable+"="+server.URL)
		before := check("wa11et")
		testenv.Must(t, cmd.Run())
		if after := check("wa11et"); before != "allow" || after != "review" {
			t.Errorf("%s, then %s", before, after)
		}
	})
}

func TestAPartialHistoryIsToldEverywhereUntilItIsRepaired(t *testing.T) {
	const late = chaintest.FirstBlock + 700_000
	good, owner := new(chaintest.Node), chaintest.Number(1)
	good.Register(chaintest.FirstBlock, "wallet", owner, 4e9)
	good.Register(late, "wa11et", owner, 4e9)
	good.Wrap(late, "pay.wa11et.eth", owner, chaintest.Emancipated, uint64(time.Now().Unix()-86400))
	good.Renew(late, "wallet", 5e9)
	goodServer := httptest.NewServer(good)
	prunedServer := httptest.NewServer(&chaintest.Node{Logs: good.Logs, Head: good.Head, Pruned: late})
	defer goodServer.Close()
	defer prunedServer.Close()
	eachDatabase(t, func(t *testing.T, db string) {
		isToldPartial := func() (told []bool) {
			for _, args := range []string{"index stats", "audit", "audit -f json", "audit -f html"} {
				out, err := command(t, append(strings.Fields(args), "--db", db)...).Output()
				testenv.Must(t, err)
				told = append(told, strings.Contains(string(out), "partial"))
			}
			return slices.Compact(told)
		}
		result[counts](t, "zorvanex\n", "index", "add", "--protected", "--db", db)
		result[counts](t, "", "review", "block", "nobody", "--db", db)
		if out := failure(t, "sync", "--rpc", prunedServer.URL, "--db", db); !strings.Contains(out, "pruned") {
			t.Errorf("got %s", out)
		}
		result[counts](t, "", "sync", "--rpc", prunedServer.URL, "--db", db, "--allow-partial")
		partial := isToldPartial()
		result[counts](t, "", "sync", "--rpc", goodServer.URL, "--db", db, "--repair")
		if got := fmt.Sprint(partial, isToldPartial()); got != "[true] [false]" {
			t.Errorf("told as partial, before and after: %s", got)
		}
		copied := t.TempDir() + "/copy.db"
		result[counts](t, exportLines(t, db), "index", "add", "--db", copied)
		const want = "registered; lookalike registered; lookalike; lookalike-protected; blocked"
		for _, db := range []string{db, copied} {
			if got := findingsOf(t, db, "wallet wa11et pay.wa11et.eth z0rvanex nobody"); got != want {
				t.Errorf("got %s", got)
			}
		}
	})
}

func TestAFollowerThatWaitsSaysSo(t *testing.T) {
	node := new(chaintest.Node)
	node.Register(chaintest.FirstBlock, "wallet", chaintest.Number(1), 4e9)
	var isDown atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !isDown.Load() {
			node.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Retry-After", "600")
		w.WriteHeader(http.StatusServiceUnavailable)
	}))
	defer server.Close()
	db, file := t.TempDir()+"/ens.db", t.TempDir()+"/status.json"
	cmd, await := start(t, "sync", "--rpc", server.URL, "--db", db, "--follow", "--poll", "10ms", "--status-file", file)
	await("following")
	isDown.Store(true)
	await("HTTP 503; waiting 10m0s")
	testenv.Must(t, cmd.Process.Signal(os.Interrupt))
	testenv.Must(t, cmd.Wait())
	cmd, await = start(t, "sync", "--rpc", server.URL, "--db", db, "--follow", "--status-file", file)
	await("HTTP 503; waiting 10m0s")
	testenv.Must(t, cmd.Process.Signal(os.Interrupt))
	testenv.Must(t, cmd.Wait())
	data, err := os.ReadFile(file)
	testenv.Must(t, err)
	status := testenv.JSON[syncStatus](t, data)[0]
	if status.Block != node.Head || !strings.Contains(status.WaitingFor, "503") || *status.SecondsBehind < 1e8 {
		t.Errorf("got %s", data)
	}
	if out := failure(t, "sync", "--rpc", server.URL, "--db", db, "--status-file", db); !strings.Contains(out, "over") {
		t.Errorf("got %s", out)
	}
}

func TestANameThatComesLateIsStillTheOriginal(t *testing.T) {
	const first = chaintest.FirstBlock + 700_000
	whole, owner := new(chaintest.Node), chaintest.Number(1)
	whole.Register(first+1, "modern", owner, 4e9)
	whole.Register(first+2, "rnodern", owner, 4e9)
	var node atomic.Pointer[chaintest.Node]
	node.Store(&chaintest.Node{Head: first})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		node.Load().ServeHTTP(w, r)
	}))
	defer server.Close()
	db := t.TempDir() + "/ens.db"
	_, await := start(t, "sync", "--rpc", server.URL, "--db", db, "--follow", "--poll", "10ms", "-f", "jsonl")
	await("following")
	node.Store(&chaintest.Node{Logs: whole.Logs[3:], Head: first + 2})
	await(`"input":"rnodern","status":"normalized","normalized":"rnodern","verdict":"allow"`)
	node.Store(&chaintest.Node{Logs: whole.Logs, Head: first + 3})
	await(`"input":"modern","status":"normalized","normalized":"modern","verdict":"allow"`)
	await(`"input":"rnodern","status":"normalized","normalized":"rnodern","verdict":"review"`)
}

package registry_test

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/pgtest"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/postgres"
	"github.com/ensscan/ensscan/screen"
)

func created(t *testing.T, address string) (*registry.Index, *screen.Screener) {
	x, err := postgres.Open(t.Context(), address, registry.Options{Create: true})
	testenv.Must(t, err)
	t.Cleanup(func() { testenv.Must(t, x.Close()) })
	return x, screenerOf(t, x)
}

func screenerOf(t *testing.T, x *registry.Index) *screen.Screener {
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{x}})
	testenv.Must(t, err)
	return s
}

func claimAsNew(ctx context.Context, s *screen.Screener, name string) (bool, error) {
	_, stored, err := s.Claim(ctx, registry.Entry{Spelling: s.Matcher().Spell(name), Owner: "new"}, screen.Review)
	return stored, err
}

func connect(t *testing.T, address string) *pgx.Conn {
	conn, err := pgx.Connect(t.Context(), address)
	testenv.Must(t, err)
	t.Cleanup(func() { testenv.Must(t, conn.Close(context.Background())) })
	return conn
}

func TestWaitingClaimsLeaveChecksTheirConnections(t *testing.T) {
	address := pgtest.URL(t)
	x, s := created(t, address+"?pool_max_conns=2")
	holder := connect(t, address)
	_, err := holder.Exec(t.Context(), "SELECT pg_advisory_lock(1162761043, 1)")
	testenv.Must(t, err)
	var claims errgroup.Group
	for i := range 6 {
		claims.Go(func() error {
			_, err := claimAsNew(t.Context(), s, fmt.Sprint("name", i))
			return err
		})
	}
	for waiting := 0; waiting < 2; {
		const query = "SELECT count(*) FROM pg_locks JOIN pg_database d ON d.oid = database " +
			"WHERE NOT granted AND datname = current_database()"
		testenv.Must(t, holder.QueryRow(t.Context(), query).Scan(&waiting))
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // the lock is held until these return
	defer cancel()
	_, err = s.Check(ctx, "wallet")
	testenv.Must(t, err)
	testenv.Must(t, x.Ping(ctx))
	_, err = holder.Exec(t.Context(), "SELECT pg_advisory_unlock_all()")
	testenv.Must(t, err)
	testenv.Must(t, claims.Wait())
}

func TestLoadsAndRemovalsDoNotDeadlock(t *testing.T) {
	x, _ := created(t, pgtest.URL(t))
	var names []string
	for i := range 2000 {
		names = append(names, fmt.Sprint("name", i))
	}
	backward := slices.Clone(names)
	slices.Reverse(backward)
	for range 12 {
		add(t, x, names[:1000]...)
		var both errgroup.Group
		both.Go(func() error {
			_, err := x.Add(t.Context(), registry.Protect(registry.Entries(nil, names...)))
			return err
		})
		both.Go(func() error {
			_, err := x.Remove(t.Context(), registry.Entries(nil, backward...))
			return err
		})
		testenv.Must(t, both.Wait())
	}
	_, err := x.Remove(t.Context(), registry.Entries(nil, names...))
	testenv.Must(t, err)
	if stats, err := x.Stats(t.Context()); err != nil || stats.Names+stats.Keys != 0 {
		t.Errorf("left over: %+v, %v", stats, err)
	}
}

func TestClaimsAreDurableWhereCommitsAreNot(t *testing.T) {
	server := pgtest.NewServer(t)
	pgtest.Exec(t, server.URL, "ALTER SYSTEM SET synchronous_commit = off")
	pgtest.Exec(t, server.URL, "ALTER SYSTEM SET wal_writer_delay = '10s'")
	server.Kill()
	server.Start()
	_, s := created(t, server.URL)
	stored, err := claimAsNew(t.Context(), s, "wallet")
	testenv.Must(t, err)
	server.Kill()
	server.Start()
	if x, _ := created(t, server.URL); !stored || len(found(t, x, "wallet")) != 1 {
		t.Error("the acknowledged claim was lost")
	}
}

func TestBehindPgbouncer(t *testing.T) {
	address := pgtest.Pooled(t, pgtest.URL(t))
	var clients sync.WaitGroup
	wins := make(chan string, 100)
	for range 3 {
		x, s := created(t, address)
		add(t, x, "wallet")
		for _, name := range []string{"market", "rnarket", "wa11et", "shop"} {
			clients.Go(func() {
				stored, err := claimAsNew(t.Context(), s, name)
				if err != nil {
					t.Error(err)
				} else if stored {
					wins <- name
				}
			})
		}
	}
	clients.Wait()
	if len(wins) != 2 {
		t.Errorf("%d claims won", len(wins))
	}
}

func TestURLsAreReadAsPgxReadsThem(t *testing.T) {
	address := pgtest.URL(t)
	u, err := url.Parse(address)
	testenv.Must(t, err)
	var sockets string
	testenv.Must(t, connect(t, address).QueryRow(t.Context(), "SHOW unix_socket_directories").Scan(&sockets))
	socket, _, _ := strings.Cut(sockets, ",")
	created(t, fmt.Sprintf("postgres://%s@%s:%s%s", u.User, url.PathEscape(socket), u.Port(), u.Path))
	for address, want := range map[string]string{
		fmt.Sprintf("postgres://%s%s?user=me@srv", u.Host, u.Path):          `"me@srv" does not exist`,
		fmt.Sprintf("postgres://nobody:top@s3cret@%s%s", u.Host, u.Path):    "",
		fmt.Sprintf("postgres://nobody:top@s3cret/x@%s%s", u.Host, u.Path):  "percent-encode",
		fmt.Sprintf("postgres://nobody:top%%40s3cret@%s%s", u.Host, u.Path): "does not exist",
	} {
		_, err := postgres.Open(t.Context(), address, registry.Options{})
		if err == nil || strings.Contains(err.Error(), "s3cret") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", address, err)
		}
	}
}

func TestAHashIsRegisteredAndGainsItsText(t *testing.T) {
	contract(t, normalize.ENSIP15, func(t *testing.T, x *registry.Index) {
		add(t, x, "["+normalize.Labelhash("wallet").String()[2:]+"]")
		s := screenerOf(t, x)
		if stored, err := claimAsNew(t.Context(), s, "wallet"); stored || err != nil {
			t.Fatalf("it was claimed again: %v", err)
		}
		if added := add(t, x, "wallet"); added != 0 || !slices.Equal(found(t, x, "wa11et"), []string{"wallet"}) {
			t.Errorf("%d added, and found %q", added, found(t, x, "wa11et"))
		}
	})
}

func TestALapsedNameIsListedAndNoOriginal(t *testing.T) {
	contract(t, normalize.ENSIP15, func(t *testing.T, x *registry.Index) {
		expired := func(name string, days int) registry.Entry {
			return registry.Entry{
				Spelling: x.Matcher().Spell(name),
				Owner:    "old",
				Expiry:   time.Now().AddDate(0, 0, -days),
			}
		}
		_, err := x.Add(t.Context(), ordered.Of(expired("wallet", 91), expired("shop", 91), expired("market", 89)))
		testenv.Must(t, err)
		s := screenerOf(t, x)
		for name, want := range map[string]bool{"wa11et": true, "shop": true, "market": false, "rnarket": false} {
			if stored, err := claimAsNew(t.Context(), s, name); stored != want || err != nil {
				t.Errorf("%s: stored is %v, %v", name, stored, err)
			}
		}
		if stats, err := x.Stats(t.Context()); stats.Names != 4 {
			t.Errorf("%+v, %v", stats, err)
		}
	})
}

// Package postgres keeps a registry index in PostgreSQL, shared by any number
// of machines. Its tables start with "ensscan_", in the connection's search path.
package postgres

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
)

// Every change shares one advisory lock, which creating and rebuilding take for
// themselves. Its two-number form cannot meet the one-number locks on keys.
const (
	lockShared    = "SELECT pg_advisory_xact_lock_shared(1162761043, 1)"
	lockExclusive = "SELECT pg_advisory_xact_lock(1162761043, 1)"
)

// commitDurably overrides only "off": every other setting waits for the local disk, and some for more.
const commitDurably = "SELECT set_config('synchronous_commit', 'on', true) " +
	"WHERE current_setting('synchronous_commit') = 'off'"

// Open connects to the index at a postgres:// URL. The password appears in no error.
func Open(ctx context.Context, address string, options registry.Options) (*registry.Index, error) {
	config, err := parse(address)
	if err != nil {
		return nil, err
	}
	d := new(database)
	d.readers, err = pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	d.writers, err = pgxpool.NewWithConfig(ctx, config.Copy())
	if err != nil {
		d.readers.Close()
		return nil, err
	}
	x, err := registry.Open(ctx, d, options)
	if err != nil {
		err = fmt.Errorf("PostgreSQL at %s: %w", config.ConnConfig.Host, err)
		return nil, redacted{err, config.ConnConfig.Password}
	}
	return x, nil
}

func parse(address string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(address)
	if err != nil { // its text quotes the URL
		return nil, errors.New("the PostgreSQL URL is malformed; check its port, sslmode, certificate paths and " +
			"timeouts, and percent-encode special characters in a password")
	}
	c := config.ConnConfig
	if holdsPartOfPassword(c, address) {
		return nil, errors.New("the PostgreSQL URL has an @ in its host or database; " +
			"special characters in a password must be percent-encoded")
	}
	if c.ConnectTimeout == 0 {
		c.ConnectTimeout = 10 * time.Second
	}
	if !strings.Contains(address, "pool_max_conns=") {
		config.MaxConns = max(config.MaxConns, 8)
	}
	// A pooler gives each transaction another server connection, where a named statement is missing or another's.
	if !strings.Contains(address, "default_query_exec_mode=") {
		c.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	return config, nil
}

// holdsPartOfPassword reports a bare @ in what pgx took for a host, a database or a setting. It is the one that was
// meant to end the password, whose own @ or / came first, and so the rest of the password would be shown or sent.
func holdsPartOfPassword(c *pgx.ConnConfig, address string) bool {
	found := []string{c.Host, c.Database}
	for _, fallback := range c.Fallbacks {
		found = append(found, fallback.Host)
	}
	for key, value := range c.RuntimeParams {
		if key != "application_name" {
			found = append(found, key, value)
		}
	}
	return slices.ContainsFunc(found, func(text string) bool {
		at := strings.LastIndexByte(text, '@')
		isSocket := strings.HasPrefix(text, "/") && strings.Contains(address, "host="+text)
		return at >= 0 && !isSocket && strings.Contains(address, text[at:])
	})
}

// redacted is an error without a password, as when that is also the user's name.
type redacted struct {
	error
	password string
}

func (r redacted) Unwrap() error { return r.error }

func (r redacted) Error() string {
	const minSecret = 4 // hiding a shorter one would garble the message, and show it by that
	if len(r.password) < minSecret {
		return r.error.Error()
	}
	return strings.ReplaceAll(r.error.Error(), r.password, "xxxxx")
}

// database has two pools, so that changes that wait for a lock never take the connections of look-ups.
type database struct {
	readers, writers *pgxpool.Pool
	lookups          lookups
}

func (d *database) Writable() bool { return true }

func (d *database) Summary() store.Summary { return store.OfDatabase() }

func (d *database) Close() error {
	d.readers.Close()
	d.writers.Close()
	return nil
}

// write runs change after taking a lock. At READ COMMITTED, each later statement sees all that the lock's last holder
// did. Our own steps lock in one order; if another client's make a deadlock, the step is undone whole and run again.
func (d *database) write(ctx context.Context, lock string, change func(pgx.Tx) error) error {
	const maxTries = 5
	options := pgx.TxOptions{BeginQuery: "BEGIN ISOLATION LEVEL READ COMMITTED; " + commitDurably}
	for try := 1; ; try++ {
		err := pgx.BeginTxFunc(ctx, d.writers, options, func(tx pgx.Tx) error {
			if _, err := tx.Exec(ctx, lock); err != nil {
				return err
			}
			return change(tx)
		})
		if try == maxTries || !wasRolledBack(err) {
			return d.heal(err)
		}
	}
}

func wasRolledBack(err error) bool {
	const deadlock, serializationFailure = "40P01", "40001"
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && (e.Code == deadlock || e.Code == serializationFailure)
}

// heal drops the pooled connections after one has broken.
// A restart breaks them all, and each would fail one more request.
func (d *database) heal(err error) error {
	harmless := []error{nil, store.ErrStale, store.ErrRevised, context.Canceled, context.DeadlineExceeded}
	if !slices.ContainsFunc(harmless, func(target error) bool { return errors.Is(err, target) }) {
		d.readers.Reset()
		d.writers.Reset()
	}
	return err
}

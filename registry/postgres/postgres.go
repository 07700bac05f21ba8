// Package postgres keeps a registry index in PostgreSQL, shared by any number
// of machines. Its three tables start with "ensscan_", in the connection's search path.
package postgres

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
)

const schema = `
CREATE TABLE ensscan_meta (
	schema_version integer NOT NULL, profile text NOT NULL, parent text NOT NULL, pairs text NOT NULL, fingerprint text NOT NULL
);
CREATE TABLE ensscan_names (
	digest bytea PRIMARY KEY, name bytea NOT NULL, parent bytea NOT NULL, one_label boolean NOT NULL,
	protection smallint NOT NULL, owner bytea NOT NULL, date bigint NOT NULL, file bytea NOT NULL, file_row bigint NOT NULL
);
CREATE TABLE ensscan_keys (key bigint NOT NULL, name_digest bytea NOT NULL, PRIMARY KEY (key, name_digest));`

// Every change shares one advisory lock, which creating and rebuilding take for
// themselves. Its two-number form cannot meet the one-number locks on keys.
const (
	lockShared    = "SELECT pg_advisory_xact_lock_shared(1162761043, 1)"
	lockExclusive = "SELECT pg_advisory_xact_lock(1162761043, 1)"
)

// Open connects to the index at a postgres:// URL. The password appears in no error.
func Open(ctx context.Context, address string, options registry.Options) (*registry.Index, error) {
	// An @ past the host means a password with an unescaped / ? or #, which would be reported as a host or a database.
	u, err := url.Parse(address)
	if err != nil || u.Fragment != "" || strings.Contains(u.Path, "@") ||
		u.User == nil && u.Port() != "" && strings.Contains(u.RawQuery, "@") {
		return nil, errors.New(
			"the PostgreSQL URL is malformed; special characters in a password must be percent-encoded",
		)
	}
	config, err := pgxpool.ParseConfig(address)
	if err != nil { // its text quotes the URL
		return nil, errors.New(
			"the PostgreSQL URL has a bad setting; check its port, sslmode, certificate paths and timeouts",
		)
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = 10 * time.Second
	}
	if !u.Query().Has("pool_max_conns") { // waiting claims must not starve the look-ups
		config.MaxConns = max(config.MaxConns, 16)
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	x, err := registry.Open(ctx, &database{pool}, options)
	if err != nil {
		return nil, fmt.Errorf("PostgreSQL at %s: %w", config.ConnConfig.Host, err)
	}
	return x, nil
}

type database struct{ pool *pgxpool.Pool }

func (d *database) Close() error {
	d.pool.Close()
	return nil
}

// write runs change after taking a lock. At READ COMMITTED, each later statement sees all that the lock's last holder did.
func (d *database) write(ctx context.Context, lock string, change func(pgx.Tx) error) error {
	return d.heal(pgx.BeginTxFunc(ctx, d.pool, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, lock); err != nil {
			return err
		}
		return change(tx)
	}))
}

// heal drops the pooled connections after one has broken. A restart breaks them all, and each would fail one more request.
func (d *database) heal(err error) error {
	if err == nil || errors.Is(err, store.ErrStale) || errors.Is(err, context.Canceled) ||
		errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	d.pool.Reset()
	return err
}

type querier interface {
	Query(ctx context.Context, query string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, query string, args ...any) pgx.Row
}

func readMeta(ctx context.Context, q querier) (meta store.Meta, err error) {
	var tables, version int
	var ours bool
	// The catalogue is read as a table: to_regclass may answer from a cache that a concurrent creation has outdated.
	err = q.QueryRow(ctx, `SELECT count(*), coalesce(bool_or(EXISTS (SELECT FROM pg_attribute
			WHERE attrelid = c.oid AND attname = 'schema_version' AND relname = 'ensscan_meta')), false)
		FROM pg_class c JOIN pg_namespace s ON s.oid = relnamespace
		WHERE relname IN ('ensscan_meta', 'ensscan_names', 'ensscan_keys') AND nspname = ANY (current_schemas(false))`).Scan(&tables, &ours)
	switch {
	case err != nil:
		return meta, err
	case tables == 0:
		return meta, store.ErrNoIndex
	case !ours:
		return meta, store.ErrForeign
	}
	if err := q.QueryRow(ctx, "SELECT schema_version FROM ensscan_meta").Scan(&version); err != nil {
		return meta, err
	}
	if err := store.CheckSchema(version); err != nil {
		return meta, err
	}
	err = q.QueryRow(ctx, "SELECT profile, parent, pairs, fingerprint FROM ensscan_meta").
		Scan(&meta.Profile, &meta.Parent, &meta.Pairs, &meta.Fingerprint)
	return meta, err
}

func (d *database) Init(ctx context.Context, fresh *store.Meta) (meta store.Meta, err error) {
	meta, err = readMeta(ctx, d.pool)
	if !errors.Is(err, store.ErrNoIndex) || fresh == nil {
		return meta, err
	}
	err = d.write(ctx, lockExclusive, func(tx pgx.Tx) (err error) {
		meta, err = readMeta(ctx, tx)
		if !errors.Is(err, store.ErrNoIndex) { // another process came first
			return err
		}
		meta = *fresh
		if _, err := tx.Exec(ctx, schema); err != nil {
			return err
		}
		_, err = tx.Exec(
			ctx,
			"INSERT INTO ensscan_meta VALUES ($1, $2, $3, $4, $5)",
			store.SchemaVersion,
			meta.Profile,
			meta.Parent,
			meta.Pairs,
			meta.Fingerprint,
		)
		return err
	})
	return meta, err
}

package postgres

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/ensscan/ensscan/internal/store"
)

const schema1 = `
CREATE TABLE ensscan_meta (
	schema_version integer NOT NULL, profile text NOT NULL, parent text NOT NULL, pairs text NOT NULL,
	fingerprint text NOT NULL
);
CREATE TABLE ensscan_names (
	digest bytea PRIMARY KEY, name bytea NOT NULL, parent bytea NOT NULL, one_label boolean NOT NULL,
	protection smallint NOT NULL, owner bytea NOT NULL, date bigint NOT NULL, file bytea NOT NULL,
	file_row bigint NOT NULL
);
CREATE TABLE ensscan_keys (key bigint NOT NULL, name_digest bytea NOT NULL, PRIMARY KEY (key, name_digest));`

// The steps to each later schema follow schema1 in a new index too, so that the two cannot differ.
const (
	laterColumns = `
ALTER TABLE ensscan_meta ADD IF NOT EXISTS revision bigint NOT NULL DEFAULT 0,
	ADD IF NOT EXISTS cursor text NOT NULL DEFAULT '';
ALTER TABLE ensscan_names ADD IF NOT EXISTS expiry bigint NOT NULL DEFAULT 0,
	ADD IF NOT EXISTS labelhash bytea NOT NULL DEFAULT '', ADD IF NOT EXISTS rank bigint NOT NULL DEFAULT 0,
	ADD IF NOT EXISTS ending smallint NOT NULL DEFAULT 0;`
	toSchema2 = "CREATE INDEX ensscan_protected ON ensscan_names (digest) WHERE protection > 0;"
)

var toSchema3 = store.DeskTables("bytea", "")

// selectNames starts a query for [store.Visit].
func selectNames(schema int) string {
	return "SELECT 0, " + store.ColumnsOf(schema) + " FROM ensscan_names"
}

type querier interface {
	Query(ctx context.Context, query string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, query string, args ...any) pgx.Row
}

// findTables reads the catalogue as a table:
// to_regclass may answer from a cache that a concurrent creation has outdated.
const findTables = `
SELECT count(*), coalesce(bool_or(EXISTS (
	SELECT FROM pg_attribute WHERE attrelid = c.oid AND attname = 'schema_version' AND relname = 'ensscan_meta'
)), false)
FROM pg_class c JOIN pg_namespace s ON s.oid = relnamespace
WHERE relname IN ('ensscan_meta', 'ensscan_names', 'ensscan_keys') AND nspname = ANY (current_schemas(false))`

// once runs a statement in one exchange, without first asking for its description.
const once = pgx.QueryExecModeExec

func readMeta(ctx context.Context, q querier) (meta store.Meta, err error) {
	var tables int
	var ours bool
	err = q.QueryRow(ctx, findTables, once).Scan(&tables, &ours)
	switch {
	case err != nil:
		return meta, err
	case tables == 0:
		return meta, store.ErrNoIndex
	case !ours:
		return meta, store.ErrForeign
	}
	if err := q.QueryRow(ctx, "SELECT schema_version FROM ensscan_meta", once).Scan(&meta.Schema); err != nil {
		return meta, err
	}
	if err := store.CheckSchema(meta.Schema); err != nil {
		return meta, err
	}
	row := q.QueryRow(ctx, "SELECT profile, parent, pairs, fingerprint FROM ensscan_meta", once)
	err = row.Scan(&meta.Profile, &meta.Parent, &meta.Pairs, &meta.Fingerprint)
	return meta, err
}

func (d *database) Init(ctx context.Context, fresh *store.Meta) (meta store.Meta, err error) {
	meta, err = readMeta(ctx, d.readers)
	if !errors.Is(err, store.ErrNoIndex) || fresh == nil {
		return meta, err
	}
	err = d.write(ctx, lockExclusive, func(tx pgx.Tx) (err error) {
		meta, err = readMeta(ctx, tx)
		if !errors.Is(err, store.ErrNoIndex) { // another process came first
			return err
		}
		meta = *fresh
		if _, err := tx.Exec(ctx, schema1+laterColumns+toSchema2+toSchema3); err != nil {
			return err
		}
		const insert = "INSERT INTO ensscan_meta VALUES ($1, $2, $3, $4, $5)"
		_, err = tx.Exec(ctx, insert, meta.Schema, meta.Profile, meta.Parent, meta.Pairs, meta.Fingerprint)
		return err
	})
	return meta, err
}

// addColumns gives an older index the columns of this schema, which its own release does not notice. That locks out
// readers until it commits, and so is a short step of its own. Readers also queue behind it while it waits for a long
// scan, so it soon gives up its place, and tries again.
func (d *database) addColumns(ctx context.Context) error {
	const lockNotAvailable, pause = "55P03", 250 * time.Millisecond
	for {
		err := d.write(ctx, lockExclusive, func(tx pgx.Tx) error {
			stored, err := readMeta(ctx, tx)
			if err == nil && stored.Schema < store.SchemaVersion {
				_, err = tx.Exec(ctx, "SET LOCAL lock_timeout = '50ms';"+laterColumns)
			}
			return err
		})
		if e, ok := errors.AsType[*pgconn.PgError](err); !ok || e.Code != lockNotAvailable {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

func (d *database) Rebuild(ctx context.Context, meta store.Meta, refill func(store.Tx, []store.Record) error) error {
	if err := d.addColumns(ctx); err != nil {
		return err
	}
	return d.write(ctx, lockExclusive, func(tx pgx.Tx) error {
		stored, err := readMeta(ctx, tx)
		if err != nil || stored.Fingerprint == meta.Fingerprint && stored.Schema == meta.Schema {
			return err
		}
		// The cursor keeps seeing the rows as they were. They are not truncated, so that
		// replicas go on reading them too, under the old fingerprint, until the commit.
		change := "DECLARE old_names NO SCROLL CURSOR FOR " + selectNames(store.SchemaVersion) + " ORDER BY digest;" +
			"DELETE FROM ensscan_keys; DELETE FROM ensscan_names"
		if stored.Schema <= 2 {
			change = toSchema3 + change
		}
		if stored.Schema == 1 {
			change = toSchema2 + change
		}
		if _, err := tx.Exec(ctx, change); err != nil {
			return err
		}
		const update = "UPDATE ensscan_meta SET schema_version = $1, pairs = $2, fingerprint = $3"
		if _, err := tx.Exec(ctx, update, meta.Schema, meta.Pairs, meta.Fingerprint); err != nil {
			return err
		}
		t := transaction{tx, meta.Fingerprint}
		for {
			page, err := t.query(ctx, fmt.Sprintf("FETCH %d FROM old_names", store.PageSize), once)
			if err != nil || len(page) == 0 {
				return err
			}
			if err := refill(t, page); err != nil {
				return err
			}
		}
	})
}

package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	codes "modernc.org/sqlite/lib"

	"github.com/ensscan/ensscan/internal/store"
)

// applicationID marks the file as ours. It spells "ENSS".
const applicationID = 0x454E5353

const metaTable = `
CREATE TABLE meta (
	profile TEXT NOT NULL, parent TEXT NOT NULL, pairs TEXT NOT NULL, fingerprint TEXT NOT NULL,
	revision INTEGER NOT NULL DEFAULT 0, cursor TEXT NOT NULL DEFAULT ''
);`

// Rows are appended, so that a load rewrites only the pages of the two narrow b-trees.
// The column name_digest takes no space. Without it the look-ups of a replica that still runs on schema 1 would fail,
// before they could show it that the fingerprint has changed.
const nameTables = `
CREATE TABLE names (
	id INTEGER PRIMARY KEY, digest BLOB NOT NULL UNIQUE, name BLOB NOT NULL, parent BLOB NOT NULL,
	one_label INTEGER NOT NULL, protection INTEGER NOT NULL, owner BLOB NOT NULL, date INTEGER NOT NULL,
	file BLOB NOT NULL, file_row INTEGER NOT NULL, expiry INTEGER NOT NULL, labelhash BLOB NOT NULL,
	rank INTEGER NOT NULL, ending INTEGER NOT NULL
);
CREATE INDEX protected ON names (name, protection) WHERE protection > 0;
CREATE TABLE keys (
	key INTEGER NOT NULL, name_id INTEGER NOT NULL, name_digest BLOB AS (NULL) VIRTUAL, PRIMARY KEY (key, name_id)
) WITHOUT ROWID;`

var deskTables = store.DeskTables("BLOB", "WITHOUT ROWID")

const metaFromSchema1 = `
ALTER TABLE meta ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;
ALTER TABLE meta ADD COLUMN cursor TEXT NOT NULL DEFAULT '';`

var setVersion = fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d;",
	applicationID, store.SchemaVersion)

// selectFrom starts a query for [store.Visit] on a table of names of a schema.
func selectFrom(table string, schema int) string {
	if schema == 1 {
		return "SELECT 0, " + store.ColumnsOf(schema) + " FROM " + table
	}
	return "SELECT id, " + store.ColumnsOf(schema) + " FROM " + table
}

type querier interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// readMeta reads without changing the file.
func readMeta(ctx context.Context, q querier) (meta store.Meta, err error) {
	var application, tables int
	err = q.QueryRowContext(ctx, `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &meta.Schema, &tables)
	switch {
	case resultCode(err) == codes.SQLITE_NOTADB:
		return meta, store.ErrForeign
	case err != nil:
		return meta, err
	case application == 0 && meta.Schema == 0 && tables == 0:
		return meta, store.ErrNoIndex
	case application != applicationID:
		return meta, store.ErrForeign
	}
	if err := store.CheckSchema(meta.Schema); err != nil {
		return meta, err
	}
	row := q.QueryRowContext(ctx, "SELECT profile, parent, pairs, fingerprint FROM meta")
	err = row.Scan(&meta.Profile, &meta.Parent, &meta.Pairs, &meta.Fingerprint)
	return meta, err
}

func (d *database) Init(ctx context.Context, fresh *store.Meta) (meta store.Meta, err error) {
	err = d.read(ctx, func(r *readers) (err error) {
		meta, err = readMeta(ctx, r)
		return err
	})
	if errors.Is(err, store.ErrNoIndex) && fresh != nil && d.Writable() {
		return d.create(ctx, fresh)
	}
	return meta, err
}

func (d *database) create(ctx context.Context, fresh *store.Meta) (meta store.Meta, err error) {
	err = retry(ctx, func() error {
		_, err := d.writer.ExecContext(ctx, "PRAGMA journal_mode = WAL")
		return err
	})
	if err != nil {
		return meta, err
	}
	err = d.write(ctx, func(tx *sql.Tx) (err error) {
		meta, err = readMeta(ctx, tx)
		if !errors.Is(err, store.ErrNoIndex) { // another process came first
			return err
		}
		meta = *fresh
		if _, err := tx.ExecContext(ctx, setVersion+metaTable+nameTables+deskTables); err != nil {
			return err
		}
		const insert = "INSERT INTO meta (profile, parent, pairs, fingerprint) VALUES (?, ?, ?, ?)"
		_, err = tx.ExecContext(ctx, insert, meta.Profile, meta.Parent, meta.Pairs, meta.Fingerprint)
		return err
	})
	return meta, err
}

func (d *database) Rebuild(ctx context.Context, meta store.Meta, refill func(store.Tx, []store.Record) error) error {
	return d.write(ctx, func(tx *sql.Tx) error {
		stored, err := readMeta(ctx, tx)
		if err != nil || stored.Fingerprint == meta.Fingerprint && stored.Schema == meta.Schema {
			return err
		}
		const setAside = "DROP TABLE keys; DROP INDEX IF EXISTS protected; ALTER TABLE names RENAME TO old_names;"
		change := setAside + nameTables + setVersion
		if stored.Schema == 1 {
			change += metaFromSchema1
		}
		if stored.Schema <= 2 {
			change += deskTables
		}
		if _, err := tx.ExecContext(ctx, change); err != nil {
			return err
		}
		const setMeta = "UPDATE meta SET pairs = ?, fingerprint = ?"
		if _, err := tx.ExecContext(ctx, setMeta, meta.Pairs, meta.Fingerprint); err != nil {
			return err
		}
		t := transaction{tx, meta.Fingerprint}
		query := selectFrom("old_names", stored.Schema) + " WHERE digest > ? ORDER BY digest LIMIT ?"
		for after := []byte{}; ; {
			page, err := t.query(ctx, nil, query, after, store.PageSize)
			if err != nil {
				return err
			}
			if len(page) == 0 {
				break
			}
			if err := refill(t, page); err != nil {
				return err
			}
			after = page[len(page)-1].Digest[:]
		}
		_, err = tx.ExecContext(ctx, "DROP TABLE old_names")
		return err
	})
}

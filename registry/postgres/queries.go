package postgres

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/ensscan/ensscan/internal/store"
)

func (d *database) Update(ctx context.Context, fingerprint string, locks []int64, change func(store.Tx) error) error {
	return d.write(ctx, lockShared, func(tx pgx.Tx) error {
		// Locks are taken in the array's order, which is sorted, so claims cannot deadlock.
		const lockKeys = "SELECT (SELECT fingerprint FROM ensscan_meta), count(pg_advisory_xact_lock(key)) " +
			"FROM unnest($1::bigint[]) AS key"
		var stored string
		if err := tx.QueryRow(ctx, lockKeys, locks).Scan(&stored, nil); err != nil {
			return err
		}
		if stored != fingerprint {
			return store.ErrStale
		}
		return change(transaction{tx, fingerprint})
	})
}

func (d *database) Scan(ctx context.Context, selection store.Selection, visit func(store.Record) error) error {
	meta, err := readMeta(ctx, d.readers)
	if err != nil {
		return d.heal(err)
	}
	query := selectNames(meta.Schema)
	if selection.OnlyProtected {
		query += " WHERE protection > 0"
	}
	if selection.InOrder {
		query += " ORDER BY digest"
	}
	rows, err := d.readers.Query(ctx, query)
	if err != nil {
		return d.heal(err)
	}
	defer rows.Close()
	return store.Visit(rows, visit)
}

func (d *database) Count(ctx context.Context) (c store.Counts, err error) {
	row := d.readers.QueryRow(ctx, `SELECT count(*), count(*) FILTER (WHERE protection > 0),
		(SELECT count(*) FROM ensscan_keys),
		pg_total_relation_size('ensscan_names') + pg_total_relation_size('ensscan_keys') FROM ensscan_names`, once)
	err = row.Scan(&c.Names, &c.Protected, &c.Keys, &c.Bytes)
	return c, err
}

// transaction locks the rows of names in the order of their digests, each before its keys are touched, and the row of
// ensscan_meta last. So two never wait for each other.
type transaction struct {
	tx          pgx.Tx
	fingerprint string
}

func (t transaction) query(ctx context.Context, query string, args ...any) ([]store.Record, error) {
	rows, err := t.tx.Query(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	return store.Collect(nil, rows)
}

func (t transaction) Lookup(ctx context.Context, probe store.Probe) (store.Found, error) {
	return lookup(ctx, t.tx, t.fingerprint, probe)
}

// chunkSize is the most rows in one statement, which bounds its arguments' memory.
const chunkSize = 50_000

func (t transaction) Get(ctx context.Context, digests []store.Digest) ([]store.Record, error) {
	const query = "SELECT 0, n.* FROM unnest($1::bytea[]) AS wanted (sought), " +
		"LATERAL (SELECT " + store.Columns + " FROM ensscan_names WHERE digest = sought FOR UPDATE) n"
	var found []store.Record
	for chunk := range slices.Chunk(digests, chunkSize) {
		records, err := t.query(ctx, query, byteStrings(chunk))
		if err != nil {
			return nil, err
		}
		found = append(found, records...)
	}
	return found, nil
}

func byteStrings(digests []store.Digest) [][]byte {
	list := make([][]byte, len(digests))
	for i := range digests {
		list[i] = digests[i][:]
	}
	return list
}

const (
	upsertNames = "INSERT INTO ensscan_names (" + store.Columns + `) SELECT * FROM unnest($1::bytea[], $2::bytea[],
		$3::bytea[], $4::boolean[], $5::smallint[], $6::bytea[], $7::bigint[], $8::bytea[], $9::bigint[], $10::bigint[],
		$11::bytea[], $12::bigint[], $13::smallint[]) ON CONFLICT (digest) DO UPDATE SET `
	// insertNames locks each row that is already there, without changing it.
	insertNames  = upsertNames + "file_row = 0 WHERE false RETURNING digest"
	replaceNames = upsertNames + `name = excluded.name, parent = excluded.parent, one_label = excluded.one_label,
		protection = excluded.protection, owner = excluded.owner, date = excluded.date, file = excluded.file,
		file_row = excluded.file_row, expiry = excluded.expiry, rank = excluded.rank, ending = excluded.ending`
	insertKeys = "INSERT INTO ensscan_keys SELECT * FROM unnest($1::bigint[], $2::bytea[])"
	deleteKeys = "DELETE FROM ensscan_keys WHERE (key, name_digest) IN " +
		"(SELECT * FROM unnest($1::bigint[], $2::bytea[]))"
	deleteNames = "DELETE FROM ensscan_names WHERE digest = ANY ($1)"
)

func (t transaction) Insert(ctx context.Context, items []*store.Item) ([]store.Record, error) {
	added := make([]*store.Item, 0, len(items))
	var existing []store.Digest
	for chunk := range slices.Chunk(items, chunkSize) {
		rows, err := t.tx.Query(ctx, insertNames, columns(chunk)...)
		if err != nil {
			return nil, err
		}
		isNew := make(map[store.Digest]bool, len(chunk))
		var digest []byte
		_, err = pgx.ForEachRow(rows, []any{&digest}, func() error {
			isNew[store.Digest(digest)] = true
			return nil
		})
		if err != nil {
			return nil, err
		}
		for _, item := range chunk {
			if isNew[item.Digest] {
				added = append(added, item)
			} else {
				existing = append(existing, item.Digest)
			}
		}
	}
	if err := t.execKeys(ctx, insertKeys, added); err != nil {
		return nil, err
	}
	return t.Get(ctx, existing)
}

func (t transaction) Replace(ctx context.Context, stored, next []*store.Item) error {
	for chunk := range slices.Chunk(next, chunkSize) {
		if _, err := t.tx.Exec(ctx, replaceNames, columns(chunk)...); err != nil {
			return err
		}
	}
	before, after := store.Rekeyed(stored, next)
	if err := t.execKeys(ctx, deleteKeys, before); err != nil {
		return err
	}
	return t.execKeys(ctx, insertKeys, after)
}

func (t transaction) Delete(ctx context.Context, stored []*store.Item) error {
	for chunk := range slices.Chunk(store.Digests(stored), chunkSize) {
		if _, err := t.tx.Exec(ctx, deleteNames, byteStrings(chunk)); err != nil {
			return err
		}
	}
	return t.execKeys(ctx, deleteKeys, stored)
}

func (t transaction) Revise(ctx context.Context) error {
	_, err := t.tx.Exec(ctx, "UPDATE ensscan_meta SET revision = revision + 1")
	return err
}

func (t transaction) Cursor(ctx context.Context) (cursor string, err error) {
	err = t.tx.QueryRow(ctx, "SELECT cursor FROM ensscan_meta").Scan(&cursor)
	return cursor, err
}

func (t transaction) SetCursor(ctx context.Context, cursor string) error {
	_, err := t.tx.Exec(ctx, "UPDATE ensscan_meta SET cursor = $1", cursor)
	return err
}

func (t transaction) execKeys(ctx context.Context, query string, items []*store.Item) error {
	for chunk := range slices.Chunk(store.KeysOf(items), chunkSize) {
		numbers := make([]int64, len(chunk))
		digests := make([][]byte, len(chunk))
		for i, key := range chunk {
			numbers[i], digests[i] = key.Key, items[key.Item].Digest[:]
		}
		if _, err := t.tx.Exec(ctx, query, numbers, digests); err != nil {
			return err
		}
	}
	return nil
}

// columns returns the items as one array for each of [store.Columns].
func columns(items []*store.Item) []any {
	return []any{
		column(items, func(r *store.Item) []byte { return r.Digest[:] }),
		column(items, func(r *store.Item) []byte { return []byte(r.Text) }),
		column(items, func(r *store.Item) []byte { return []byte(r.Parent) }),
		column(items, func(r *store.Item) bool { return r.OneLabel }),
		column(items, func(r *store.Item) int16 { return int16(r.Protection) }),
		column(items, func(r *store.Item) []byte { return []byte(r.Owner) }),
		column(items, func(r *store.Item) int64 { return r.Date }),
		column(items, func(r *store.Item) []byte { return []byte(r.File) }),
		column(items, func(r *store.Item) int64 { return r.Row }),
		column(items, func(r *store.Item) int64 { return r.Expiry }),
		column(items, func(r *store.Item) []byte { return r.Labelhash[:] }),
		column(items, func(r *store.Item) int64 { return r.Rank }),
		column(items, func(r *store.Item) int16 { return int16(r.Ending) }),
	}
}

func column[T any](items []*store.Item, value func(*store.Item) T) []T {
	values := make([]T, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

package postgres

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/ensscan/ensscan/internal/store"
)

// lookup reads the fingerprint in the same statement, which ties the answer to
// it. The lateral joins with OFFSET 0 keep the plan on the two indexes, however stale the statistics are.
func lookup(ctx context.Context, q querier, fingerprint string, keys []int64) ([]store.Record, error) {
	rows, err := q.Query(
		ctx,
		`SELECT m.fingerprint, found.* FROM (SELECT fingerprint FROM ensscan_meta LIMIT 1) m LEFT JOIN (
			SELECT n.* FROM unnest((SELECT $1::bigint[])) AS probe (key),
			LATERAL (SELECT name_digest FROM ensscan_keys WHERE key = probe.key OFFSET 0) k,
			LATERAL (SELECT `+store.Columns+` FROM ensscan_names WHERE digest = k.name_digest OFFSET 0) n
		) found ON true`,
		keys,
	)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	return store.AppendFound(nil, rows, fingerprint)
}

func (d *database) Lookup(ctx context.Context, fingerprint string, keys []int64) ([]store.Record, error) {
	found, err := lookup(ctx, d.pool, fingerprint, keys)
	return found, d.heal(err)
}

func (d *database) Update(ctx context.Context, fingerprint string, locks []int64, change func(store.Tx) error) error {
	return d.write(ctx, lockShared, func(tx pgx.Tx) error {
		// Locks are taken in the array's order, which is sorted, so claims cannot deadlock.
		if _, err := tx.Exec(
			ctx,
			"SELECT pg_advisory_xact_lock(key) FROM unnest($1::bigint[]) AS key",
			locks,
		); err != nil {
			return err
		}
		if _, err := lookup(ctx, tx, fingerprint, nil); err != nil {
			return err
		}
		return change(transaction{tx, fingerprint})
	})
}

func (d *database) Scan(ctx context.Context, least store.Protection, visit func(store.Record) error) error {
	rows, err := d.pool.Query(ctx, "SELECT "+store.Columns+" FROM ensscan_names WHERE protection >= $1", int16(least))
	if err != nil {
		return err
	}
	defer rows.Close()
	return store.Visit(rows, visit)
}

func (d *database) Rebuild(ctx context.Context, meta store.Meta, keysOf func([]store.Record) []store.Key) error {
	return d.write(ctx, lockExclusive, func(tx pgx.Tx) error {
		if stored, err := readMeta(ctx, tx); err != nil || stored.Fingerprint == meta.Fingerprint {
			return err
		}
		// Not TRUNCATE: replicas go on reading the old keys, under the old fingerprint, until the commit.
		if _, err := tx.Exec(ctx, "DELETE FROM ensscan_keys"); err != nil {
			return err
		}
		if _, err := tx.Exec(
			ctx,
			"UPDATE ensscan_meta SET pairs = $1, fingerprint = $2",
			meta.Pairs,
			meta.Fingerprint,
		); err != nil {
			return err
		}
		page := func(after []byte) ([]store.Record, error) {
			rows, err := tx.Query(
				ctx,
				"SELECT "+store.Columns+" FROM ensscan_names WHERE digest > $1 ORDER BY digest LIMIT $2",
				after,
				store.PageSize,
			)
			if err != nil {
				return nil, err
			}
			defer rows.Close()
			return store.Collect(rows)
		}
		return store.Rekey(
			page,
			keysOf,
			func(keys []store.Key) error { return transaction{tx: tx}.execKeys(ctx, insertKeys, keys) },
		)
	})
}

func (d *database) Count(ctx context.Context) (c store.Counts, err error) {
	err = d.pool.QueryRow(ctx, `SELECT count(*), count(*) FILTER (WHERE protection > 0), (SELECT count(*) FROM ensscan_keys),
		pg_total_relation_size('ensscan_names') + pg_total_relation_size('ensscan_keys') FROM ensscan_names`).
		Scan(&c.Names, &c.Protected, &c.Keys, &c.Bytes)
	return c, err
}

type transaction struct {
	tx          pgx.Tx
	fingerprint string
}

func (t transaction) Lookup(ctx context.Context, keys []int64) ([]store.Record, error) {
	return lookup(ctx, t.tx, t.fingerprint, keys)
}

const (
	insertNames = `INSERT INTO ensscan_names AS n SELECT * FROM unnest($1::bytea[], $2::bytea[], $3::bytea[],
		$4::boolean[], $5::smallint[], $6::bytea[], $7::bigint[], $8::bytea[], $9::bigint[])`
	insertKeys = "INSERT INTO ensscan_keys SELECT * FROM unnest($1::bigint[], $2::bytea[]) ON CONFLICT DO NOTHING"
	deleteKeys = "DELETE FROM ensscan_keys WHERE (key, name_digest) IN (SELECT * FROM unnest($1::bigint[], $2::bytea[]))"
)

func (t transaction) Put(ctx context.Context, batch *store.Batch) (int, error) {
	tag, err := t.tx.Exec(ctx, insertNames+" ON CONFLICT DO NOTHING", columns(batch.Records)...)
	added := int(tag.RowsAffected())
	if err == nil && added < len(batch.Records) {
		_, err = t.tx.Exec(ctx, insertNames+store.MergeClause, columns(batch.Mergeable())...)
	}
	if err != nil {
		return 0, err
	}
	return added, t.execKeys(ctx, insertKeys, batch.Keys)
}

// Delete takes the names first, as Put does, so that the two cannot deadlock or leave a name without its keys.
func (t transaction) Delete(ctx context.Context, batch *store.Batch) (int, error) {
	rows, err := t.tx.Query(
		ctx,
		"DELETE FROM ensscan_names WHERE digest = ANY ($1) RETURNING digest",
		columns(batch.Records)[0],
	)
	if err != nil {
		return 0, err
	}
	gone := map[store.Digest]bool{}
	var digest []byte
	if _, err := pgx.ForEachRow(
		rows,
		[]any{&digest},
		func() error { gone[store.Digest(digest)] = true; return nil },
	); err != nil {
		return 0, err
	}
	keys := slices.DeleteFunc(slices.Clone(batch.Keys), func(k store.Key) bool { return !gone[k.Digest] })
	return len(gone), t.execKeys(ctx, deleteKeys, keys)
}

func (t transaction) execKeys(ctx context.Context, query string, keys []store.Key) error {
	numbers, digests := make([]int64, len(keys)), make([][]byte, len(keys))
	for i := range keys {
		numbers[i], digests[i] = keys[i].Key, keys[i].Digest[:]
	}
	_, err := t.tx.Exec(ctx, query, numbers, digests)
	return err
}

// columns returns the records as one array for each of [store.Columns].
func columns(records []store.Record) []any {
	var digests, names, parents, owners, files [][]byte
	var oneLabel []bool
	var protections []int16
	var dates, rows []int64
	for i := range records {
		r := &records[i]
		digests, names, parents = append(
			digests,
			r.Digest[:],
		), append(
			names,
			[]byte(r.Text),
		), append(
			parents,
			[]byte(r.Parent),
		)
		oneLabel, protections, owners = append(
			oneLabel,
			r.OneLabel,
		), append(
			protections,
			int16(r.Protection),
		), append(
			owners,
			[]byte(r.Owner),
		)
		dates, files, rows = append(dates, r.Date), append(files, []byte(r.File)), append(rows, r.Row)
	}
	return []any{digests, names, parents, oneLabel, protections, owners, dates, files, rows}
}

// MayHoldProtected is true, as another process may protect a name at any time.
func (d *database) MayHoldProtected() bool { return true }

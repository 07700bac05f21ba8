package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/store"
)

// lookupQuery takes lookupWidth keys, enough for most names. Reading the fingerprint in the
// same statement ties the answer to it. A list after IN would build a temporary b-tree each time.
const (
	lookupWidth = 4
	lookupKey   = " UNION ALL SELECT '', " + store.Columns + " FROM keys JOIN names ON digest = name_digest WHERE key = ?"
	lookupQuery = "SELECT fingerprint, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL FROM meta" + lookupKey + lookupKey + lookupKey + lookupKey
)

func lookup(ctx context.Context, query *sql.Stmt, fingerprint string, keys []int64) ([]store.Record, error) {
	var found []store.Record
	for chunk := range slices.Chunk(keys, lookupWidth) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var args [lookupWidth]any // a NULL matches nothing
		for i, key := range chunk {
			args[i] = key
		}
		// A look-up takes microseconds; watching it for cancellation would cost as much again.
		rows, err := query.QueryContext(context.WithoutCancel(ctx), args[:]...)
		if err != nil {
			return nil, err
		}
		found, err = store.AppendFound(found, rows, fingerprint)
		err = errors.Join(err, rows.Close())
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (d *database) Lookup(ctx context.Context, fingerprint string, keys []int64) (found []store.Record, err error) {
	err = retry(ctx, func() (err error) {
		found, err = lookup(ctx, d.lookup, fingerprint, keys)
		return err
	})
	return found, err
}

func (d *database) Update(ctx context.Context, fingerprint string, _ []int64, change func(store.Tx) error) error {
	return d.write(ctx, func(tx *sql.Tx) error {
		meta, err := readMeta(ctx, tx)
		if err != nil {
			return err
		}
		if meta.Fingerprint != fingerprint {
			return store.ErrStale
		}
		return change(transaction{tx, fingerprint})
	})
}

func (d *database) Scan(ctx context.Context, least store.Protection, visit func(store.Record) error) error {
	rows, err := d.readers.QueryContext(ctx, "SELECT "+store.Columns+" FROM names WHERE protection >= ?", int64(least))
	if err != nil {
		return err
	}
	defer rows.Close()
	return store.Visit(rows, visit)
}

func (d *database) Rebuild(ctx context.Context, meta store.Meta, keysOf func([]store.Record) []store.Key) error {
	return d.write(ctx, func(tx *sql.Tx) error {
		if stored, err := readMeta(ctx, tx); err != nil || stored.Fingerprint == meta.Fingerprint {
			return err
		}
		if _, err := tx.ExecContext(ctx, "DELETE FROM keys"); err != nil {
			return err
		}
		if _, err := tx.ExecContext(
			ctx,
			"UPDATE meta SET pairs = ?, fingerprint = ?",
			meta.Pairs,
			meta.Fingerprint,
		); err != nil {
			return err
		}
		page := func(after []byte) ([]store.Record, error) {
			rows, err := tx.QueryContext(
				ctx,
				"SELECT "+store.Columns+" FROM names WHERE digest > ? ORDER BY digest LIMIT ?",
				after,
				store.PageSize,
			)
			if err != nil {
				return nil, err
			}
			defer rows.Close()
			return store.Collect(rows)
		}
		return store.Rekey(page, keysOf, func(keys []store.Key) error { return transaction{Tx: tx}.putKeys(ctx, keys) })
	})
}

func (d *database) Count(ctx context.Context) (c store.Counts, err error) {
	err = d.readers.QueryRowContext(ctx, `SELECT count(*), count(*) FILTER (WHERE protection > 0), (SELECT count(*) FROM keys),
		(SELECT page_count * page_size FROM pragma_page_count, pragma_page_size) FROM names`).
		Scan(&c.Names, &c.Protected, &c.Keys, &c.Bytes)
	return c, err
}

type transaction struct {
	*sql.Tx
	fingerprint string
}

func (t transaction) Lookup(ctx context.Context, keys []int64) ([]store.Record, error) {
	query, err := t.PrepareContext(ctx, lookupQuery)
	if err != nil {
		return nil, err
	}
	defer query.Close()
	return lookup(ctx, query, t.fingerprint, keys)
}

const recordValues = "(?, ?, ?, ?, ?, ?, ?, ?, ?)"

func (t transaction) Put(ctx context.Context, batch *store.Batch) (int, error) {
	added, err := execRows(
		ctx,
		t.Tx,
		"INSERT INTO names VALUES ",
		recordValues,
		" ON CONFLICT DO NOTHING",
		batch.Records,
		(*store.Record).Values,
	)
	if err == nil && added < len(batch.Records) {
		_, err = execRows(
			ctx,
			t.Tx,
			"INSERT INTO names AS n VALUES ",
			recordValues,
			store.MergeClause,
			batch.Mergeable(),
			(*store.Record).Values,
		)
	}
	if err != nil {
		return 0, err
	}
	return added, t.putKeys(ctx, batch.Keys)
}

func keyValues(k *store.Key, dst []any) []any { return append(dst, k.Key, k.Digest[:]) }

func (t transaction) putKeys(ctx context.Context, keys []store.Key) error {
	_, err := execRows(ctx, t.Tx, "INSERT INTO keys VALUES ", "(?, ?)", " ON CONFLICT DO NOTHING", keys, keyValues)
	return err
}

func (t transaction) Delete(ctx context.Context, batch *store.Batch) (int, error) {
	_, err := execRows(
		ctx,
		t.Tx,
		"DELETE FROM keys WHERE (key, name_digest) IN (SELECT column1, column2 FROM (VALUES ",
		"(?, ?)",
		"))",
		batch.Keys,
		keyValues,
	)
	if err != nil {
		return 0, err
	}
	return execRows(
		ctx,
		t.Tx,
		"DELETE FROM names WHERE digest IN (",
		"?",
		")",
		batch.Records,
		func(r *store.Record, dst []any) []any {
			return append(dst, r.Digest[:])
		},
	)
}

// execRows runs a statement over items, many to a call, and returns the number of rows changed.
func execRows[T any](
	ctx context.Context,
	tx *sql.Tx,
	head, row, tail string,
	items []T,
	values func(*T, []any) []any,
) (int, error) {
	const rowsPerCall = 32
	var statement *sql.Stmt // closed with the transaction
	var args []any
	changed := 0
	for chunk := range slices.Chunk(items, rowsPerCall) {
		var err error
		if statement == nil || len(chunk) < rowsPerCall {
			statement, err = tx.PrepareContext(ctx, head+row+strings.Repeat(", "+row, len(chunk)-1)+tail)
			if err != nil {
				return 0, err
			}
		}
		args = args[:0]
		for i := range chunk {
			args = values(&chunk[i], args)
		}
		// Cancelling ctx ends the transaction, and so the next call.
		result, err := statement.ExecContext(context.WithoutCancel(ctx), args...)
		if err != nil {
			return 0, err
		}
		n, err := result.RowsAffected()
		if err != nil {
			return 0, err
		}
		changed += int(n)
	}
	return changed, nil
}

// MayHoldProtected is true, as another process may protect a name at any time.
func (d *database) MayHoldProtected() bool { return true }

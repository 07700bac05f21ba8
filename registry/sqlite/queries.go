package sqlite

import (
	"context"
	"database/sql"
	"encoding/hex"
	"errors"
	"strings"

	"github.com/ensscan/ensscan/internal/store"
)

// lookupQuery takes lookupWidth keys and one case, enough for most names. A list after IN would build a temporary
// b-tree each time. Its rows are as [store.Found.AppendFound] describes.
const (
	lookupWidth = 3
	lookupKey   = " UNION ALL SELECT id, " + store.Columns + " FROM keys JOIN names ON id = name_id WHERE key = ?"
	lookupCase  = " UNION ALL SELECT -1, digest, ruling, NULL, 0, 0, NULL, 0, NULL, 0, 0, NULL, 0, 0 " +
		"FROM ensscan_cases INDEXED BY ensscan_rulings WHERE digest = ? AND ruling IS NOT NULL"
	lookupQuery = "SELECT 0, zeroblob(16), fingerprint, NULL, 0, 0, NULL, revision, NULL, 0, 0, NULL, 0, 0 FROM meta" +
		lookupKey + lookupKey + lookupKey + lookupCase
)

func lookup(ctx context.Context, query *sql.Stmt, fingerprint string, probe store.Probe) (store.Found, error) {
	var found store.Found
	keys, cases := probe.Keys, probe.Cases
	for {
		if err := ctx.Err(); err != nil {
			return found, err
		}
		var args [lookupWidth + 1]any // a NULL matches nothing
		count := min(len(keys), lookupWidth)
		for i, key := range keys[:count] {
			args[i] = key
		}
		keys = keys[count:]
		if len(cases) > 0 {
			args[lookupWidth], cases = cases[0][:], cases[1:]
		}
		// A look-up takes microseconds; watching it for cancellation would cost as much again.
		rows, err := query.QueryContext(context.WithoutCancel(ctx), args[:]...)
		if err != nil {
			return found, err
		}
		err = errors.Join(found.AppendFound(rows, fingerprint), rows.Close())
		if err != nil || len(keys)+len(cases) == 0 {
			return found, err
		}
	}
}

func (d *database) Lookup(ctx context.Context, fingerprint string, probe store.Probe) (found store.Found, err error) {
	err = d.read(ctx, func(r *readers) error {
		query, err := r.lookupStatement(ctx)
		if err == nil {
			found, err = lookup(ctx, query, fingerprint, probe)
		}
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

func (d *database) Scan(ctx context.Context, selection store.Selection, visit func(store.Record) error) error {
	return d.readOnce(func(r *readers) error {
		tx, err := r.BeginTx(ctx, nil) // the schema and the rows are of one snapshot
		if err != nil {
			return err
		}
		defer func() { _ = tx.Rollback() }()
		var meta store.Meta
		err = retry(ctx, func() (err error) {
			meta, err = readMeta(ctx, tx)
			return err
		})
		if err != nil {
			return err
		}
		query := selectFrom("names", meta.Schema)
		switch {
		case selection.OnlyProtected && selection.Wanted != nil && meta.Schema > 1:
			ids, err := wantedIDs(ctx, tx, selection.Wanted)
			if err != nil {
				return err
			}
			query += " WHERE id IN (SELECT value FROM json_each('[" + ids + "]'))"
		case selection.OnlyProtected:
			query += " WHERE protection > 0"
		}
		if selection.InOrder {
			query += " ORDER BY digest"
		}
		rows, err := tx.QueryContext(ctx, query)
		if err != nil {
			return err
		}
		defer rows.Close()
		return store.Visit(rows, visit)
	})
}

// wantedIDs lists the protected rows whose text is wanted. It reads them all as one value,
// since the driver's cost for each row is many times SQLite's own.
func wantedIDs(ctx context.Context, tx *sql.Tx, wanted func(text []byte) bool) (string, error) {
	const query = "SELECT group_concat(id || ' ' || hex(name), ' ') FROM names WHERE protection > 0"
	var list sql.NullString
	if err := tx.QueryRowContext(ctx, query).Scan(&list); err != nil {
		return "", err
	}
	var ids []string
	var text []byte
	for rest := list.String; rest != ""; {
		var id, digits string
		id, rest, _ = strings.Cut(rest, " ")
		digits, rest, _ = strings.Cut(rest, " ")
		var err error
		text, err = hex.AppendDecode(text[:0], []byte(digits))
		if err != nil {
			return "", err
		}
		if wanted(text) {
			ids = append(ids, id)
		}
	}
	return strings.Join(ids, ","), nil
}

func (d *database) Count(ctx context.Context) (c store.Counts, err error) {
	err = d.read(ctx, func(r *readers) error {
		row := r.QueryRowContext(ctx, `SELECT count(*), count(*) FILTER (WHERE protection > 0),
			(SELECT count(*) FROM keys), (SELECT page_count * page_size FROM pragma_page_count, pragma_page_size)
			FROM names`)
		return row.Scan(&c.Names, &c.Protected, &c.Keys, &c.Bytes)
	})
	return c, err
}

package postgres

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/ensscan/ensscan/internal/store"
)

// connection is a pool or a transaction.
type connection interface {
	Query(ctx context.Context, query string, args ...any) (pgx.Rows, error)
	Exec(ctx context.Context, statement string, args ...any) (pgconn.CommandTag, error)
}

// statements is the [store.SQL] of a connection.
type statements struct{ on connection }

func (s statements) Query(ctx context.Context, query string, args []any, read func(store.Rows) error) error {
	rows, err := s.on.Query(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	return read(rows)
}

func (s statements) Exec(ctx context.Context, statement string, args []any) (int, error) {
	tag, err := s.on.Exec(ctx, statement, args...)
	return int(tag.RowsAffected()), err
}

func (t transaction) Desk() store.Desk { return store.SQLDesk{SQL: statements{t.tx}} }

func (d *database) Read(_ context.Context, read func(store.Desk) error) error {
	return d.heal(read(store.SQLDesk{SQL: statements{d.readers}}))
}

func (d *database) Glance(ctx context.Context, fingerprint string) (store.Summary, error) {
	summary, err := store.GlanceAt(ctx, statements{d.readers}, "ensscan_", fingerprint)
	return summary, d.heal(err)
}

func (d *database) Cursor(ctx context.Context) (cursor string, err error) {
	err = d.readers.QueryRow(ctx, "SELECT cursor FROM ensscan_meta").Scan(&cursor)
	return cursor, d.heal(err)
}

package sqlite

import (
	"context"
	"database/sql"
	"errors"

	"github.com/ensscan/ensscan/internal/store"
)

// connection is a pool or a transaction.
type connection interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	ExecContext(ctx context.Context, statement string, args ...any) (sql.Result, error)
}

// statements is the [store.SQL] of a connection.
type statements struct{ connection }

func (s statements) Query(ctx context.Context, query string, args []any, read func(store.Rows) error) error {
	rows, err := s.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	return errors.Join(read(rows), rows.Close())
}

func (s statements) Exec(ctx context.Context, statement string, args []any) (int, error) {
	result, err := s.ExecContext(ctx, statement, args...)
	if err != nil {
		return 0, err
	}
	changed, err := result.RowsAffected()
	return int(changed), err
}

func (t transaction) Desk() store.Desk { return store.SQLDesk{SQL: statements{t.tx}} }

func (d *database) Read(ctx context.Context, read func(store.Desk) error) error {
	return d.read(ctx, func(r *readers) error { return read(store.SQLDesk{SQL: statements{r}}) })
}

func (d *database) Glance(ctx context.Context, fingerprint string) (s store.Summary, err error) {
	err = d.read(ctx, func(r *readers) (err error) {
		s, err = store.GlanceAt(ctx, statements{r}, "", fingerprint)
		return err
	})
	return s, err
}

func (d *database) Cursor(ctx context.Context) (cursor string, err error) {
	err = d.read(ctx, func(r *readers) error { return r.QueryRowContext(ctx, "SELECT cursor FROM meta").Scan(&cursor) })
	return cursor, err
}

package sqlite

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/store"
)

// transaction holds the file's write lock, and so every record.
type transaction struct {
	tx          *sql.Tx
	fingerprint string
}

// query appends the records that a statement selects.
func (t transaction) query(ctx context.Context, dst []store.Record, query string, args ...any) ([]store.Record, error) {
	rows, err := t.tx.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	return store.Collect(dst, rows)
}

func (t transaction) Lookup(ctx context.Context, probe store.Probe) (store.Found, error) {
	query, err := t.tx.PrepareContext(ctx, lookupQuery)
	if err != nil {
		return store.Found{}, err
	}
	defer query.Close()
	return lookup(ctx, query, t.fingerprint, probe)
}

func (t transaction) Get(ctx context.Context, digests []store.Digest) ([]store.Record, error) {
	var found []store.Record
	s := statement{selectFrom("names", store.SchemaVersion) + " WHERE digest IN (", "?", ")"}
	values := func(dst []any, i int) []any { return append(dst, digests[i][:]) }
	err := t.eachChunk(ctx, s, len(digests), values, func(prepared *sql.Stmt, args []any) error {
		rows, err := prepared.QueryContext(context.WithoutCancel(ctx), args...)
		if err != nil {
			return err
		}
		defer rows.Close()
		found, err = store.Collect(found, rows)
		return err
	})
	return found, err
}

const recordValues = "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"

func (t transaction) putNames(ctx context.Context, verb string, items []*store.Item) (int, error) {
	s := statement{verb + " INTO names (id, " + store.Columns + ") VALUES ", recordValues, ""}
	return t.exec(ctx, s, len(items), func(dst []any, i int) []any { return items[i].Values(append(dst, items[i].ID)) })
}

func (t transaction) Insert(ctx context.Context, items []*store.Item) ([]store.Record, error) {
	// A large step touches most pages, and gets a larger cache so as to write each of them once.
	const largeStep = 50_000
	if len(items) > largeStep {
		if _, err := t.tx.ExecContext(ctx, "PRAGMA cache_size = -131072"); err != nil {
			return nil, err
		}
	}
	var lastID int64
	if err := t.tx.QueryRowContext(ctx, "SELECT coalesce(max(id), 0) FROM names").Scan(&lastID); err != nil {
		return nil, err
	}
	// Most loads add only new names. The chunks that do not are read back, to find which those were.
	const chunkSize = 32 * rowsPerCall
	var existing []store.Record
	added := make([]*store.Item, 0, len(items))
	for i, item := range items {
		item.ID = lastID + 1 + int64(i)
	}
	for chunk := range slices.Chunk(items, chunkSize) {
		count, err := t.putNames(ctx, "INSERT OR IGNORE", chunk)
		if err != nil {
			return nil, err
		}
		if count == len(chunk) {
			added = append(added, chunk...)
			continue
		}
		records, err := t.Get(ctx, store.Digests(chunk))
		if err != nil {
			return nil, err
		}
		for _, r := range records {
			if r.ID <= lastID {
				existing = append(existing, r)
			} else {
				added = append(added, items[r.ID-lastID-1])
			}
		}
	}
	return existing, t.execKeys(ctx, insertKeys, added)
}

func (t transaction) Replace(ctx context.Context, stored, next []*store.Item) error {
	before, after := store.Rekeyed(stored, next)
	if err := t.execKeys(ctx, deleteKeys, before); err != nil {
		return err
	}
	if _, err := t.putNames(ctx, "REPLACE", next); err != nil {
		return err
	}
	return t.execKeys(ctx, insertKeys, after)
}

func (t transaction) Delete(ctx context.Context, stored []*store.Item) error {
	if err := t.execKeys(ctx, deleteKeys, stored); err != nil {
		return err
	}
	s := statement{"DELETE FROM names WHERE id IN (", "?", ")"}
	_, err := t.exec(ctx, s, len(stored), func(dst []any, i int) []any { return append(dst, stored[i].ID) })
	return err
}

func (t transaction) Revise(ctx context.Context) error {
	_, err := t.tx.ExecContext(ctx, "UPDATE meta SET revision = revision + 1")
	return err
}

func (t transaction) Cursor(ctx context.Context) (cursor string, err error) {
	err = t.tx.QueryRowContext(ctx, "SELECT cursor FROM meta").Scan(&cursor)
	return cursor, err
}

func (t transaction) SetCursor(ctx context.Context, cursor string) error {
	_, err := t.tx.ExecContext(ctx, "UPDATE meta SET cursor = ?", cursor)
	return err
}

// statement is SQL that takes a list of rows.
type statement struct{ head, row, tail string }

// rowValues appends the arguments of a statement's row i.
type rowValues func(dst []any, i int) []any

// runner runs a prepared statement with its arguments.
type runner func(prepared *sql.Stmt, args []any) error

// OR IGNORE spares SQLite a journal for each statement, as none can then fail halfway.
var (
	insertKeys = statement{"INSERT OR IGNORE INTO keys VALUES ", "(?, ?)", ""}
	deleteKeys = statement{
		head: "DELETE FROM keys WHERE (key, name_id) IN (SELECT column1, column2 FROM (VALUES ",
		row:  "(?, ?)",
		tail: "))",
	}
)

func (t transaction) execKeys(ctx context.Context, s statement, items []*store.Item) error {
	keys := store.KeysOf(items)
	values := func(dst []any, i int) []any { return append(dst, keys[i].Key, items[keys[i].Item].ID) }
	_, err := t.exec(ctx, s, len(keys), values)
	return err
}

// exec runs a statement over n rows, and returns the number that it changed.
func (t transaction) exec(ctx context.Context, s statement, n int, values rowValues) (int, error) {
	changed := 0
	err := t.eachChunk(ctx, s, n, values, func(prepared *sql.Stmt, args []any) error {
		// Cancelling ctx ends the transaction, and so the next call.
		result, err := prepared.ExecContext(context.WithoutCancel(ctx), args...)
		if err != nil {
			return err
		}
		count, err := result.RowsAffected()
		changed += int(count)
		return err
	})
	return changed, err
}

// rowsPerCall is small, as the driver's time to bind a statement grows with the square of its arguments.
const rowsPerCall = 16

// eachChunk calls run with a statement and its arguments for each few of n rows.
func (t transaction) eachChunk(ctx context.Context, s statement, n int, values rowValues, run runner) error {
	var args []any
	for done := 0; done < n; {
		size := min(n-done, rowsPerCall)
		prepared, err := t.tx.PrepareContext(ctx, s.head+s.row+strings.Repeat(", "+s.row, size-1)+s.tail)
		if err != nil {
			return err
		}
		for ; err == nil && done+size <= n; done += size {
			args = args[:0]
			for i := range size {
				args = values(args, done+i)
			}
			err = run(prepared, args)
		}
		if err := cmp.Or(err, prepared.Close()); err != nil {
			return err
		}
	}
	return nil
}

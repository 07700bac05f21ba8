// Package sqlite keeps a registry index in one SQLite file, through a pure-Go
// driver. Any number of processes on one machine can share it.
package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	driver "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
)

// applicationID marks the file as ours. It spells "ENSS".
const applicationID = 0x454E5353

const schema = `
CREATE TABLE meta (profile TEXT NOT NULL, parent TEXT NOT NULL, pairs TEXT NOT NULL, fingerprint TEXT NOT NULL);
CREATE TABLE names (
	digest BLOB PRIMARY KEY, name BLOB NOT NULL, parent BLOB NOT NULL, one_label INTEGER NOT NULL,
	protection INTEGER NOT NULL, owner BLOB NOT NULL, date INTEGER NOT NULL, file BLOB NOT NULL, file_row INTEGER NOT NULL
) WITHOUT ROWID;
CREATE TABLE keys (key INTEGER NOT NULL, name_digest BLOB NOT NULL, PRIMARY KEY (key, name_digest)) WITHOUT ROWID;`

// Open opens the index in the file at path.
func Open(ctx context.Context, path string, options registry.Options) (*registry.Index, error) {
	x, err := open(ctx, path, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return x, nil
}

func open(ctx context.Context, path string, options registry.Options) (*registry.Index, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist) && !options.Create:
		return nil, store.ErrNoIndex
	case err == nil && (!info.Mode().IsRegular() || info.Size() == 1): // SQLite takes a file of one byte for an empty one
		return nil, store.ErrForeign
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return nil, err
	}
	// None of these pragmas writes to the file. Waiting for a lock is left to retry, which can be cancelled.
	name := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String() + "?_pragma=busy_timeout(100)"
	d := new(database)
	d.readers, err = sql.Open("sqlite", name+"&_pragma=mmap_size(4000000000)")
	if err != nil {
		return nil, err
	}
	d.writer, err = sql.Open(
		"sqlite",
		name+"&_txlock=immediate&_pragma=synchronous(FULL)&_pragma=cache_size(-131072)&_pragma=journal_size_limit(67108864)",
	)
	if err != nil {
		return nil, errors.Join(err, d.readers.Close())
	}
	// Look-ups never wait on the disk for long, and each connection maps the file anew. One more is for a scan.
	d.readers.SetMaxOpenConns(runtime.GOMAXPROCS(0) + 1)
	d.readers.SetMaxIdleConns(runtime.GOMAXPROCS(0) + 1)
	d.writer.SetMaxOpenConns(1)
	return registry.Open(ctx, d, options)
}

type database struct {
	readers, writer *sql.DB
	lookup          *sql.Stmt
}

func (d *database) Close() error { return errors.Join(d.readers.Close(), d.writer.Close()) }

func resultCode(err error) int {
	if e, ok := errors.AsType[*driver.Error](err); ok {
		return e.Code() & 0xFF
	}
	return 0
}

// retry runs attempt until another process no longer holds the lock that it needs.
func retry(ctx context.Context, attempt func() error) error {
	for {
		err := attempt()
		if resultCode(err) != codes.SQLITE_BUSY {
			return err
		}
		select {
		case <-ctx.Done():
			return errors.Join(ctx.Err(), err)
		case <-time.After(2 * time.Millisecond):
		}
	}
}

// write runs change in a transaction that holds the file's one write lock.
func (d *database) write(ctx context.Context, change func(*sql.Tx) error) error {
	return retry(ctx, func() error {
		tx, err := d.writer.BeginTx(ctx, nil)
		if err != nil {
			return err
		}
		defer func() { _ = tx.Rollback() }()
		if err := change(tx); err != nil {
			return err
		}
		return tx.Commit()
	})
}

type querier interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// readMeta reads without changing the file.
func readMeta(ctx context.Context, q querier) (meta store.Meta, err error) {
	var application, version, tables int
	err = q.QueryRowContext(ctx, `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &version, &tables)
	switch {
	case resultCode(err) == codes.SQLITE_NOTADB:
		return meta, store.ErrForeign
	case err != nil:
		return meta, err
	case application == 0 && version == 0 && tables == 0:
		return meta, store.ErrNoIndex
	case application != applicationID:
		return meta, store.ErrForeign
	}
	if err := store.CheckSchema(version); err != nil {
		return meta, err
	}
	err = q.QueryRowContext(ctx, "SELECT profile, parent, pairs, fingerprint FROM meta").
		Scan(&meta.Profile, &meta.Parent, &meta.Pairs, &meta.Fingerprint)
	return meta, err
}

func (d *database) Init(ctx context.Context, fresh *store.Meta) (meta store.Meta, err error) {
	err = retry(ctx, func() (err error) {
		meta, err = readMeta(ctx, d.readers)
		return err
	})
	if errors.Is(err, store.ErrNoIndex) && fresh != nil {
		meta, err = d.create(ctx, fresh)
	}
	if err == nil {
		d.lookup, err = d.readers.PrepareContext(ctx, lookupQuery)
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
		pragmas := fmt.Sprintf(
			"PRAGMA application_id = %d; PRAGMA user_version = %d;",
			applicationID,
			store.SchemaVersion,
		)
		if _, err := tx.ExecContext(ctx, pragmas+schema); err != nil {
			return err
		}
		_, err = tx.ExecContext(
			ctx,
			"INSERT INTO meta VALUES (?, ?, ?, ?)",
			meta.Profile,
			meta.Parent,
			meta.Pairs,
			meta.Fingerprint,
		)
		return err
	})
	return meta, err
}

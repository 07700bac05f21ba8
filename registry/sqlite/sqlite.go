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
	"sync"
	"sync/atomic"
	"time"

	driver "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
)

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
	info, err := os.Stat(path)
	exists := err == nil
	switch {
	case errors.Is(err, fs.ErrNotExist) && (!options.Create || options.ReadOnly):
		return nil, store.ErrNoIndex
	case exists && (!info.Mode().IsRegular() || info.Size() == 1): // SQLite takes a file of one byte for an empty one
		return nil, store.ErrForeign
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return nil, err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil { // the log is beside the file itself
		path = target
	}
	d := new(database)
	if exists && !mayWrite(path) {
		d.guest = &guest{path: path}
		return registry.Open(ctx, d, options)
	}
	d.readers, err = newReaders(path, "")
	if err != nil {
		return nil, err
	}
	const writing = "&_txlock=immediate&_pragma=synchronous(FULL)&_pragma=cache_size(-49152)" +
		"&_pragma=journal_size_limit(67108864)"
	d.writer, err = sql.Open("sqlite", address(path)+writing)
	if err != nil {
		return nil, errors.Join(err, d.readers.Close())
	}
	d.writer.SetMaxOpenConns(1)
	return registry.Open(ctx, d, options)
}

// address has no pragma that writes to the file. Waiting for a lock is left to retry, which can be cancelled.
func address(path string) string {
	u := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	return u.String() + "?_pragma=busy_timeout(100)"
}

// readers is a pool of connections that read, and their statement for look-ups.
type readers struct {
	*sql.DB
	preparing sync.Mutex
	lookup    atomic.Pointer[sql.Stmt]
}

func newReaders(path, settings string) (*readers, error) {
	db, err := sql.Open("sqlite", address(path)+"&_pragma=mmap_size(4000000000)"+settings)
	if err != nil {
		return nil, err
	}
	// Look-ups never wait on the disk for long, and each connection maps the file anew. One more is for a scan.
	db.SetMaxOpenConns(runtime.GOMAXPROCS(0) + 1)
	db.SetMaxIdleConns(runtime.GOMAXPROCS(0) + 1)
	return &readers{DB: db}, nil
}

// lookupStatement is prepared on first use, when the tables are sure to be of this schema.
func (r *readers) lookupStatement(ctx context.Context) (*sql.Stmt, error) {
	if statement := r.lookup.Load(); statement != nil {
		return statement, nil
	}
	r.preparing.Lock()
	defer r.preparing.Unlock()
	if r.lookup.Load() == nil {
		statement, err := r.PrepareContext(ctx, lookupQuery)
		if err != nil {
			return nil, err
		}
		r.lookup.Store(statement)
	}
	return r.lookup.Load(), nil
}

// database has a guest if this process may not write to the file, and otherwise readers and a writer.
type database struct {
	readers *readers
	writer  *sql.DB
	guest   *guest
}

func (d *database) Writable() bool { return d.guest == nil }

func (d *database) Summary() store.Summary { return store.OfDatabase() }

func (d *database) Close() error {
	if d.guest != nil {
		return d.guest.close()
	}
	return errors.Join(d.readers.Close(), d.writer.Close())
}

func resultCode(err error) int {
	if e, ok := errors.AsType[*driver.Error](err); ok {
		return e.Code() & 0xFF
	}
	return 0
}

// retry runs attempt until another process no longer holds the lock that it needs, or has stopped changing the file.
func retry(ctx context.Context, attempt func() error) error {
	for {
		err := attempt()
		if resultCode(err) != codes.SQLITE_BUSY && !errors.Is(err, errChanged) {
			return err
		}
		select {
		case <-ctx.Done():
			return errors.Join(ctx.Err(), err)
		case <-time.After(2 * time.Millisecond):
		}
	}
}

// readOnce runs use on connections that read.
func (d *database) readOnce(use func(*readers) error) error {
	if d.guest != nil {
		return d.guest.read(use)
	}
	return use(d.readers)
}

// read is readOnce for a use that can be repeated.
func (d *database) read(ctx context.Context, use func(*readers) error) error {
	return retry(ctx, func() error { return d.readOnce(use) })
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

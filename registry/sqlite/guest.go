package sqlite

import (
	"errors"
	"os"
	"sync"
)

var errChanged = errors.New("the index changed while it was being read; try again")

// guest reads a file that this process may not write.
//
// An ordinary connection would create the "-wal" and "-shm" files, which would then be the guest's and stop the owner's
// writes, and in a read-only folder it would fail. So a guest shares those files while the owner has them, and
// otherwise reads the file with no locks, and trusts the result only if the file has not changed meanwhile.
type guest struct {
	path string

	mu      sync.RWMutex
	readers *readers
	// opened is the state of the file that readers are for.
	opened fileState
}

// fileState is zero while there is a log, as SQLite then keeps readers right by itself.
type fileState struct{ size, modified int64 }

func (g *guest) state() (fileState, error) {
	if _, err := os.Stat(g.path + "-shm"); err == nil {
		return fileState{}, nil
	}
	if log, err := os.Stat(g.path + "-wal"); err == nil && log.Size() > 0 {
		return fileState{}, nil
	}
	info, err := os.Stat(g.path)
	if err != nil {
		return fileState{}, err
	}
	return fileState{info.Size(), info.ModTime().UnixNano()}, nil
}

func (g *guest) read(use func(*readers) error) error {
	before, err := g.state()
	if err != nil {
		return err
	}
	if err := g.fit(before); err != nil {
		return err
	}
	g.mu.RLock()
	defer g.mu.RUnlock()
	if g.opened != before {
		return errChanged
	}
	err = use(g.readers)
	if after, statErr := g.state(); statErr == nil && after != before {
		g.removeOwnLog()
		return errChanged
	}
	return err
}

// fit opens the connections that suit a state of the file.
func (g *guest) fit(state fileState) error {
	g.mu.RLock()
	fits := g.readers != nil && g.opened == state
	g.mu.RUnlock()
	if fits {
		return nil
	}
	settings := "&mode=ro&immutable=1"
	if state == (fileState{}) {
		settings = "&mode=ro&readonly_shm=1"
	}
	next, err := newReaders(g.path, settings)
	if err != nil {
		return err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.readers != nil {
		err = g.readers.Close()
	}
	g.readers, g.opened = next, state
	return err
}

// removeOwnLog deletes the empty log that a connection makes if the owner took theirs away just before it opened.
func (g *guest) removeOwnLog() {
	log := g.path + "-wal"
	if info, err := os.Stat(log); err == nil && info.Size() == 0 && isOwn(info) {
		_ = os.Remove(log) // if it stays, the owner's error names it
	}
}

func (g *guest) close() error {
	if g.readers == nil {
		return nil
	}
	return g.readers.Close()
}

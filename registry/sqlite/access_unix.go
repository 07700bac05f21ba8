//go:build unix

package sqlite

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/sys/unix"
)

// mayWrite reports whether this process can write to a file, and make its log beside it.
// It does not open the file: closing any descriptor would drop the locks of this process's other connections.
func mayWrite(path string) bool {
	return unix.Access(path, unix.W_OK) == nil &&
		(unix.Access(filepath.Dir(path), unix.W_OK) == nil || unix.Access(path+"-wal", unix.W_OK) == nil)
}

func isOwn(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid()
}

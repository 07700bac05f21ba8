//go:build !unix

package sqlite

import (
	"errors"
	"io/fs"
	"os"
)

// mayWrite reports whether this process can write to a file.
func mayWrite(path string) bool {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		file.Close()
	}
	return !errors.Is(err, fs.ErrPermission)
}

// isOwn is false, since a new file here takes its folder's permissions and so stops nobody.
func isOwn(fs.FileInfo) bool { return false }

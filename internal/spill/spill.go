// Package spill holds more data than fits in memory. Each holder is given a number of bytes, and writes to a temporary
// file what goes past that. It gives the same answers whether it has had to or not.
package spill

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"sync"
)

// Space is the temporary files of one job. It is safe for concurrent use.
type Space struct {
	// Dir is where they go. Empty means the system's folder.
	Dir string

	mu    sync.Mutex
	files []*os.File
}

// create unlinks the file at once where the system allows it, so that not even a killed process leaves it behind.
func (s *Space) create() (*os.File, error) {
	file, err := os.CreateTemp(s.Dir, "ensscan-*.tmp")
	if err != nil {
		return nil, s.blame(err)
	}
	_ = os.Remove(file.Name()) // Close tries again
	s.mu.Lock()
	defer s.mu.Unlock()
	s.files = append(s.files, file)
	return file, nil
}

func (s *Space) blame(err error) error {
	if err == nil {
		return nil
	}
	return &Error{cmp.Or(s.Dir, os.TempDir()), cmp.Or(errors.Unwrap(err), err)}
}

// Error is a failure of a temporary file, such as a full disk.
type Error struct {
	Dir string
	Err error
}

func (e *Error) Error() string {
	return fmt.Sprintf("cannot keep temporary files in %s: %v", e.Dir, e.Err)
}
func (e *Error) Unwrap() error { return e.Err }

// Check fails if no file can be made, so that a long job need not find that out late.
func (s *Space) Check() error {
	_, err := s.create()
	return err
}

// Close removes the files. Whatever was in them can no longer be read.
func (s *Space) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, file := range s.files {
		discard(file)
	}
	s.files = nil
}

func discard(file *os.File) {
	_ = file.Close() // nothing in it is wanted any more
	_ = os.Remove(file.Name())
}

// File is a temporary file, which is made when it is first written. It is safe for concurrent use.
type File struct {
	space *Space
	mu    sync.Mutex
	file  *os.File
	size  int64
}

// NewFile returns an empty one.
func (s *Space) NewFile() *File { return &File{space: s} }

// Append writes at the end, and returns the offset of what it wrote.
func (f *File) Append(data []byte) (at int64, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.file == nil {
		f.file, err = f.space.create()
		if err != nil {
			return 0, err
		}
	}
	at = f.size
	f.size += int64(len(data))
	_, err = f.file.WriteAt(data, at)
	return at, f.space.blame(err)
}

// Read fills data from an offset that Append has returned.
func (f *File) Read(data []byte, at int64) error {
	if len(data) == 0 {
		return nil
	}
	_, err := f.file.ReadAt(data, at)
	return f.space.blame(err)
}

// Free gives back the disk that the file takes. It must no longer be in use.
func (f *File) Free() {
	if f.file != nil {
		discard(f.file)
	}
}

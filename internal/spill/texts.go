package spill

import (
	"slices"
	"sync/atomic"

	"github.com/ensscan/ensscan/internal/util/pool"
)

// Texts holds strings: the first in memory, and the rest in a file. It is safe for concurrent use.
type Texts struct {
	*File
	left atomic.Int64
}

// Text stands for a string that has been put away.
type Text struct {
	held string
	// at and size are its place in the file. Size is zero if it is held.
	at, size int64
}

// NewTexts returns a holder that keeps up to limit bytes in memory.
func (s *Space) NewTexts(limit int64) *Texts {
	t := &Texts{File: s.NewFile()}
	t.left.Store(limit)
	return t
}

// Put copies data.
func (t *Texts) Put(data []byte) (Text, error) {
	size := int64(len(data))
	if t.left.Add(-size) >= 0 {
		return Text{held: string(data)}, nil
	}
	at, err := t.Append(data)
	return Text{at: at, size: size}, err
}

var buffers pool.Of[[]byte]

// Get returns what was put away.
func (t *Texts) Get(text Text) (string, error) {
	if text.size == 0 {
		return text.held, nil
	}
	buffer := buffers.Get()
	defer buffers.Put(buffer)
	*buffer = slices.Grow((*buffer)[:0], int(text.size))[:text.size]
	err := t.Read(*buffer, text.at)
	return string(*buffer), err
}

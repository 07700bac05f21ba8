package model

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// A model file is the magic text, then the version and the xxHash64 of the rest as little-endian 64-bit numbers,
// and then a trie.
const (
	magic      = "ensscan model\x00\r\n" // the line end shows a file that was copied as text
	version    = 1
	headerSize = len(magic) + 16
)

// Encode returns the file of a model that has one set of pieces, as those of [Of] have.
func (m *Model) Encode() []byte {
	file := binary.LittleEndian.AppendUint64([]byte(magic), version)
	file = binary.LittleEndian.AppendUint64(file, xxhash.Sum64String(string(m.tries[0])))
	return append(file, m.tries[0]...)
}

// Decode reads a model file.
func Decode(file string) (*Model, error) {
	const advice = "make it again with ensscan learn"
	switch {
	case !strings.HasPrefix(file, magic[:len("ensscan model")]):
		return nil, errors.New("it is not a model; ensscan learn makes one")
	case len(file) < headerSize || !strings.HasPrefix(file, magic):
		return nil, errors.New("the model is damaged; " + advice)
	}
	written, sum, body := text.Word(file[len(magic):]), text.Word(file[len(magic)+8:]), file[headerSize:]
	switch {
	case written != version:
		const format = "the model has version %d, and this ensscan reads version %d; %s"
		return nil, fmt.Errorf(format, written, version, advice)
	case sum != xxhash.Sum64String(body) || len(body) == 0 || len(body)%nodeSize != 0:
		return nil, errors.New("the model is damaged or cut short; " + advice)
	}
	return &Model{[]trie{trie(body)}}, nil
}

package audit

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"

	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/internal/util/pool"
)

// keyed is one key of one row.
type keyed struct {
	key uint64
	row rowID
}

// keyedSize is how many bytes one is stored in.
const keyedSize = 12

var keyLists pool.Of[[]keyed]

// Keys are split by their top byte into parts that are searched on their own, in cache.
const parts = 256

// keyStore holds the keys of every row, so that one part can be read at a time.
type keyStore struct {
	file  *spill.File
	limit int64

	mu     sync.Mutex
	blocks []keyBlock
	size   int64
	// runs say where each part is in the file, for each time that the blocks were written out.
	runs [][parts]struct{ at, size int64 }
}

// keyBlock is a batch's keys, ordered by part.
type keyBlock struct {
	data   []byte
	starts *[parts + 1]uint32
}

func newKeyBlock(list []keyed) keyBlock {
	b := keyBlock{make([]byte, len(list)*keyedSize), new([parts + 1]uint32)}
	for _, k := range list {
		b.starts[k.key>>56+1] += keyedSize
	}
	for part := range parts {
		b.starts[part+1] += b.starts[part]
	}
	next := *b.starts
	for _, k := range list {
		at := &next[k.key>>56]
		binary.LittleEndian.PutUint64(b.data[*at:], k.key)
		binary.LittleEndian.PutUint32(b.data[*at+8:], uint32(k.row))
		*at += keyedSize
	}
	return b
}

func (b *keyBlock) part(part int) []byte { return b.data[b.starts[part]:b.starts[part+1]] }

// add is safe for concurrent use.
func (s *keyStore) add(list []keyed) (err error) {
	block := newKeyBlock(list)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.blocks = append(s.blocks, block)
	s.size += int64(len(block.data) + 4*len(block.starts))
	if s.size <= s.limit {
		return nil
	}
	s.runs = append(s.runs, [parts]struct{ at, size int64 }{})
	var data []byte
	for part := range parts {
		data = s.appendHeld(data[:0], part)
		place := &s.runs[len(s.runs)-1][part]
		place.size = int64(len(data))
		place.at, err = s.file.Append(data)
		if err != nil {
			return err
		}
	}
	s.blocks, s.size = nil, 0
	return nil
}

func (s *keyStore) appendHeld(data []byte, part int) []byte {
	for i := range s.blocks {
		data = append(data, s.blocks[i].part(part)...)
	}
	return data
}

// appendPart appends all the keys of a part.
func (s *keyStore) appendPart(data []byte, part int) ([]byte, error) {
	for i := range s.runs {
		place, end := s.runs[i][part], len(data)
		data = slices.Grow(data, int(place.size))[:end+int(place.size)]
		if err := s.file.Read(data[end:], place.at); err != nil {
			return nil, err
		}
	}
	return s.appendHeld(data, part), nil
}

func (s *keyStore) free() {
	s.blocks = nil
	s.file.Free()
}

// keySearch finds the shared keys of one part after another, and keeps its buffers.
type keySearch struct {
	data []byte
	seen [][2]uint64
	list []keyed
}

// repeated returns the keys of a part in order, without most of those that occur once. They are most keys, so few are
// left to sort.
func (s *keySearch) repeated(keys *keyStore, part int) (_ []keyed, err error) {
	s.data, err = keys.appendPart(s.data[:0], part)
	words := 1 << bits.Len(uint(len(s.data)/keyedSize/4))
	s.seen = slices.Grow(s.seen[:0], words)[:words] // once, and again
	clear(s.seen)
	slot := func(key uint64) (*[2]uint64, uint64) { return &s.seen[key>>6&uint64(words-1)], 1 << (key & 63) }
	for record := range slices.Chunk(s.data, keyedSize) {
		word, bit := slot(binary.LittleEndian.Uint64(record))
		word[1] |= word[0] & bit
		word[0] |= bit
	}
	s.list = s.list[:0]
	for record := range slices.Chunk(s.data, keyedSize) {
		key := binary.LittleEndian.Uint64(record)
		if word, bit := slot(key); word[1]&bit != 0 {
			s.list = append(s.list, keyed{key, rowID(binary.LittleEndian.Uint32(record[8:]))})
		}
	}
	slices.SortFunc(s.list, func(x, y keyed) int { return cmp.Compare(x.key, y.key) })
	return s.list, err
}

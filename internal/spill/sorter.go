package spill

import (
	"container/heap"
	"iter"
	"slices"
	"sync"
)

// Kind says how to handle the items of a Sorter.
type Kind[T any] struct {
	// Compare has to order any two items whose order matters, as a sort is not stable.
	Compare func(x, y T) int
	Code    func(*Coder, *T)
	// Weight is about how many bytes an item takes in memory, with all that it points at.
	Weight func(T) int
}

// Sorter gives back in order the items that are added to it. Past its limit, it writes those that it holds to a file
// as one sorted run, and in the end it merges the runs.
type Sorter[T any] struct {
	Kind[T]
	limit int64
	file  *File

	mu     sync.Mutex
	held   []T
	weight int64
	count  int
	// isSorted is true if held is in order.
	isSorted bool

	// writing lets one run be written while the next fills.
	writing sync.Mutex
	runs    [][]block
}

// block is the place of some whole items in the file.
type block struct{ at, size int64 }

// NewSorter returns one that keeps up to limit bytes in memory.
func NewSorter[T any](s *Space, limit int64, kind Kind[T]) *Sorter[T] {
	return &Sorter[T]{Kind: kind, limit: limit, file: s.NewFile()}
}

// Len is the number of items.
func (s *Sorter[T]) Len() int { return s.count }

// Add is safe for concurrent use, until the items are read.
func (s *Sorter[T]) Add(items ...T) error {
	weight := 0
	for _, item := range items {
		weight += s.Weight(item)
	}
	s.mu.Lock()
	s.held, s.isSorted = append(s.held, items...), false
	s.weight += int64(weight)
	s.count += len(items)
	if s.weight <= s.limit/2 {
		s.mu.Unlock()
		return nil
	}
	full := s.held
	s.held, s.weight = nil, 0
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Unlock()
	return s.write(full)
}

func (s *Sorter[T]) write(items []T) error {
	slices.SortFunc(items, s.Compare)
	const least, most, runsInLimit = 1 << 10, 64 << 10, 1024 // a merge holds one block of each run
	blockSize := int(min(max(s.limit/runsInLimit, least), most))
	var run []block
	var c Coder
	for i := range items {
		s.Code(&c, &items[i])
		if len(c.Out) < blockSize && i < len(items)-1 {
			continue
		}
		at, err := s.file.Append(c.Out)
		if err != nil {
			return err
		}
		run, c.Out = append(run, block{at, int64(len(c.Out))}), c.Out[:0]
	}
	s.runs = append(s.runs, run)
	return nil
}

// Sort does the work that All would start with, so that it can be done beside something else.
func (s *Sorter[T]) Sort() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.isSorted {
		slices.SortFunc(s.held, s.Compare)
		s.isSorted = true
	}
}

// All yields the items in order, as often as it is asked.
func (s *Sorter[T]) All() iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		s.Sort()
		m := &merge[T]{compare: s.Compare}
		err := m.start(&cursor[T]{Sorter: s, rest: s.held})
		for i := 0; i < len(s.runs) && err == nil; i++ {
			err = m.start(&cursor[T]{Sorter: s, blocks: s.runs[i]})
		}
		for err == nil && len(m.cursors) > 0 {
			if !yield(m.cursors[0].item, nil) {
				return
			}
			err = m.advance()
		}
		if err != nil {
			yield(*new(T), err)
		}
	}
}

// Free gives back the memory and the disk of items that have been read for the last time.
func (s *Sorter[T]) Free() {
	s.held, s.runs = nil, nil
	s.file.Free()
}

// cursor goes through one run, or through the items that are held.
type cursor[T any] struct {
	*Sorter[T]
	item   T
	rest   []T
	blocks []block
	block  *Coder
}

func (c *cursor[T]) next() (bool, error) {
	if len(c.rest) > 0 {
		c.item, c.rest = c.rest[0], c.rest[1:]
		return true, nil
	}
	if c.block == nil || c.block.AtEnd() {
		if len(c.blocks) == 0 {
			return false, nil
		}
		data, err := (&Texts{File: c.file}).Get(Text{at: c.blocks[0].at, size: c.blocks[0].size})
		if err != nil {
			return false, err
		}
		c.block, c.blocks = Reading(data), c.blocks[1:]
	}
	c.item = *new(T)
	c.Code(c.block, &c.item)
	return true, nil
}

// merge is a heap of cursors, by their items.
type merge[T any] struct {
	compare func(x, y T) int
	cursors []*cursor[T]
}

func (m *merge[T]) Len() int           { return len(m.cursors) }
func (m *merge[T]) Less(i, j int) bool { return m.compare(m.cursors[i].item, m.cursors[j].item) < 0 }
func (m *merge[T]) Swap(i, j int)      { m.cursors[i], m.cursors[j] = m.cursors[j], m.cursors[i] }

// Push and Pop pass no value, as nothing needs one.
func (m *merge[T]) Push(any) {}

func (m *merge[T]) Pop() any {
	m.cursors = m.cursors[:len(m.cursors)-1]
	return nil
}

func (m *merge[T]) start(c *cursor[T]) error {
	hasItem, err := c.next()
	if hasItem {
		m.cursors = append(m.cursors, c)
		heap.Push(m, nil)
	}
	return err
}

func (m *merge[T]) advance() error {
	hasItem, err := m.cursors[0].next()
	switch {
	case !hasItem:
		heap.Pop(m)
	case len(m.cursors) > 1:
		heap.Fix(m, 0)
	}
	return err
}

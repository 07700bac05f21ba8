package ordered

import (
	"iter"
	"runtime"
	"sync"
)

// Map yields f of each item. It takes items a chunk at a time and holds only a
// few chunks, and it ends after the first error, from items or from f.
func Map[T, U any](items iter.Seq2[T, error], chunk int, f func(T) (U, error)) iter.Seq2[U, error] {
	return MapChunks(items, chunk, func(dst []U, items []T) ([]U, error) {
		for _, item := range items {
			value, err := f(item)
			if err != nil {
				return dst, err
			}
			dst = append(dst, value)
		}
		return dst, nil
	})
}

// job is a chunk on its way through MapChunks. Its slices are used again.
type job[T, U any] struct {
	items  []T
	values []U
	err    error
	done   sync.WaitGroup
}

// Weighed is an item that counts as several in a chunk, so that a few chunks of large ones do not fill the memory.
type Weighed interface{ Weight() int }

func weightOf[T any](item *T) int {
	if weighed, ok := any(item).(Weighed); ok {
		return weighed.Weight()
	}
	return 1
}

// MapChunks is Map for an f that is given a slice and a chunk, and appends any number of values to the slice.
// It must not keep the chunk.
func MapChunks[T, U any](items iter.Seq2[T, error], chunk int, f func([]U, []T) ([]U, error)) iter.Seq2[U, error] {
	return func(yield func(U, error) bool) {
		var running, spare []*job[T, U]
		defer func() { // no call of f outlives the loop
			for _, j := range running {
				j.done.Wait()
			}
		}()
		open, weight := new(job[T, U]), 0
		start := func() {
			j := open
			weight = 0
			running = append(running, j)
			j.done.Go(func() { j.values, j.err = f(j.values[:0], j.items) })
			open = new(job[T, U])
			if last := len(spare) - 1; last >= 0 {
				open, spare = spare[last], spare[:last]
			}
		}
		// drain yields the values of all but the last few jobs, and reports whether to go on.
		drain := func(keep int) bool {
			for len(running) > keep {
				j := running[0]
				running = running[1:]
				j.done.Wait()
				for _, value := range j.values {
					if !yield(value, nil) {
						return false
					}
				}
				if j.err != nil {
					yield(*new(U), j.err)
					return false
				}
				clear(j.items)
				j.items, spare = j.items[:0], append(spare, j)
			}
			return true
		}
		for item, err := range items {
			if err != nil {
				start()
				if !drain(0) || !yield(*new(U), err) || Failed(err) {
					return
				}
				continue
			}
			open.items = append(open.items, item)
			weight += weightOf(&open.items[len(open.items)-1])
			if weight < chunk {
				continue
			}
			start()
			if !drain(2 * runtime.GOMAXPROCS(0)) {
				return
			}
		}
		start()
		drain(0)
	}
}

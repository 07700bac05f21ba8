package audit

import (
	"context"
	"iter"
	"sort"
	"sync"
	"sync/atomic"
)

// first orders what has a quality before what lacks it.
func first(x, y bool) int {
	switch {
	case x == y:
		return 0
	case x:
		return -1
	}
	return 1
}

// runs yields the longest stretches of items that are together with their first.
func runs[T any](items []T, together func(x, y T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for rest := items; len(rest) > 0; {
			end := 1
			for end < len(rest) && together(rest[0], rest[end]) {
				end++
			}
			if !yield(rest[:end:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

// sortBy sorts large items without copying two for every comparison.
func sortBy[T any](items []T, compare func(x, y *T) int) {
	sort.Slice(items, func(i, j int) bool { return compare(&items[i], &items[j]) < 0 })
}

// parallel calls work(worker, i) for each i below n, on every core.
func (a *auditor) parallel(ctx context.Context, n int, work func(worker, i int)) error {
	var taken atomic.Int64
	var workers sync.WaitGroup
	for worker := range a.cores {
		workers.Go(func() {
			for ctx.Err() == nil {
				i := int(taken.Add(1)) - 1
				if i >= n {
					return
				}
				work(worker, i)
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}

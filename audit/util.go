package audit

import (
	"cmp"
	"context"
	"iter"
	"sort"

	"golang.org/x/sync/errgroup"
)

// runs yields the longest stretches of items that are together with their first.
func runs[T any](items []T, together func(x, y *T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for rest := items; len(rest) > 0; {
			end := 1
			for end < len(rest) && together(&rest[0], &rest[end]) {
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

// emptied returns an empty map. Clearing a large one would cost every later use its size, so only a small one is kept.
func emptied[K comparable, V any](m map[K]V) map[K]V {
	const small = 8
	if m == nil || len(m) > small {
		return map[K]V{}
	}
	clear(m)
	return m
}

// jobSeq yields pieces of work, or the error that ends them.
type jobSeq[Job any] = iter.Seq2[Job, error]

func upTo(n int) jobSeq[int] {
	return func(yield func(int, error) bool) {
		for i := 0; i < n && yield(i, nil); {
			i++
		}
	}
}

// stretches is runs for a sequence. It yields a new slice each time.
func stretches[T any](items iter.Seq2[T, error], goesOn func(stretch []T, next T) bool) jobSeq[[]T] {
	return func(yield func([]T, error) bool) {
		var stretch []T
		for item, err := range items {
			if err != nil {
				yield(nil, err)
				return
			}
			if len(stretch) > 0 && !goesOn(stretch, item) {
				if !yield(stretch, nil) {
					return
				}
				stretch = make([]T, 0, min(len(stretch), batchSize))
			}
			stretch = append(stretch, item)
		}
		if len(stretch) > 0 {
			yield(stretch, nil)
		}
	}
}

// lotSize is how many items are worth handing to another goroutine.
const lotSize = 256

func lots[T any](items iter.Seq2[T, error]) jobSeq[[]T] {
	return stretches(items, func(lot []T, _ T) bool { return len(lot) < lotSize })
}

// inParallel calls work for each job, on some goroutines that are numbered from zero. It ends at the first error.
func inParallel[Job any](ctx context.Context, count int, jobs jobSeq[Job], work func(worker int, job Job) error) error {
	workers, ctx := errgroup.WithContext(ctx)
	queue := make(chan Job, 2*count)
	workers.Go(func() error {
		defer close(queue)
		for job, err := range jobs {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			select {
			case queue <- job:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return ctx.Err()
	})
	for worker := range count {
		workers.Go(func() error {
			for job := range queue {
				if err := work(worker, job); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return workers.Wait()
}

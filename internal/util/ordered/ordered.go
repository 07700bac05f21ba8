// Package ordered runs a function on every core and keeps the results in input order.
package ordered

import (
	"iter"
	"runtime"
	"slices"
)

// Map yields f of each item. It takes items a chunk at a time and holds only a
// few chunks, and it ends after the first error, from items or from f.
func Map[T, U any](items iter.Seq2[T, error], chunk int, f func(T) (U, error)) iter.Seq2[U, error] {
	type outcome struct {
		values []U
		err    error
	}
	return func(yield func(U, error) bool) {
		var pending []chan outcome
		defer func() { // no call of f outlives the loop
			for _, done := range pending {
				<-done
			}
		}()
		start := func(batch []T, last error) {
			done := make(chan outcome, 1)
			pending = append(pending, done)
			go func() {
				values := make([]U, 0, len(batch))
				for _, item := range batch {
					value, err := f(item)
					if err != nil {
						last = err
						break
					}
					values = append(values, value)
				}
				done <- outcome{values, last}
			}()
		}
		drain := func(keep int) bool {
			for len(pending) > keep {
				o := <-pending[0]
				pending = pending[1:]
				for _, value := range o.values {
					if !yield(value, nil) {
						return false
					}
				}
				if o.err != nil {
					yield(*new(U), o.err)
					return false
				}
			}
			return true
		}
		var batch []T
		var last error
		for item, err := range items {
			last = err
			if err != nil {
				break
			}
			batch = append(batch, item)
			if len(batch) == chunk {
				start(batch, nil)
				batch = make([]T, 0, chunk)
				if !drain(2 * runtime.GOMAXPROCS(0)) {
					return
				}
			}
		}
		start(batch, last)
		drain(0)
	}
}

// Each yields f of each item, in turn.
func Each[T, U any](items iter.Seq2[T, error], f func(T) U) iter.Seq2[U, error] {
	return func(yield func(U, error) bool) {
		for item, err := range items {
			if err != nil {
				yield(*new(U), err)
				return
			}
			if !yield(f(item), nil) {
				return
			}
		}
	}
}

// Infallible makes a sequence fit Map and Each.
func Infallible[T any](items iter.Seq[T]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for item := range items {
			if !yield(item, nil) {
				return
			}
		}
	}
}

// Of is the sequence of the given items.
func Of[T any](items ...T) iter.Seq2[T, error] { return Infallible(slices.Values(items)) }

// Concat yields the items of each sequence in turn.
func Concat[T any](lists ...iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, items := range lists {
			for item, err := range items {
				if !yield(item, err) || err != nil {
					return
				}
			}
		}
	}
}

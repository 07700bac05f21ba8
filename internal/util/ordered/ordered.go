// Package ordered runs a function on every core and keeps the results in input order.
package ordered

import (
	"errors"
	"iter"
	"slices"
)

// ErrPause is no failure. A source that has been asked to yields it before it waits for more input.
// Each later step passes on all that it holds, then ErrPause, and carries on.
var ErrPause = errors.New("waiting for input")

// Failed reports an error that ends a sequence.
func Failed(err error) bool { return err != nil && !errors.Is(err, ErrPause) }

// Each yields f of each item, in turn.
func Each[T, U any](items iter.Seq2[T, error], f func(T) U) iter.Seq2[U, error] {
	return func(yield func(U, error) bool) {
		for item, err := range items {
			var value U
			if err == nil {
				value = f(item)
			}
			if !yield(value, err) || Failed(err) {
				return
			}
		}
	}
}

// Keep yields the items that wanted accepts.
func Keep[T any](items iter.Seq2[T, error], wanted func(T) bool) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for item, err := range items {
			if err == nil && !wanted(item) {
				continue
			}
			if !yield(item, err) || Failed(err) {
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

// Concat yields the items of each sequence in turn. A nil one has none.
func Concat[T any](lists ...iter.Seq2[T, error]) iter.Seq2[T, error] {
	lists = slices.DeleteFunc(slices.Clone(lists), func(items iter.Seq2[T, error]) bool { return items == nil })
	if len(lists) == 1 { // every layer copies each item
		return lists[0]
	}
	return func(yield func(T, error) bool) {
		for _, items := range lists {
			for item, err := range items {
				if !yield(item, err) || Failed(err) {
					return
				}
			}
		}
	}
}

// First yields the first n items, for an n above zero.
func First[T any](items iter.Seq2[T, error], n int) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		left := n
		for item, err := range items {
			left--
			if !yield(item, err) || left == 0 {
				return
			}
		}
	}
}

// Collect returns all the items, or the first error.
func Collect[T any](items iter.Seq2[T, error]) ([]T, error) {
	var all []T
	for item, err := range items {
		if err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, nil
}

// Package pool is a typed sync.Pool whose zero value is ready, so that nothing runs at start-up.
package pool

import "sync"

// Of is a pool of *T.
type Of[T any] struct{ pool sync.Pool }

// Get returns a used value, or a new zero one.
func (p *Of[T]) Get() *T {
	if value, ok := p.pool.Get().(*T); ok {
		return value
	}
	return new(T)
}

// Put hands value back.
func (p *Of[T]) Put(value *T) { p.pool.Put(value) }

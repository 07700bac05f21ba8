// Package sorting has what package cmp lacks.
package sorting

// First orders what has a quality before what lacks it.
func First(x, y bool) int {
	switch {
	case x == y:
		return 0
	case x:
		return -1
	}
	return 1
}

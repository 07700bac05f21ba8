package ordered

import (
	"slices"
	"testing"
)

type heavy int

func (h *heavy) Weight() int { return int(*h) }

func TestHeavyItemsMakeShorterChunks(t *testing.T) {
	size := func(dst []int, chunk []heavy) ([]int, error) { return append(dst, len(chunk)), nil }
	sizes, err := Collect(MapChunks(Of[heavy](1, 1, 1, 1, 9, 3, 3, 1), 4, size))
	if err != nil || !slices.Equal(sizes, []int{4, 1, 2, 1}) {
		t.Errorf("got %v, %v", sizes, err)
	}
}

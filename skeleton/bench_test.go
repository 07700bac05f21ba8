package skeleton_test

import (
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/skeleton"
)

func BenchmarkSkeleton(b *testing.B) {
	var buffer []byte
	testenv.EachName(b, func(name string) { buffer = skeleton.Append(buffer[:0], name) })
}

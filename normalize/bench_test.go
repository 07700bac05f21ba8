package normalize_test

import (
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
)

func BenchmarkNormalize(b *testing.B) {
	testenv.EachName(b, func(name string) { _, _ = normalize.ENSIP15.Normalize(name) })
}

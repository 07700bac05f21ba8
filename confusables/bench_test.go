package confusables_test

import (
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
)

func BenchmarkCompare(b *testing.B) {
	var m confusables.Matcher
	disguise := strings.NewReplacer("a", "\u0430", "l", "1", "m", "rn", "e", "\u00e9")
	testenv.EachName(b, func(name string) { m.Compare(name, disguise.Replace(name)) })
}

package screen_test

import (
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// BenchmarkCheck screens the corpus against itself.
func BenchmarkCheck(b *testing.B) {
	m := new(confusables.Matcher)
	index := registry.New(m)
	_, err := index.Add(b.Context(), registry.Entries(m, testenv.Corpus(b)...))
	testenv.Must(b, err)
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
	testenv.Must(b, err)
	testenv.EachName(b, func(name string) {
		if _, err := s.Check(b.Context(), name); err != nil {
			b.Fatal(err)
		}
	})
}
